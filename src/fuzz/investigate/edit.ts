import type { Form, RegisterOperand } from '../../isa/form.js';
import {
  makeInstruction,
  makePacket,
  makeProgram,
  registerOf,
  type Instruction,
  type Program,
} from '../../isa/program.js';
import { checkProgram } from '../../isa/rules.js';
import { arrange, padPacket } from '../../isa/slots.js';
import { cloneState, type Case, type State } from '../../machine/case.js';

// Changes to a case. Each returns a new case, or undefined if that would not be legal.

export const instructionsOf = ({ threads }: Case): Instruction[] =>
  threads.flatMap(({ program }) => program.packets.flatMap((packet) => packet.instructions));

export type Replace = (instruction: Instruction) => Instruction | undefined;

/** Empty packets go, and branches follow their targets, or the next packet that stays. */
function editProgram(program: Program, replace: Replace, checked: boolean): Program | undefined {
  const packets = [];
  const positions: number[] = [];
  const branches: { branch: Instruction; from: number; to: number }[] = [];
  for (const [n, packet] of program.packets.entries()) {
    positions.push(packets.length);
    const kept = packet.instructions
      .flatMap((each) => replace(each) ?? [])
      .map((each) => makeInstruction(each.form, each));
    const padded =
      kept.length > 0 || packet.endloop0 || packet.endloop1
        ? padPacket(kept, packet.endloop0, packet.endloop1)
        : [];
    if (padded.length === 0) continue;
    const arranged = checked ? arrange(padded) : padded;
    if (!arranged) return undefined;
    for (const branch of kept.filter(({ form }) => form.immediates[0]?.relative)) {
      branches.push({
        branch,
        from: packets.length,
        to: program.addresses.indexOf(program.addresses[n] + branch.i),
      });
    }
    packets.push(makePacket(arranged, packet.endloop0, packet.endloop1));
  }
  const edited = makeProgram(packets);
  for (const { branch, from, to } of branches)
    branch.i = edited.addresses[positions[to] ?? packets.length] - edited.addresses[from];
  return checked && checkProgram(edited) ? undefined : edited;
}

/** Replaces or drops instructions. A thread that is left with none goes too. */
export function editInstructions(testCase: Case, replace: Replace): Case | undefined {
  const programs = testCase.threads.map(({ program }) =>
    editProgram(program, replace, !testCase.undefinedBy),
  );
  if (programs.includes(undefined)) return undefined;
  const stays = (_: unknown, n: number): boolean => programs[n]!.packets.length > 0;
  const threads = testCase.threads
    .map(({ xa }, n) => ({ xa, program: programs[n]! }))
    .filter(stays);
  const initial = { ...testCase.initial, registers: testCase.initial.registers.filter(stays) };
  return threads.length > 0 ? { ...testCase, threads, initial } : undefined;
}

export function replaceInstruction(
  testCase: Case,
  old: Instruction,
  fresh: Instruction,
): Case | undefined {
  return editInstructions(testCase, (each) => (each === old ? fresh : each));
}

export function editState(testCase: Case, change: (state: State) => void): Case {
  const initial = cloneState(testCase.initial);
  change(initial);
  return { ...testCase, initial };
}

/** Gives operands other registers, which start with the values that the old ones had. */
export function moveOperands(
  testCase: Case,
  move: (operand: RegisterOperand, register: number) => number,
): Case | undefined {
  const copies: [from: number, to: number][] = [];
  const edited = editInstructions(testCase, (instruction) => {
    const moved = makeInstruction(instruction.form, instruction);
    for (const operand of instruction.form.registers) {
      if (
        operand.file === 'C' ||
        (instruction.form.unit === 'jumpRegister' && operand.file === 'R')
      )
        continue;
      moved[operand.field] = move(operand, instruction[operand.field]);
      for (let half = 0; half < operand.count; half++)
        copies.push([registerOf(instruction, operand) + half, registerOf(moved, operand) + half]);
    }
    return moved;
  });
  if (!edited || !instructionsOf(edited).every(fitsItsFields)) return undefined;
  return editState(edited, ({ registers }) => {
    registers.forEach((own, thread) => {
      for (const [from, to] of copies)
        own.view(to).set(edited.initial.registers[thread].view(from));
    });
  });
}

function fitsItsFields(instruction: Instruction): boolean {
  return instruction.form.registers.every(
    ({ field, bits, count, isNew }) =>
      isNew || (instruction[field] >> bits.length === 0 && instruction[field] % count === 0),
  );
}

/** The effective address, before alignment, minus the base register's value. */
export const displacement = ({ form, i }: Instruction, vectorBytes: number): number =>
  form.memory?.mode === 'offset' ? i * (form.memory.size ? 1 : vectorBytes) : 0;

/** An instruction with its immediates at zero. An access keeps its address. */
export function withoutImmediates(testCase: Case, instruction: Instruction): Case | undefined {
  const { form } = instruction;
  const plain = makeInstruction(form, { ...instruction, i: 0, j: 0, extended: false });
  const edited = replaceInstruction(testCase, instruction, plain);
  const base = form.memory?.base;
  if (!edited || !base) return edited;
  return editState(
    edited,
    ({ registers: [own] }) =>
      (own.scalars[instruction[base]] += displacement(instruction, edited.vectorBytes)),
  );
}

/** What an operand is for, whichever letter its form gives it. */
function purposeOf(form: Form, operand: RegisterOperand): string {
  if (operand.field === form.memory?.base) return 'base';
  if (operand.field === form.guard?.field) return 'guard';
  if (operand.written && operand.field !== 'y') return `result ${operand.file}`;
  return `${operand.file} ${operand.field}`;
}

/** The even registers of the pairs that no instruction names. */
function spareVectors(testCase: Case): number[] {
  const named = instructionsOf(testCase).flatMap((each) =>
    each.form.registers.flatMap(({ file, field }) => (file === 'V' ? each[field] & ~1 : [])),
  );
  return Array.from({ length: 16 }, (_, n) => 2 * n).filter((even) => !named.includes(even));
}

/**
 * Puts another form in an instruction's place, on the same registers and at the same address. An
 * operand that the old form lacks takes a vector that nothing else names, or else the register of
 * the old first source of its file.
 * `half` says which register of an old pair a single operand takes.
 */
export function substitute(
  testCase: Case,
  old: Instruction,
  form: Form,
  half = 0,
): Case | undefined {
  const fresh = makeInstruction(form);
  const spare = spareVectors(testCase);
  for (const operand of form.registers) {
    const same = old.form.registers.find(
      (own) => purposeOf(old.form, own) === purposeOf(form, operand),
    );
    const like =
      same ?? old.form.registers.find((own) => own.file === operand.file && !own.written);
    // A source of another letter is still the one that the bug may lie in.
    const isExtra =
      !same &&
      operand.file === 'V' &&
      (operand.written ||
        form.registers.some(
          (each) => each !== operand && each.file === 'V' && each.field === like?.field,
        ));
    const register = isExtra ? spare.pop() : like && old[like.field] + (half % like.count);
    fresh[operand.field] = (register ?? 0) & -operand.count;
  }
  for (const operand of form.immediates) {
    const same = old.form.immediates.some(({ name }) => name === operand.name) && !old.extended;
    fresh[operand.field] = same
      ? old[operand.field]
      : operand.relative
        ? old.i
        : 1 << operand.scale;
  }
  const [from, to] = [old.form, form].map(({ immediates }) =>
    immediates.find(({ extendable }) => extendable),
  );
  if (old.extended && from && to && !to.relative) {
    fresh.extended = true;
    fresh[to.field] = to.signed ? old[from.field] | 0 : old[from.field] >>> 0;
  }
  const edited = fitsItsFields(fresh) ? replaceInstruction(testCase, old, fresh) : undefined;
  if (!edited) return undefined;
  return editState(edited, ({ registers: [own] }) => {
    const { vectorBytes } = testCase;
    if (form.memory)
      own.scalars[fresh[form.memory.base]] +=
        displacement(old, vectorBytes) - displacement(fresh, vectorBytes);
    const [wasMasked, isMasked] = [old.form, form].map(
      ({ syntax }) => /^if \(!?Q/.exec(syntax)?.[0],
    );
    if (wasMasked && isMasked && wasMasked !== isMasked)
      own.q(fresh.v).forEach((bit, n, mask) => (mask[n] = ~bit));
    if (!form.guard || form.guard.isNew) return;
    // The new form is to fire exactly when the old one did.
    const guard = own.view(registerOf(fresh, form.registers[0]));
    if (!old.form.guard) guard[0] = form.guard.negated ? 0 : 0xff;
    else if (old.form.guard.negated !== form.guard.negated) guard[0] ^= 0xff;
  });
}
