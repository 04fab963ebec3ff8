/** Lane-by-lane arithmetic, logic, comparison and selection (manual 5.2.1, 5.2.2). */
import {
  and,
  andNot,
  constant,
  not,
  or,
  select,
  shuffler,
  times,
  withFirstWord,
  xor,
} from '../wasm/chunks.js';
import type { Chunk } from '../wasm/graph.js';
import { B, H, INT_MAX, UB, UH, UW, W, type Lanes } from '../wasm/lanes.js';
import * as scalar from '../wasm/words.js';
import { lanewise, type Kernels } from './kernel.js';

type Binary = (u: Chunk, v: Chunk) => Chunk;

const blendHalves = shuffler((n) => (n & 2 ? 16 + n : n));

/** The even lanes of v and u, in turn. */
export function evenLanes(type: Lanes, u: Chunk, v: Chunk): Chunk {
  return type.bits === 8 ? or(UB.even(v), H.shl(u, 8)) : blendHalves(v, W.shl(u, 16));
}

export function oddLanes(type: Lanes, u: Chunk, v: Chunk): Chunk {
  return type.bits === 8 ? or(UB.odd(v), and(u, H.splat(0xff00))) : blendHalves(UH.odd(v), u);
}

/** Averages are put together from the bits that agree and those that differ, so nothing carries out. */
export function averageDown(type: Lanes, u: Chunk, v: Chunk): Chunk {
  if (type === UB) return UB.sub(UB.averageUp(u, v), and(xor(u, v), UB.splat(1)));
  return type.add(and(u, v), type.shr(xor(u, v), 1));
}

function averageUp(type: Lanes, u: Chunk, v: Chunk): Chunk {
  return type.signed ? type.sub(or(u, v), type.shr(xor(u, v), 1)) : type.averageUp(u, v);
}

export const ALU: Kernels = {
  'Vd=Vu': lanewise((u) => u),
  'Vdd=vcombine(Vu,Vv)': lanewise((u, v) => [v, u]),
  'Vd=vand(Vu,Vv)': lanewise(and),
  'Vd=vor(Vu,Vv)': lanewise(or),
  'Vd=vxor(Vu,Vv)': lanewise(xor),
  'Vd=vnot(Vu)': lanewise(not),

  'Qd4=and(Qs4,Qt4)': lanewise(and),
  'Qd4=or(Qs4,Qt4)': lanewise(or),
  'Qd4=xor(Qs4,Qt4)': lanewise(xor),
  'Qd4=and(Qs4,!Qt4)': lanewise(andNot),
  'Qd4=or(Qs4,!Qt4)': lanewise((s, t) => or(s, not(t))),
  'Qd4=not(Qs4)': lanewise(not),
  'Qd4=vand(Vu,Rt)': lanewise((u, t) => not(B.eq(and(u, t), B.splat(0)))),
  'Vd=vand(Qu4,Rt)': lanewise(and),
  'Qd4=vsetq(Rt)': ({ words: [rt], vectorBytes }) => {
    const length = B.splat(scalar.and(rt, vectorBytes - 1));
    return times(vectorBytes / 16, (chunk) =>
      B.gt(
        length,
        constant((n) => 16 * chunk + n),
      ),
    );
  },

  'Vd=vmux(Qt4,Vu,Vv)': lanewise(select),
  'Vdd=vswap(Qt4,Vu,Vv)': lanewise((q, u, v) => {
    const exchanged = and(xor(u, v), q);
    return [xor(v, exchanged), xor(u, exchanged)];
  }),
  'Vd=vsplat(Rt)': lanewise((t) => t),
  'Vx.w=vinsert(Rt)': ({ vectors: [x], words: [rt] }) => [withFirstWord(x[0], rt), ...x.slice(1)],

  'Vd.h=vabs(Vu.h)': lanewise(H.abs),
  'Vd.w=vabs(Vu.w)': lanewise(W.abs),
  'Vd.h=vabs(Vu.h):sat': lanewise((u) => UH.min(H.abs(u), H.splat(0x7fff))),
  'Vd.w=vabs(Vu.w):sat': lanewise((u) => UW.min(W.abs(u), W.splat(INT_MAX))),
  'Vd.ub=vabsdiff(Vu.ub,Vv.ub)': lanewise(UB.absDiff),
  'Vd.uh=vabsdiff(Vu.uh,Vv.uh)': lanewise(UH.absDiff),
  'Vd.uh=vabsdiff(Vu.h,Vv.h)': lanewise(H.absDiff),
  'Vd.uw=vabsdiff(Vu.w,Vv.w)': lanewise(W.absDiff),

  // (u + ~v + 1) >> 1 is the wanted half difference plus 128.
  'Vd.b=vnavg(Vu.ub,Vv.ub)': lanewise((u, v) => xor(UB.averageUp(u, not(v)), B.splat(0x80))),
};

function defineBinary(type: Lanes, mnemonic: string, suffix: string, compute: Binary): void {
  const t = type.name;
  ALU[`Vd.${t}=${mnemonic}(Vu.${t},Vv.${t})${suffix}`] = lanewise(compute);
}

function defineSingleAndPair(type: Lanes, mnemonic: string, suffix: string, compute: Binary): void {
  const t = type.name;
  defineBinary(type, mnemonic, suffix, compute);
  ALU[`Vdd.${t}=${mnemonic}(Vuu.${t},Vvv.${t})${suffix}`] = lanewise((u0, u1, v0, v1) => [
    compute(u0, v0),
    compute(u1, v1),
  ]);
}

for (const type of [B, H, W]) {
  const t = type.name;
  defineSingleAndPair(type, 'vadd', '', type.add);
  defineSingleAndPair(type, 'vsub', '', type.sub);
  ALU[`Qd4=vcmp.eq(Vu.${t},Vv.${t})`] = lanewise(type.eq);
  // Q selects bytes of the finished sum, so a carry still crosses a byte that is left alone.
  for (const [sign, change] of [['+', type.add] as const, ['-', type.sub] as const]) {
    const body = `Vx.${t}${sign}=Vu.${t}`;
    ALU[`if (Qv4) ${body}`] = lanewise((q, x, u) => select(q, change(x, u), x));
    ALU[`if (!Qv4) ${body}`] = lanewise((q, x, u) => select(q, x, change(x, u)));
  }
}

for (const type of [B, UB, H, UH, W, UW]) {
  ALU[`Qd4=vcmp.gt(Vu.${type.name},Vv.${type.name})`] = lanewise(type.gt);
}

for (const type of [UB, UH, H, W]) {
  defineSingleAndPair(type, 'vadd', ':sat', type.addSat);
  defineSingleAndPair(type, 'vsub', ':sat', type.subSat);
  defineBinary(type, 'vmin', '', type.min);
  defineBinary(type, 'vmax', '', type.max);
  defineBinary(type, 'vavg', '', (u, v) => averageDown(type, u, v));
  defineBinary(type, 'vavg', ':rnd', (u, v) => averageUp(type, u, v));
}

for (const type of [H, W]) {
  defineBinary(type, 'vnavg', '', (u, v) => type.sub(type.shr(xor(u, v), 1), andNot(v, u)));
}

for (const type of [B, H]) {
  const t = type.name;
  defineBinary(type, 'vshuffe', '', (u, v) => evenLanes(type, u, v));
  defineBinary(type, 'vshuffo', '', (u, v) => oddLanes(type, u, v));
  ALU[`Vdd.${t}=vshuffoe(Vu.${t},Vv.${t})`] = lanewise((u, v) => [
    evenLanes(type, u, v),
    oddLanes(type, u, v),
  ]);
}

for (const { name, signed, wide, even, odd } of [B, UB, H, UH]) {
  ALU[`Vdd.${wide.name}=${signed ? 'vsxt' : 'vzxt'}(Vu.${name})`] = lanewise((u) => [
    even(u),
    odd(u),
  ]);
}

for (const [{ name, even, odd }, sum] of [
  [UB, H],
  [UH, W],
  [H, W],
]) {
  for (const [mnemonic, compute] of [['vadd', sum.add] as const, ['vsub', sum.sub] as const]) {
    ALU[`Vdd.${sum.name}=${mnemonic}(Vu.${name},Vv.${name})`] = lanewise((u, v) => [
      compute(even(u), even(v)),
      compute(odd(u), odd(v)),
    ]);
  }
}
