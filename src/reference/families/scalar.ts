import { signExtend } from '../arithmetic.js';
import type { Vector } from '../operands.js';

/** The registers in fields s, t, u and x, of whichever file, as signed numbers. */
export interface ScalarOperands {
  s: number;
  t: number;
  u: number;
  x: number;
  i: number;
  j: number;
  /** For vextract. */
  Vu: Vector;
}

/** The result, cut to its register's width when stored. A pair's is high word, low word. */
export type ScalarBehaviour = (o: ScalarOperands) => number | readonly [number, number];
type ScalarBehaviours = Readonly<Record<string, ScalarBehaviour>>;
type Word = (o: ScalarOperands) => number;

const TRANSFER: ScalarBehaviours = {
  nop: () => 0,
  'dcfetch(Rs+#u11:3)': () => 0,
  'l2fetch(Rs,Rt)': () => 0,
  'l2fetch(Rs,Rtt)': () => 0,
  'Rd=#s16': ({ i }) => i,
  'Rd=#s12': ({ i }) => i,
  'Rd=Rs': ({ s }) => s,
  'Rd=Ps': ({ s }) => s,
  'Rd=Cs': ({ s }) => s,
  'Pd=Rs': ({ s }) => s,
  'Cd=Rs': ({ s }) => s,
  'Rx.l=#u16': ({ x, i }) => (x & ~0xffff) | i,
  'Rx.h=#u16': ({ x, i }) => (x & 0xffff) | (i << 16),
  'Rd=zxth(Rs)': ({ s }) => s & 0xffff,
  'Rd=vsplatb(Rs)': ({ s }) => (s & 0xff) * 0x01010101,
  'Rd=extractu(Rs,#u5,#U5)': ({ s, i, j }) => (s >>> j) % 2 ** i,
  'Rd=vextract(Vu,Rs)': ({ Vu, s }) => Vu.w[(s & (Vu.ub.length - 1)) >> 2],
  'Rdd=combine(Rs,Rt)': ({ s, t }) => [s, t],
  'Rdd=combine(Rs,#s8)': ({ s, i }) => [s, i],
  'Rdd=combine(#s8,Rs)': ({ s, i }) => [i, s],
  'Rdd=combine(#s8,#S8)': ({ i, j }) => [i, j],
  'Rdd=combine(#s8,#U6)': ({ i, j }) => [i, j],
  'Rd=combine(Rt.l,Rs.l)': ({ s, t }) => (t << 16) | (s & 0xffff),
  'Rd=combine(Rt.l,Rs.h)': ({ s, t }) => (t << 16) | (s >>> 16),
  'Rd=combine(Rt.h,Rs.l)': ({ s, t }) => (t & ~0xffff) | (s & 0xffff),
  'Rd=combine(Rt.h,Rs.h)': ({ s, t }) => (t & ~0xffff) | (s >>> 16),
  'Rd=mux(Pu,Rs,Rt)': ({ u, s, t }) => (u & 1 ? s : t),
  'Rd=mux(Pu,Rs,#s8)': ({ u, s, i }) => (u & 1 ? s : i),
  'Rd=mux(Pu,#s8,Rs)': ({ u, s, i }) => (u & 1 ? i : s),
  'Rd=mux(Pu,#s8,#S8)': ({ u, i, j }) => (u & 1 ? i : j),
};

const ARITHMETIC: ScalarBehaviours = {
  'Rd=add(Rs,Rt)': ({ s, t }) => s + t,
  'Rd=add(Rs,#s16)': ({ s, i }) => s + i,
  'Rd=add(Rs,#s8)': ({ s, i }) => s + i,
  'Rd=sub(Rt,Rs)': ({ s, t }) => t - s,
  'Rd=sub(#s10,Rs)': ({ s, i }) => i - s,
  'Rd=addasl(Rt,Rs,#u3)': ({ s, t, i }) => t + (s << i),
  'Rd=min(Rt,Rs)': ({ s, t }) => Math.min(s, t),
  'Rd=max(Rs,Rt)': ({ s, t }) => Math.max(s, t),
  'Rd=minu(Rt,Rs)': ({ s, t }) => Math.min(s >>> 0, t >>> 0),
  'Rd=maxu(Rs,Rt)': ({ s, t }) => Math.max(s >>> 0, t >>> 0),
  'Rd=and(Rs,Rt)': ({ s, t }) => s & t,
  'Rd=or(Rs,Rt)': ({ s, t }) => s | t,
  'Rd=xor(Rs,Rt)': ({ s, t }) => s ^ t,
  'Rd=and(Rt,~Rs)': ({ s, t }) => t & ~s,
  'Rd=or(Rt,~Rs)': ({ s, t }) => t | ~s,
  'Rd=and(Rs,#s10)': ({ s, i }) => s & i,
  'Rd=or(Rs,#s10)': ({ s, i }) => s | i,
};

const MULTIPLY: ScalarBehaviours = {
  'Rd=mpyi(Rs,Rt)': ({ s, t }) => Math.imul(s, t),
  'Rd=+mpyi(Rs,#u8)': ({ s, i }) => Math.imul(s, i),
  'Rd=-mpyi(Rs,#u8)': ({ s, i }) => -Math.imul(s, i),
  'Rx+=mpyi(Rs,Rt)': ({ x, s, t }) => x + Math.imul(s, t),
  'Rx+=mpyi(Rs,#u8)': ({ x, s, i }) => x + Math.imul(s, i),
  'Rx-=mpyi(Rs,#u8)': ({ x, s, i }) => x - Math.imul(s, i),
  'Rd=mpy(Rs.l,Rt.l)': ({ s, t }) => signExtend(s, 16) * signExtend(t, 16),
  'Rd=mpy(Rs.l,Rt.h)': ({ s, t }) => signExtend(s, 16) * (t >> 16),
  'Rd=mpy(Rs.h,Rt.l)': ({ s, t }) => (s >> 16) * signExtend(t, 16),
  'Rd=mpy(Rs.h,Rt.h)': ({ s, t }) => (s >> 16) * (t >> 16),
  'Rd=mpyu(Rs.l,Rt.l)': ({ s, t }) => (s & 0xffff) * (t & 0xffff),
  'Rd=mpyu(Rs.l,Rt.h)': ({ s, t }) => (s & 0xffff) * (t >>> 16),
  'Rd=mpyu(Rs.h,Rt.l)': ({ s, t }) => (s >>> 16) * (t & 0xffff),
  'Rd=mpyu(Rs.h,Rt.h)': ({ s, t }) => (s >>> 16) * (t >>> 16),
};

/** A count in a register is its low seven bits, signed; a negative one reverses the direction. */
const count = (register: number): number => signExtend(register, 7);
const left = (value: number, by: number): number => Math.floor(value * 2 ** by) | 0;

const shifting = (operation: string, shift: Word): ScalarBehaviours => ({
  [`Rd=${operation}`]: shift,
  [`Rx+=${operation}`]: (o) => o.x + shift(o),
  [`Rx-=${operation}`]: (o) => o.x - shift(o),
});

const SHIFT: ScalarBehaviours = {
  ...shifting('asl(Rs,#u5)', ({ s, i }) => s << i),
  ...shifting('asr(Rs,#u5)', ({ s, i }) => s >> i),
  ...shifting('lsr(Rs,#u5)', ({ s, i }) => s >>> i),
  ...shifting('asl(Rs,Rt)', ({ s, t }) => left(s, count(t))),
  ...shifting('asr(Rs,Rt)', ({ s, t }) => left(s, -count(t))),
  ...shifting('lsr(Rs,Rt)', ({ s, t }) => left(s >>> 0, -count(t))),
};

const testing = (operation: string, test: (o: ScalarOperands) => boolean): ScalarBehaviours => ({
  [`Pd=${operation}`]: (o) => (test(o) ? 0xff : 0),
  [`Pd=!${operation}`]: (o) => (test(o) ? 0 : 0xff),
});

const PREDICATE: ScalarBehaviours = {
  ...testing('cmp.eq(Rs,Rt)', ({ s, t }) => s === t),
  ...testing('cmp.eq(Rs,#s10)', ({ s, i }) => s === i),
  ...testing('cmp.gt(Rs,Rt)', ({ s, t }) => s > t),
  ...testing('cmp.gt(Rs,#s10)', ({ s, i }) => s > i),
  ...testing('cmp.gtu(Rs,Rt)', ({ s, t }) => s >>> 0 > t >>> 0),
  ...testing('cmp.gtu(Rs,#u9)', ({ s, i }) => s >>> 0 > i),
  ...testing('tstbit(Rs,#u5)', ({ s, i }) => (s & (1 << i)) !== 0),
  ...testing('tstbit(Rs,Rt)', ({ s, t }) => (s & left(1, count(t))) !== 0),
  'Pd=and(Pt,Ps)': ({ s, t }) => t & s,
  'Pd=or(Pt,Ps)': ({ s, t }) => t | s,
  'Pd=xor(Ps,Pt)': ({ s, t }) => s ^ t,
  'Pd=and(Pt,!Ps)': ({ s, t }) => t & ~s,
  'Pd=or(Pt,!Ps)': ({ s, t }) => t | ~s,
  'Pd=not(Ps)': ({ s }) => ~s,
};

export const SCALAR: ScalarBehaviours = {
  ...TRANSFER,
  ...ARITHMETIC,
  ...MULTIPLY,
  ...SHIFT,
  ...PREDICATE,
};
