import type { RegisterOperand } from '../isa/form.js';
import { FORMS } from '../isa/forms.js';
import { fieldOf, registerOf, type Instruction } from '../isa/program.js';
import type { ScalarBehaviour, ScalarOperands } from './families/scalar.js';
import type { Behaviour, Operands, Pair } from './operands.js';
import type { RegisterFile } from './register-file.js';

// Reads an instruction's operands, applies its behaviour and queues what it writes.

type Reader = (operands: Operands, file: RegisterFile, instruction: Instruction) => unknown;

function readPair(pair: Pair, file: RegisterFile, even: number): void {
  pair[0] = file.v(even);
  pair[1] = file.v(even + 1);
}

const READERS: Readonly<Record<string, Reader>> = {
  Vu: (o, file, { u }) => (o.Vu = file.v(u)),
  Vv: (o, file, { v }) => (o.Vv = file.v(v)),
  Vx: (o, file, { x }) => (o.Vx = file.v(x)),
  Vy: (o, file, { y }) => (o.Vy = file.v(y)),
  Vs: (o, file, { s }) => (o.Vs = file.v(s)),
  Os8: (o, file, { s }) => (o.Vs = file.newV(s)),
  Vuu: (o, file, { u }) => readPair(o.Vuu, file, u),
  Vvv: (o, file, { v }) => readPair(o.Vvv, file, v),
  Vxx: (o, file, { x }) => readPair(o.Vxx, file, x),
  Qs4: (o, file, { s }) => (o.Qs = file.q(s)),
  Qt4: (o, file, { t }) => (o.Qt = file.q(t)),
  Qu4: (o, file, { u }) => (o.Qu = file.q(u)),
  Qv4: (o, file, { v }) => (o.Qv = file.q(v)),
  Qx4: (o, file, { x }) => (o.Qx = file.q(x)),
  Rt: (o, file, { t }) => (o.Rt.w[0] = file.scalar(t)),
};

const READERS_BY_FORM: readonly (readonly Reader[])[] = FORMS.map((form) =>
  form.registers.flatMap((operand) => READERS[operand.name] ?? []),
);

export function readOperands(
  operands: Operands,
  file: RegisterFile,
  instruction: Instruction,
): void {
  for (const read of READERS_BY_FORM[instruction.form.index]) read(operands, file, instruction);
  operands.imm = instruction.i;
}

function writeResult(
  { Vdd }: Operands,
  file: RegisterFile,
  target: RegisterOperand,
  n: number,
): void {
  if (target.file === 'Q') return file.writeQ(n, Vdd[0]);
  // vshuff and vdeal in place leave Vx where a pair's even register would be, and Vy in the odd.
  file.writeV(n, Vdd[target.field === 'y' ? 1 : 0]);
  if (target.count === 2) file.writeV(n + 1, Vdd[1]);
}

export function computeVector(
  behaviour: Behaviour,
  operands: Operands,
  file: RegisterFile,
  instruction: Instruction,
): void {
  readOperands(operands, file, instruction);
  behaviour(operands);
  for (const operand of instruction.form.registers) {
    if (operand.written) writeResult(operands, file, operand, fieldOf(instruction, operand.field));
  }
}

export function computeScalar(
  behaviour: ScalarBehaviour,
  file: RegisterFile,
  instruction: Instruction,
): void {
  const { form, i, j } = instruction;
  const operands: ScalarOperands = { s: 0, t: 0, u: 0, x: 0, i, j, Vu: file.v(instruction.u) };
  let target = -1;
  for (const operand of form.registers) {
    const register = registerOf(instruction, operand);
    if (operand.written) target = register;
    if (operand.read && operand.file !== 'V') {
      operands[operand.field as 's' | 't' | 'u' | 'x'] = file.scalar(register);
    }
  }
  if (target < 0) return;
  const result = behaviour(operands);
  if (typeof result === 'number') return file.writeScalar(target, result);
  file.writeScalar(target + 1, result[0]);
  file.writeScalar(target, result[1]);
}
