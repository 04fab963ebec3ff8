import type { Field, Form, RegisterOperand } from './form.js';
import { controlRegister, M0, P0, Q0, R0, V0 } from './registers.js';

/**
 * A form with its operands, each under its letter: `v3.h=vasl(v4.h,r5)` has d = 3, u = 4, t = 5.
 *
 * A pair is its even register, and `Os8.new` the register itself, not the encoded distance.
 * Immediates are as assembly writes them: bytes for scalar accesses and branches, vectors for
 * `vmem`. An extended one is any 32-bit value, with the sign that its operand has.
 */
export interface Instruction extends Record<Field, number> {
  readonly form: Form;
  /** A constant extender, one more word of the packet, precedes this instruction. */
  extended: boolean;
}

export interface Packet {
  /** In the order of their words. */
  readonly instructions: readonly Instruction[];
  readonly endloop0: boolean;
  readonly endloop1: boolean;
}

/** Code starts at address 0 of a space of its own, and ends by running off its last packet. */
export interface Program {
  readonly packets: readonly Packet[];
  /** The byte address of each packet, then that of the end. */
  readonly addresses: readonly number[];
  /** The words that it was decoded from, which may have ignored bits set. */
  readonly words?: readonly number[];
}

export type Operands = Partial<Omit<Instruction, 'form'>>;

const NO_OPERANDS: Operands = {};

/** Every instruction is made here, so that all have one shape and the engines stay quick. */
export function makeInstruction(form: Form, operands: Operands = NO_OPERANDS): Instruction {
  const { d = 0, s = 0, t = 0, u = 0, v = 0, x = 0, y = 0, i = 0, j = 0 } = operands;
  return { form, d, s, t, u, v, x, y, i, j, extended: operands.extended ?? false };
}

export function makePacket(
  instructions: readonly Instruction[],
  endloop0 = false,
  endloop1 = false,
): Packet {
  return { instructions, endloop0, endloop1 };
}

export function wordCount(instructions: readonly Instruction[]): number {
  let words = 0;
  for (const instruction of instructions) words += instruction.extended ? 2 : 1;
  return words;
}

export function makeProgram(packets: readonly Packet[], words?: readonly number[]): Program {
  const addresses = [0];
  let address = 0;
  for (const packet of packets) addresses.push((address += 4 * wordCount(packet.instructions)));
  return { packets, addresses, words };
}

/** `fields[field]`. V8 runs this switch several times quicker than a key that keeps changing. */
export function fieldOf(fields: Readonly<Record<Field, number>>, field: Field): number {
  switch (field) {
    case 'd':
      return fields.d;
    case 's':
      return fields.s;
    case 't':
      return fields.t;
    case 'u':
      return fields.u;
    case 'v':
      return fields.v;
    case 'x':
      return fields.x;
    case 'y':
      return fields.y;
    case 'i':
      return fields.i;
    case 'j':
      return fields.j;
  }
}

export function setField(fields: Record<Field, number>, field: Field, value: number): number {
  switch (field) {
    case 'd':
      return (fields.d = value);
    case 's':
      return (fields.s = value);
    case 't':
      return (fields.t = value);
    case 'u':
      return (fields.u = value);
    case 'v':
      return (fields.v = value);
    case 'x':
      return (fields.x = value);
    case 'y':
      return (fields.y = value);
    case 'i':
      return (fields.i = value);
    case 'j':
      return (fields.j = value);
  }
}

/** The number, as in `registers.ts`, of an operand's register; for a pair, of the even one. */
export function registerOf(instruction: Instruction, operand: RegisterOperand): number {
  const value = fieldOf(instruction, operand.field);
  switch (operand.file) {
    case 'V':
      return V0 + value;
    case 'R':
      return R0 + value;
    case 'Q':
      return Q0 + value;
    case 'P':
      return P0 + value;
    case 'M':
      return M0 + value;
    case 'C':
      return controlRegister(value);
  }
}
