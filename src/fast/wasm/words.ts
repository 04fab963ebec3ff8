/** 32-bit operations. They fold constants, so a kernel specializes itself on known operands. */
import { constantOf, OP, pure, word, type Word } from './graph.js';

export type WordLike = Word | number;
type Binary = (a: WordLike, b: WordLike) => Word;

export const toWord = (value: WordLike): Word => (typeof value === 'number' ? word(value) : value);
const known = (value: WordLike): number | undefined =>
  typeof value === 'number' ? value | 0 : constantOf(value);

/** `identity` is the right operand that changes nothing. */
function binary(op: number, fold: (a: number, b: number) => number, identity?: number): Binary {
  return (a, b) => {
    const left = known(a);
    const right = known(b);
    if (left !== undefined && right !== undefined) return word(fold(left, right));
    if (right !== undefined && right === identity) return toWord(a);
    return pure('i32', op, [toWord(a), toWord(b)]);
  };
}

export const eq = binary(0x46, (a, b) => Number(a === b));
export const ne = binary(0x47, (a, b) => Number(a !== b));
export const gt = binary(0x4a, (a, b) => Number(a > b));
export const gtu = binary(0x4b, (a, b) => Number(a >>> 0 > b >>> 0));
export const add = binary(0x6a, (a, b) => a + b, 0);
export const sub = binary(0x6b, (a, b) => a - b, 0);
export const mul = binary(0x6c, Math.imul, 1);
export const and = binary(0x71, (a, b) => a & b, -1);
export const or = binary(0x72, (a, b) => a | b, 0);
export const xor = binary(0x73, (a, b) => a ^ b, 0);
export const shl = binary(0x74, (a, b) => a << b, 0);
export const asr = binary(0x75, (a, b) => a >> b, 0);
export const lsr = binary(0x76, (a, b) => a >>> b, 0);
export const rotl = binary(0x77, (a, b) => (a << b) | (a >>> -b), 0);

export const not = (a: WordLike): Word => xor(a, -1);
export const isZero = (a: WordLike): Word => eq(a, 0);

export function select(condition: Word, ifSet: WordLike, ifClear: WordLike): Word {
  const value = constantOf(condition);
  if (value !== undefined) return toWord(value ? ifSet : ifClear);
  return pure('i32', OP.select, [toWord(ifSet), toWord(ifClear), condition]);
}

export const signedField = (a: Word, offset: number, width: number): Word =>
  asr(shl(a, 32 - offset - width), 32 - width);

export const unsignedField = (a: Word, offset: number, width: number): Word =>
  and(lsr(a, offset), 2 ** width - 1);
