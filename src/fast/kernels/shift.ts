/** Shifts, narrowing and bit counts (manual 5.2.10). */
import {
  and,
  andNot,
  constant,
  countOnes,
  lookUp,
  not,
  or,
  rearrange,
  select,
  shuffler,
  interleaving,
  xor,
} from '../wasm/chunks.js';
import type { Chunk, Word } from '../wasm/graph.js';
import { B, H, INT_MAX, longProducts, mulQ15, UB, UH, UW, W, type Lanes } from '../wasm/lanes.js';
import * as scalar from '../wasm/words.js';
import { evenLanes } from './alu.js';
import { lanewise, prepared, type Kernel, type Kernels } from './kernel.js';

type Unary = (u: Chunk) => Chunk;
type Binary = (u: Chunk, v: Chunk) => Chunk;

/** 2^n in each lane, where n is the lane's count modulo its width. */
function powerOfTwo(type: Lanes, counts: Chunk): Chunk {
  const size = type.bits / 8;
  const inEveryByte = rearrange(and(counts, B.splat(type.bits - 1)), (n) => n & -size);
  const bitInByte = B.sub(
    inEveryByte,
    constant((n) => 8 * (n % size)),
  );
  return lookUp(
    constant((n) => 1 << n),
    bitInByte,
  );
}

const lowWords = shuffler((n) => 2 * (n & ~3) + (n & 3));

/** SIMD has one count for all lanes, so a shift by a vector is a multiplication. */
const leftByLane = (type: Lanes, u: Chunk, counts: Chunk): Chunk =>
  type.mul(u, powerOfTwo(type, counts));

function rightByLane(type: Lanes, u: Chunk, counts: Chunk): Chunk {
  const factors = powerOfTwo(type, not(counts));
  if (type.bits === 16) {
    const even = W.mul(type.even(u), UH.even(factors));
    const odd = W.mul(type.odd(u), UH.odd(factors));
    return or(UH.odd(W.shl(even, 1)), and(W.shl(odd, 1), W.splat(0xffff0000)));
  }
  const logical: Unary = (a) =>
    lowWords(longProducts(0, a, factors, 31), longProducts(1, a, factors, 31));
  if (!type.signed) return logical(u);
  const sign = W.shr(u, 31);
  return xor(logical(xor(u, sign)), sign);
}

function byVector(type: Lanes, direction: 'left' | 'right'): Kernel {
  const [forward, backward] =
    direction === 'left' ? [leftByLane, rightByLane] : [rightByLane, leftByLane];
  return prepared(({ signedShifts }) => (u, v) => {
    const shifted = forward(type, u, v);
    if (!signedShifts) return shifted;
    // A negative count n goes the other way by ~n + 1, which may be the whole width.
    const reversed = (direction === 'left' ? type.shr : type.shl)(backward(type, u, not(v)), 1);
    return select(type.eq(andNot(type.splat(type.bits), v), type.splat(0)), reversed, shifted);
  });
}

const byScalar = (shift: (u: Chunk, count: Word) => Chunk): Kernel =>
  prepared((operands) => {
    const count = operands.control(operands.words[0]);
    return (u) => shift(u, count);
  });

/** Saturates v into the even lanes and u into the odd ones. */
function saturateInto(type: Lanes): Binary {
  const size = type.bits / 8;
  const source = interleaving(size, 0);
  const interleave = shuffler((n) => (source(n) & 7) + (source(n) & 16 ? 8 : 0));
  return (u, v) => {
    const packed = type.narrow(v, u);
    return interleave(packed, packed);
  };
}

/** The rounding term may saturate: a lane that large saturates after the shift as well. */
function shiftRight(source: Lanes, count: Word, round: boolean): Unary {
  if (!round) return (u) => source.shr(u, count);
  const half = scalar.lsr(scalar.shl(1, count), 1);
  if (source === H) return (u) => H.shr(H.addSat(u, H.splat(half)), count);
  const most = W.splat(scalar.sub(INT_MAX, half));
  return (u) => W.shr(W.add(W.min(u, most), W.splat(half)), count);
}

function narrowing(type: Lanes, round: boolean, join = saturateInto(type)): Kernel {
  return prepared((operands) => {
    const count = scalar.and(operands.control(operands.words[0]), type.bits - 1);
    const shift = shiftRight(type.bits === 8 ? H : W, count, round);
    return (u, v) => join(shift(u), shift(v));
  });
}

function rounding(type: Lanes): Kernel {
  const join = saturateInto(type);
  const round: Unary = (u) =>
    type.bits === 8 ? mulQ15(u, H.splat(0x80)) : W.shr(W.add(W.shr(u, 15), W.splat(1)), 1);
  return lanewise((u, v) => join(round(u), round(v)));
}

/** Each nibble looks up how many zeros lead its first one bit; the least in the lane wins. */
function leadingZeros(type: Lanes, u: Chunk): Chunk {
  const size = type.bits / 8;
  const inNibble = (nibbles: Chunk, above: number): Chunk =>
    lookUp(
      constant((n) => (n === 0 ? type.bits : Math.clz32(n) - 28 + above)),
      and(nibbles, B.splat(15)),
    );
  const inByte = UB.min(inNibble(UH.shr(u, 4), 0), inNibble(u, 4));
  const inLane = B.add(
    inByte,
    constant((n) => 8 * (size - 1 - (n % size))),
  );
  // A shift brings zeros into the upper bytes, so the minimum also clears them.
  const inHalf = UB.min(inLane, UB.odd(inLane));
  return size === 2 ? inHalf : UB.min(inHalf, UH.odd(inHalf));
}

const redundantSignBits = (type: Lanes): Kernel =>
  lanewise((u) => type.sub(leadingZeros(type, xor(u, type.shr(u, type.bits - 1))), type.splat(1)));

export const SHIFT: Kernels = {
  'Vd.h=vasl(Vu.h,Rt)': byScalar(H.shl),
  'Vd.w=vasl(Vu.w,Rt)': byScalar(W.shl),
  'Vd.h=vasr(Vu.h,Rt)': byScalar(H.shr),
  'Vd.w=vasr(Vu.w,Rt)': byScalar(W.shr),
  'Vd.uh=vlsr(Vu.uh,Rt)': byScalar(UH.shr),
  'Vd.uw=vlsr(Vu.uw,Rt)': byScalar(UW.shr),

  'Vd.h=vasl(Vu.h,Vv.h)': byVector(H, 'left'),
  'Vd.w=vasl(Vu.w,Vv.w)': byVector(W, 'left'),
  'Vd.h=vasr(Vu.h,Vv.h)': byVector(H, 'right'),
  'Vd.w=vasr(Vu.w,Vv.w)': byVector(W, 'right'),
  'Vd.h=vlsr(Vu.h,Vv.h)': byVector(UH, 'right'),
  'Vd.w=vlsr(Vu.w,Vv.w)': byVector(UW, 'right'),

  'Vd.ub=vsat(Vu.h,Vv.h)': lanewise(saturateInto(UB)),
  'Vd.h=vsat(Vu.w,Vv.w)': lanewise(saturateInto(H)),
  'Vd.h=vasr(Vu.w,Vv.w,Rt)': narrowing(H, false, (u, v) => evenLanes(H, u, v)),
  'Vd.h=vasr(Vu.w,Vv.w,Rt):sat': narrowing(H, false),
  'Vd.h=vasr(Vu.w,Vv.w,Rt):rnd:sat': narrowing(H, true),
  'Vd.uh=vasr(Vu.w,Vv.w,Rt):sat': narrowing(UH, false),
  'Vd.ub=vasr(Vu.h,Vv.h,Rt):sat': narrowing(UB, false),
  'Vd.ub=vasr(Vu.h,Vv.h,Rt):rnd:sat': narrowing(UB, true),
  'Vd.b=vasr(Vu.h,Vv.h,Rt):rnd:sat': narrowing(B, true),
  'Vd.h=vround(Vu.w,Vv.w):sat': rounding(H),
  'Vd.uh=vround(Vu.w,Vv.w):sat': rounding(UH),
  'Vd.b=vround(Vu.h,Vv.h):sat': rounding(B),
  'Vd.ub=vround(Vu.h,Vv.h):sat': rounding(UB),

  'Vd.uh=vcl0(Vu.uh)': lanewise((u) => leadingZeros(UH, u)),
  'Vd.uw=vcl0(Vu.uw)': lanewise((u) => leadingZeros(UW, u)),
  'Vd.h=vnormamt(Vu.h)': redundantSignBits(H),
  'Vd.w=vnormamt(Vu.w)': redundantSignBits(W),
  'Vd.h=vpopcount(Vu.h)': lanewise((u) => UB.pairSums(countOnes(u))),
};
