import { registersRead } from '../../isa/dataflow.js';
import { registerOf, type Instruction } from '../../isa/program.js';
import { Q0, REGISTER_COUNT, V0, type VectorBytes } from '../../isa/registers.js';
import type { Case } from '../../machine/case.js';
import { Registers, VECTOR_OFFSET } from '../../machine/registers.js';
import { displacement, editState, instructionsOf, moveOperands } from './edit.js';
import type { Probe, Quarry } from './probe.js';

// Experiments on a case of one instruction. Each changes one thing that should not matter, and a
// lane that comes right then depends on that thing.

export const ALIASED = 'operands alias';

/** Two operands name the same register. */
export function isAliased(instruction: Instruction): boolean {
  const named = instruction.form.registers.flatMap((operand) => {
    const first = registerOf(instruction, operand);
    return operand.count === 2 ? [first, first + 1] : [first];
  });
  return new Set(named).size < named.length;
}

const renumbered = (testCase: Case): Case | undefined =>
  moveOperands(
    testCase,
    ({ file }, register) => register ^ (file === 'V' ? 0b01010 : file === 'R' ? 0b10 : 1),
  );

/** Each operand in a register of its own, with room for it to be a pair. */
export function spreadOut(testCase: Case): Case | undefined {
  const next = { V: 0, R: 0, Q: 0, P: 0, M: 0, C: 0 };
  return moveOperands(
    testCase,
    ({ file }) => next[file]++ * (file === 'V' || file === 'R' ? 2 : 1),
  );
}

function withCanonicalPredicate(testCase: Case, instruction: Instruction): Case | undefined {
  const operand = instruction.form.guard && instruction.form.registers[0];
  const register = operand && registerOf(instruction, operand);
  const value = register && testCase.initial.registers[0].scalars[register];
  if (!register || !value || value === 0xff) return undefined;
  return editState(
    testCase,
    ({ registers: [own] }) => (own.scalars[register] = value & 1 ? 0xff : 0),
  );
}

/** These forms move data between words, so a lane's position is part of their meaning. */
const CROSS_LANE =
  /^(align|permute network|shuffle and deal|pack|unpack|table lookup|histogram)$|vsetq|vinsert|vextract/;

export function isLaneLocal({ form }: Instruction): boolean {
  return (
    form.group === 'hvx' &&
    !form.memory &&
    !CROSS_LANE.test(form.family) &&
    !CROSS_LANE.test(form.mnemonic)
  );
}

/** Every vector and Q register made anew, byte `at` taken from the old byte `from(at)`. */
function remapped(testCase: Case, vectorBytes: VectorBytes, from: (at: number) => number): Case {
  const [old] = testCase.initial.registers;
  const registers = new Registers(vectorBytes, old.bytes.subarray(0, VECTOR_OFFSET));
  for (let register = V0; register < REGISTER_COUNT; register++) {
    const [source, target] = [old.view(register), registers.view(register)];
    for (let at = 0; at < vectorBytes; at++) target[at] = source[from(at)];
  }
  return { ...testCase, vectorBytes, initial: { ...testCase.initial, registers: [registers] } };
}

/** The same data at the other size: twice over if that is larger, or else each half in turn. */
function resized(testCase: Case, instruction: Instruction): Case[] {
  const other = testCase.vectorBytes === 64 ? 128 : 64;
  return (other === 128 ? [0] : [0, 64]).map((start) => {
    const attempt = remapped(testCase, other, (at) => start + (at % 64));
    const base = instruction.form.memory?.base;
    if (base)
      attempt.initial.registers[0].scalars[instruction[base]] +=
        displacement(instruction, testCase.vectorBytes) - displacement(instruction, other);
    return attempt;
  });
}

/** One reason for which some of an instruction's lanes are wrong. */
export interface Cause {
  /** What the failure needs, beyond the vector size; undefined if nothing. */
  readonly condition: string | undefined;
  readonly lanes: ReadonlySet<number>;
}

export interface Conditions {
  readonly causes: readonly Cause[];
  /** Whether the other vector size is free of the failure; undefined if it could not be tried. */
  readonly onlyThisSize: boolean | undefined;
  /** The conditions that could be tried on this case. */
  readonly tried: readonly string[];
}

export async function findConditions(
  probe: Probe,
  testCase: Case,
  quarry: Quarry,
  wrong: ReadonlySet<number>,
): Promise<Conditions> {
  const [instruction] = instructionsOf(testCase);
  const { vectorBytes } = testCase;
  const half = vectorBytes / 2;
  const hasLanes =
    isLaneLocal(instruction) &&
    quarry.form !== undefined &&
    quarry.symptom !== 'write though cancelled';
  const experiments: [condition: string, attempt: Case | undefined, flip: number][] = [
    ['certain register numbers', renumbered(testCase), 0],
    [ALIASED, isAliased(instruction) ? spreadOut(testCase) : undefined, 0],
    ['a predicate with mixed bits', withCanonicalPredicate(testCase, instruction), 0],
    [
      'certain lane positions',
      hasLanes ? remapped(testCase, vectorBytes, (at) => at ^ half) : undefined,
      half,
    ],
  ];
  const usesVectors = instruction.form.group === 'hvx';
  const attempts = [
    ...experiments.map(([, attempt]) => attempt),
    ...(usesVectors ? resized(testCase, instruction) : []),
  ];
  const results = await probe.lanes(attempts, { ...quarry, loose: true, lanes: undefined });

  const byCondition = new Map<string | undefined, Set<number>>();
  for (const lane of wrong) {
    const condition = experiments.find(
      ([, , flip], n) => results[n]?.has(lane ^ flip) === false,
    )?.[0];
    byCondition.set(condition, (byCondition.get(condition) ?? new Set()).add(lane));
  }
  const otherSize = results.slice(experiments.length).filter((lanes) => lanes !== undefined);
  return {
    causes: [...byCondition].map(([condition, lanes]) => ({ condition, lanes })),
    onlyThisSize: otherSize.length > 0 ? otherSize.every((lanes) => lanes.size === 0) : undefined,
    tried: experiments.filter((_, n) => results[n]).map(([condition]) => condition),
  };
}

/** The case with every Q register that it reads all true, and all false. For triage. */
export function withPlainMasks(testCase: Case): Case[] {
  const masks = instructionsOf(testCase)
    .flatMap(registersRead)
    .filter((register) => register >= Q0);
  if (masks.length === 0) return [];
  return [0xff, 0].map((value) =>
    editState(testCase, ({ registers: [own] }) => masks.forEach((q) => own.view(q).fill(value))),
  );
}
