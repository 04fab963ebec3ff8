import type { Form } from '../../isa/form.js';
import type { Packet } from '../../isa/program.js';

const ignoredBits = ({ encoding }: Form): number =>
  parseInt(encoding.replace(/[^-]/g, '0').replaceAll('-', '1'), 2);

/** For each word of the packet, the bits that the manual marks as don't-care. */
export function ignoredMasks({ instructions }: Packet): number[] {
  return instructions.flatMap(({ form, extended }) => [
    ...(extended ? [0] : []),
    ignoredBits(form),
  ]);
}
