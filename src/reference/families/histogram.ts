import { EDGE, witness } from '../arithmetic.js';
import type { Vector } from '../operands.js';

/**
 * vhist (manual 4.4.1). Each 16-byte slice of the input counts into the same slice of the register
 * file: a byte's top five bits name the register and its low three the halfword. Counters wrap.
 */
export function countIntoRegisters(V: readonly Vector[], input: Vector, mask?: Uint8Array): void {
  input.ub.forEach((value, i) => {
    if (mask && !mask[i]) return;
    const counters = V[value >> 3].uh;
    const counter = 8 * (i >> 4) + (value & 7);
    if (counters[counter] === 0xffff) witness.edges |= EDGE.carry;
    counters[counter]++;
  });
}
