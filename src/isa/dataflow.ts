import type { RegisterOperand } from './form.js';
import { registerOf, type Instruction } from './program.js';
import { CONTROL_FIELDS, LC0, LC1, SA0, SA1, V0 } from './registers.js';

/** vhist counts in every vector register. */
const ALL_VECTORS: readonly number[] = Array.from({ length: 32 }, (_, n) => V0 + n);

function add(registers: number[], instruction: Instruction, operand: RegisterOperand): void {
  if (operand.file === 'C' && !CONTROL_FIELDS.includes(instruction[operand.field])) return;
  const first = registerOf(instruction, operand);
  registers.push(first);
  if (operand.count === 2) registers.push(first + 1);
}

/** By register number, `.new` operands included. One that is named twice is listed twice. */
export function registersRead(instruction: Instruction): number[] {
  const { form } = instruction;
  const registers = form.unit === 'histogram' ? [...ALL_VECTORS] : [];
  for (const operand of form.registers) if (operand.read) add(registers, instruction, operand);
  return registers;
}

/** What the instruction writes unless it is cancelled. A `.tmp` load's register is not written. */
export function registersWritten(instruction: Instruction): number[] {
  const { form } = instruction;
  if (form.unit === 'histogram') return [...ALL_VECTORS];
  if (form.unit === 'loop') return form.mnemonic === 'loop0' ? [SA0, LC0] : [SA1, LC1];
  const registers: number[] = [];
  for (const operand of form.registers) {
    const isTemporary = form.unit === 'loadTmp' && operand.file === 'V';
    if (operand.written && !isTemporary) add(registers, instruction, operand);
  }
  return registers;
}
