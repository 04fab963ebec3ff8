import type { Form } from '../../isa/form.js';
import { REGISTER_COUNT, V0, type VectorBytes } from '../../isa/registers.js';
import type { Unit } from '../../isa/table/section.js';
import { Registers, VECTOR_OFFSET } from '../../machine/registers.js';

/**
 * Everything on the permute network depends on the vector's length, even where no data changes
 * lane (vsetq takes its count modulo the length), and so do vextract's index and vhist's bins.
 */
const LENGTH_DEPENDENT: ReadonlySet<Unit> = new Set([
  'permute',
  'permuteShift',
  'extract',
  'histogram',
]);

/** Whether the form's 64-byte result is the low half of its 128-byte one. */
export function isLaneLocal(form: Form): boolean {
  const movesVector = form.memory !== undefined && form.memory.size === undefined;
  return !movesVector && !LENGTH_DEPENDENT.has(form.unit);
}

/** A copy whose V and Q registers are cut to their low half, or extended with zeros. */
export function resize(registers: Registers, vectorBytes: VectorBytes): Registers {
  if (registers.vectorBytes === vectorBytes) return registers.clone();
  const resized = new Registers(vectorBytes, registers.bytes.subarray(0, VECTOR_OFFSET));
  for (let register = V0; register < REGISTER_COUNT; register++) {
    const low = registers.offsetOf(register);
    resized.bytes.set(registers.bytes.subarray(low, low + 64), resized.offsetOf(register));
  }
  return resized;
}
