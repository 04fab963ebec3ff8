import type { Form } from '../../isa/form.js';
import { EXECUTABLE_FORMS } from '../../isa/forms.js';
import { makeInstruction, type Instruction } from '../../isa/program.js';
import type { Case, Result } from '../../machine/case.js';
import { isFailure, Judge, verdictOf } from '../verdict.js';
import { gatherEvidence, isValueSymptom, keepLanes, type WrongLanes } from './clues.js';
import { instructionsOf, replaceInstruction } from './edit.js';

// A bug that spoils most lanes would hide every other bug of its form. But such a bug is often
// simple: the engine runs a sibling form, swaps two operands or writes nothing. Then the reference
// can predict its answers, and whatever is still unexplained is another bug.

/** What the engine may be running in an instruction's place; undefined for nothing at all. */
export type Impostor = (instruction: Instruction) => Instruction | undefined;

const shapeOf = ({ registers, immediates, family }: Form): string =>
  [family, ...[...registers, ...immediates].map(({ name }) => name)].join();

export function impostorsFor(form: Form): Impostor[] {
  if (form.memory?.direction === 'store') return [];
  const siblings = EXECUTABLE_FORMS.filter(
    (other) => other !== form && !form.memory && shapeOf(other) === shapeOf(form),
  );
  const [u, v] = ['u', 'v'].map((field) => form.registers.find((each) => each.field === field));
  const swapped: Impostor = (each) => makeInstruction(form, { ...each, u: each.v, v: each.u });
  return [
    () => undefined,
    ...(u?.file === 'V' && v?.file === 'V' && u.count === v.count ? [swapped] : []),
    ...siblings.map((other) => (each: Instruction) => makeInstruction(other, each)),
  ];
}

function resultOf(testCase: Case, impostor: Impostor): Result {
  const [instruction] = instructionsOf(testCase);
  const other = impostor(instruction);
  const edited = other && replaceInstruction(testCase, instruction, other);
  return edited ? Judge.expect(edited) : { state: testCase.initial };
}

/** The wrong lanes of a one-instruction case that none of the impostors gets wrong in the same way. */
export function notMimicked(
  lanes: WrongLanes,
  testCase: Case,
  impostors: readonly Impostor[],
): WrongLanes {
  let left = lanes;
  for (const impostor of impostors) {
    if (left.size === 0) break;
    const outcome = { kind: 'final', ...resultOf(testCase, impostor) } as const;
    const verdict = verdictOf(testCase, Judge.expect(testCase), outcome);
    const clues = isFailure(verdict) ? gatherEvidence(testCase, verdict).clues : [];
    const predicted = clues.find(({ symptom }) => isValueSymptom(symptom))?.lanes;
    left = keepLanes(left, (lane, { actual }) => predicted?.get(lane)?.actual !== actual);
  }
  return left;
}
