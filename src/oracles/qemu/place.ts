import { encodeProgram } from '../../isa/encode.js';
import { formOf } from '../../isa/forms.js';
import { makeInstruction, makePacket, makeProgram, type Program } from '../../isa/program.js';
import { SA0, SA1 } from '../../isa/registers.js';
import type { Case } from '../../machine/case.js';
import { pageAddress } from '../../machine/memory.js';
import type { Registers } from '../../machine/registers.js';
import { formatNumber } from '../../machine/values.js';
import {
  encodeInstead,
  isReturn,
  movesLoopStart,
  returnAsJump,
  someInstruction,
} from './branches.js';
import { wordBytes } from './elf.js';
import { isLaneLocal, resize } from './lanes.js';
import { CASE_CODE, ENTRY, MAX_CODE_BYTES, QEMU_VECTOR_BYTES } from './layout.js';

/** A case as the driver takes it. */
export interface PlacedCase {
  readonly testCase: Case;
  /** The address of its first packet. */
  readonly base: number;
  readonly code: Uint8Array;
  readonly block: Uint8Array;
}

/** Why a case cannot be run. */
export type Refusal = string;

/** How far a conditional jump reaches without a constant extender, for which there may be no room. */
const CONDITIONAL_REACH = 1 << 16;

/** The driver's block for registers whose sa0 and sa1 count from the start of code at `base`. */
export function blockOf(registers: Registers, base: number): Uint8Array {
  const block = resize(registers, QEMU_VECTOR_BYTES);
  block.scalars[SA0] += base;
  block.scalars[SA1] += base;
  return block.bytes;
}

/** The program's words, then a jump to the driver. `jumpr r31` becomes a jump to that jump. */
export function relocate(program: Program, base: number): Uint8Array {
  const words = [...encodeProgram(program)];
  const end = 4 * words.length;
  program.packets.forEach((packet, index) => {
    if (!packet.instructions.some(isReturn)) return;
    const address = program.addresses[index];
    const instead = packet.instructions.map((one) =>
      isReturn(one) ? returnAsJump(one, end - address) : one,
    );
    const patched = encodeInstead(packet, instead);
    words.splice(address / 4, patched.length, ...patched);
  });
  const operands = { i: ENTRY.finish - base - end, extended: true };
  const leave = makePacket([makeInstruction(formOf('jump #r22:2'), operands)]);
  return wordBytes(words.concat(encodeProgram(makeProgram([leave]))));
}

function refuseProgram({ threads, vectorBytes }: Case): Refusal | undefined {
  if (threads.length > 1) return 'it has several threads';
  const [{ program }] = threads;
  const bytes = program.addresses[program.packets.length];
  if (bytes + 8 > MAX_CODE_BYTES) return `its code is over ${MAX_CODE_BYTES >> 20} MiB`;
  for (const [index, { instructions }] of program.packets.entries()) {
    for (const instruction of instructions) {
      const { form } = instruction;
      if (form.group === 'driver') return `no case may hold ${form.syntax}`;
      if (vectorBytes !== QEMU_VECTOR_BYTES && !isLaneLocal(form)) {
        return `QEMU has 128-byte vectors only, and ${form.syntax} depends on the vector length`;
      }
      if (!isReturn(instruction)) continue;
      if (instruction.s !== 31) return 'jumpr on a register other than r31 cannot be relocated';
      if (form.guard && bytes - program.addresses[index] >= CONDITIONAL_REACH) {
        return 'a conditional jumpr is 64 KiB or more from the end of the program';
      }
    }
  }
  return undefined;
}

function refuseMemory({ initial }: Case): Refusal | undefined {
  for (const [number, { kind }] of initial.memory.pages) {
    if (kind !== 'device') continue;
    return `a Linux process cannot map the device page at ${formatNumber(pageAddress(number))}`;
  }
  return undefined;
}

/**
 * Code normally lies beside the driver, so that a null pointer faults. A program that can see its
 * own address goes where the case says it is: at 0.
 */
export function placeCase(testCase: Case): PlacedCase | Refusal {
  const refusal = refuseProgram(testCase) ?? refuseMemory(testCase);
  if (refusal) return refusal;
  const [{ program }] = testCase.threads;
  const base = someInstruction(program, movesLoopStart) ? 0 : CASE_CODE;
  const block = blockOf(testCase.initial.registers[0], base);
  return { testCase, base, code: relocate(program, base), block };
}
