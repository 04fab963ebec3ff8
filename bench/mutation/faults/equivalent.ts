import type { Fault } from '../fault.js';

const UPPER = '(no upper saturation|wraps at one above)';
const LOWER = '(no lower saturation|wraps at one below)';

/** Faults that the rules make but that can change no result, each with the reason. */
// prettier-ignore
const ARGUMENTS: readonly (readonly [names: string, argument: string])[] = [
  [`\\.u[bh]=vsub.*: ${UPPER}`, 'a difference of unsigned lanes is at most the maximum'],
  [`(\\.u[bh]=vadd|vabs).*: ${LOWER}`, 'an unsigned sum or an absolute value is never negative'],
  [`\\.u[bh]=vround.*: (${UPPER}|saturates one short)`, 'the rounded upper half of a signed lane is at most half the unsigned range'],
  [`\\.[bh]=vround.*: ${LOWER}`, 'the rounded upper half of a signed lane is at least the signed minimum'],
  [`^Vd\\..=vmpyo?\\(.*: ${LOWER}`, 'the least product, of the two opposite limits, is above the minimum once scaled'],
  [`^Vd\\.w=vdmpy\\(Vu+\\.h,..\\.h\\).*: (${LOWER}|saturates one short)`, 'a sum of two signed products is at least -2^31 + 2^16, and skips from 2^31 - 2^15 to 2^31'],
  ['\\(Vy,Vx,Rt\\): the last lane is not written', 'no stride of the transpose moves the last byte of Vy'],
  ['vmemu.*misses a \\.(tmp|cur) load', 'vmemu takes both memory slots, so no load shares its packet'],
];

const PATTERNS = ARGUMENTS.map(([names, argument]) => ({ names: new RegExp(names), argument }));

export function equivalenceOf({ name }: Fault): string | undefined {
  return PATTERNS.find(({ names }) => names.test(name))?.argument;
}
