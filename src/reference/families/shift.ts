import { roundRight, sat16, sat8, signExtend, usat16, usat8 } from '../arithmetic.js';
import { interleave, lanes, withAccumulating } from '../lanes.js';
import type { Behaviours } from '../operands.js';

const BY_SCALAR: Behaviours = {
  ...withAccumulating({
    'Vd.w=vasl(Vu.w,Rt)': lanes('w', ({ Vu, Rt }, i) => Vu.w[i] << (Rt.w[0] & 31)),
    'Vd.w=vasr(Vu.w,Rt)': lanes('w', ({ Vu, Rt }, i) => Vu.w[i] >> (Rt.w[0] & 31)),
  }),
  'Vd.uw=vlsr(Vu.uw,Rt)': lanes('uw', ({ Vu, Rt }, i) => Vu.uw[i] >>> (Rt.w[0] & 31)),
  'Vd.h=vasl(Vu.h,Rt)': lanes('h', ({ Vu, Rt }, i) => Vu.h[i] << (Rt.w[0] & 15)),
  'Vd.h=vasr(Vu.h,Rt)': lanes('h', ({ Vu, Rt }, i) => Vu.h[i] >> (Rt.w[0] & 15)),
  'Vd.uh=vlsr(Vu.uh,Rt)': lanes('uh', ({ Vu, Rt }, i) => Vu.uh[i] >> (Rt.w[0] & 15)),
};

const BY_VECTOR: Behaviours = {
  'Vd.w=vasl(Vu.w,Vv.w)': lanes('w', ({ Vu, Vv }, i) => Vu.w[i] << (Vv.w[i] & 31)),
  'Vd.w=vasr(Vu.w,Vv.w)': lanes('w', ({ Vu, Vv }, i) => Vu.w[i] >> (Vv.w[i] & 31)),
  'Vd.w=vlsr(Vu.w,Vv.w)': lanes('uw', ({ Vu, Vv }, i) => Vu.uw[i] >>> (Vv.w[i] & 31)),
  'Vd.h=vasl(Vu.h,Vv.h)': lanes('h', ({ Vu, Vv }, i) => Vu.h[i] << (Vv.h[i] & 15)),
  'Vd.h=vasr(Vu.h,Vv.h)': lanes('h', ({ Vu, Vv }, i) => Vu.h[i] >> (Vv.h[i] & 15)),
  'Vd.h=vlsr(Vu.h,Vv.h)': lanes('uh', ({ Vu, Vv }, i) => Vu.uh[i] >> (Vv.h[i] & 15)),
};

/** Left for a positive count, right for a negative one. */
const scale = (value: number, count: number): number => Math.floor(value * 2 ** count);

/** What the variant `signed-vector-shifts` puts in place of `BY_VECTOR`. */
export const SIGNED_VECTOR_SHIFTS: Behaviours = {
  'Vd.w=vasl(Vu.w,Vv.w)': lanes('w', ({ Vu, Vv }, i) => scale(Vu.w[i], signExtend(Vv.w[i], 6))),
  'Vd.w=vasr(Vu.w,Vv.w)': lanes('w', ({ Vu, Vv }, i) => scale(Vu.w[i], -signExtend(Vv.w[i], 6))),
  'Vd.w=vlsr(Vu.w,Vv.w)': lanes('uw', ({ Vu, Vv }, i) => scale(Vu.uw[i], -signExtend(Vv.w[i], 6))),
  'Vd.h=vasl(Vu.h,Vv.h)': lanes('h', ({ Vu, Vv }, i) => scale(Vu.h[i], signExtend(Vv.h[i], 5))),
  'Vd.h=vasr(Vu.h,Vv.h)': lanes('h', ({ Vu, Vv }, i) => scale(Vu.h[i], -signExtend(Vv.h[i], 5))),
  'Vd.h=vlsr(Vu.h,Vv.h)': lanes('uh', ({ Vu, Vv }, i) => scale(Vu.uh[i], -signExtend(Vv.h[i], 5))),
};

// The prose on vround swaps Vu and Vv; like the rest, it takes even elements from Vv.
const NARROWING: Behaviours = {
  'Vd.ub=vsat(Vu.h,Vv.h)': interleave('ub', (V, i) => usat8(V.h[i])),
  'Vd.h=vsat(Vu.w,Vv.w)': interleave('h', (V, i) => sat16(V.w[i])),
  'Vd.b=vround(Vu.h,Vv.h):sat': interleave('b', (V, i) => sat8(roundRight(V.h[i], 8))),
  'Vd.ub=vround(Vu.h,Vv.h):sat': interleave('ub', (V, i) => usat8(roundRight(V.h[i], 8))),
  'Vd.h=vround(Vu.w,Vv.w):sat': interleave('h', (V, i) => sat16(roundRight(V.w[i], 16))),
  'Vd.uh=vround(Vu.w,Vv.w):sat': interleave('uh', (V, i) => usat16(roundRight(V.w[i], 16))),
  'Vd.h=vasr(Vu.w,Vv.w,Rt)': interleave('h', (V, i, { Rt }) => V.w[i] >> (Rt.w[0] & 15)),
  'Vd.h=vasr(Vu.w,Vv.w,Rt):sat': interleave('h', (V, i, { Rt }) => sat16(V.w[i] >> (Rt.w[0] & 15))),
  'Vd.uh=vasr(Vu.w,Vv.w,Rt):sat': interleave('uh', (V, i, { Rt }) =>
    usat16(V.w[i] >> (Rt.w[0] & 15)),
  ),
  'Vd.ub=vasr(Vu.h,Vv.h,Rt):sat': interleave('ub', (V, i, { Rt }) =>
    usat8(V.h[i] >> (Rt.w[0] & 7)),
  ),
  'Vd.h=vasr(Vu.w,Vv.w,Rt):rnd:sat': interleave('h', (V, i, { Rt }) =>
    sat16(roundRight(V.w[i], Rt.w[0] & 15)),
  ),
  'Vd.b=vasr(Vu.h,Vv.h,Rt):rnd:sat': interleave('b', (V, i, { Rt }) =>
    sat8(roundRight(V.h[i], Rt.w[0] & 7)),
  ),
  'Vd.ub=vasr(Vu.h,Vv.h,Rt):rnd:sat': interleave('ub', (V, i, { Rt }) =>
    usat8(roundRight(V.h[i], Rt.w[0] & 7)),
  ),
};

function countOnes(value: number): number {
  let count = 0;
  for (let rest = value; rest !== 0; rest &= rest - 1) count++;
  return count;
}

/** How many of the top 32 bits equal the sign. */
const signBits = (value: number): number => Math.clz32(value < 0 ? ~value : value);

const BIT_COUNTS: Behaviours = {
  'Vd.uw=vcl0(Vu.uw)': lanes('uw', ({ Vu }, i) => Math.clz32(Vu.uw[i])),
  'Vd.uh=vcl0(Vu.uh)': lanes('uh', ({ Vu }, i) => Math.clz32(Vu.uh[i]) - 16),
  'Vd.h=vpopcount(Vu.h)': lanes('h', ({ Vu }, i) => countOnes(Vu.uh[i])),
  'Vd.w=vnormamt(Vu.w)': lanes('w', ({ Vu }, i) => signBits(Vu.w[i]) - 1),
  'Vd.h=vnormamt(Vu.h)': lanes('h', ({ Vu }, i) => signBits(Vu.h[i]) - 16 - 1),
};

export const SHIFT: Behaviours = { ...BY_SCALAR, ...BY_VECTOR, ...NARROWING, ...BIT_COUNTS };
