import { assemble } from '../../isa/assemble.js';
import { DecodeError, decodeProgram } from '../../isa/decode.js';
import { InputError } from '../../isa/input-error.js';
import { printPacket } from '../../isa/print.js';
import type { Packet, Program } from '../../isa/program.js';
import { checkPacket, describeViolation } from '../../isa/rules.js';

/** What our side makes of a sample. An undefined packet counts as accepted, as it is by LLVM. */
export type Reading = { readonly text: string } & (
  | { readonly accepted: true; readonly packet: Packet; readonly rule?: string }
  | { readonly accepted: false; readonly packet?: Packet; readonly rule: string }
);

function read(parse: () => Program): Reading {
  let program: Program;
  try {
    program = parse();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const rule = error instanceof DecodeError ? error.kind : 'syntax';
    return { accepted: false, rule, text: error.reason };
  }
  const [packet] = program.packets;
  if (program.packets.length !== 1) throw new InputError('an encoding sample holds one packet');
  const verdict = checkPacket(packet);
  if (verdict.kind === 'legal') return { accepted: true, packet, text: printPacket(packet) };
  const { kind, rule } = verdict;
  return { accepted: kind === 'undefined', packet, rule, text: describeViolation(verdict) };
}

export const readWords = (words: readonly number[]): Reading => read(() => decodeProgram(words));
export const readText = (text: string): Reading => read(() => assemble(text, { unchecked: true }));
