import { encodeProgram } from '../../isa/encode.js';
import { formOf } from '../../isa/forms.js';
import {
  makeInstruction,
  makePacket,
  makeProgram,
  registerOf,
  type Instruction,
  type Packet,
  type Program,
} from '../../isa/program.js';
import { SA0, SA1 } from '../../isa/registers.js';

export const isReturn = ({ form }: Instruction): boolean => form.unit === 'jumpRegister';

/** The `jump` that has the condition of a `jumpr`. `offset` counts from the packet's address. */
export function returnAsJump({ form, u }: Instruction, offset: number): Instruction {
  const target = form.guard ? '#r15:2' : '#r22:2';
  const jump = formOf(form.syntax.replace('jumpr', 'jump').replace('Rs', target));
  return makeInstruction(jump, { u, i: offset });
}

/** The words of a packet with other instructions in it. */
export function encodeInstead(packet: Packet, instructions: Instruction[]): readonly number[] {
  return encodeProgram(makeProgram([makePacket(instructions, packet.endloop0, packet.endloop1)]));
}

export function someInstruction(
  program: Program,
  test: (instruction: Instruction) => boolean,
): boolean {
  return program.packets.some((packet) => packet.instructions.some(test));
}

/** Whether sa0 or sa1 is moved to or from an R register, which shows where the code lies. */
export function movesLoopStart(instruction: Instruction): boolean {
  const { form } = instruction;
  if (form.unit !== 'controlRegister') return false;
  return form.registers.some((operand) => [SA0, SA1].includes(registerOf(instruction, operand)));
}

/** Whether its packets run once each, in order. */
export function isStraight(program: Program): boolean {
  return (
    !program.packets.some((packet) => packet.endloop0 || packet.endloop1) &&
    !someInstruction(program, ({ form }) => form.family === 'jump')
  );
}
