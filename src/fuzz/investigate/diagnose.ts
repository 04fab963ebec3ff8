import type { Form } from '../../isa/form.js';
import type { Instruction } from '../../isa/program.js';
import type { Case } from '../../machine/case.js';
import { featuresNeeded } from '../../machine/features.js';
import { traceCase, type Step } from '../trace.js';
import { isFailure, type Failure } from '../verdict.js';
import { gatherEvidence, isValueSymptom, type Clue, type Evidence, type Symptom } from './clues.js';
import { findConditions } from './conditions.js';
import { tiesOf } from './dependence.js';
import { instructionsOf } from './edit.js';
import type { Probe, Quarry } from './probe.js';
import { Shrinker } from './shrink.js';
import { Windows } from './window.js';

export const IN_CONTROL = 'in a loop or after a jump';
export const IN_THREADS = 'with several threads';

/** One bug, in a case that has only the instructions that it needs. */
export interface Diagnosis {
  readonly testCase: Case;
  readonly quarry: Quarry;
  /** The instruction at fault. Absent if the bug lies in loops, threads or an undefined packet. */
  readonly culprit?: Instruction;
  /** How it fails, where that tells it from other bugs. */
  readonly symptom?: Symptom;
  /** What else it needs, in the words of a signature. */
  readonly conditions: readonly string[];
}

/** The traits of a whole case that a bug may need. */
export function settingOf(testCase: Case): string[] {
  const needed = featuresNeeded(testCase);
  return [
    ...(needed.has('control') ? [IN_CONTROL] : []),
    ...(needed.has('threads') ? [IN_THREADS] : []),
  ];
}

/** With a condition, how a value is wrong is a matter of chance, and stays out of the signature. */
function conditional(
  testCase: Case,
  quarry: Quarry,
  culprit: Instruction | undefined,
  conditions: string[],
): Diagnosis {
  const symptom = isValueSymptom(quarry.symptom) ? undefined : quarry.symptom;
  return { testCase, quarry: { ...quarry, loose: true }, culprit, symptom, conditions };
}

async function diagnoseSingle(
  probe: Probe,
  testCase: Case,
  quarry: Quarry,
  wrong: ReadonlySet<number>,
): Promise<Diagnosis[]> {
  const [culprit] = instructionsOf(testCase);
  const { symptom } = quarry;
  if (symptom === 'hang') return [{ testCase, quarry, culprit, symptom, conditions: [] }];
  const { causes, onlyThisSize } = await findConditions(probe, testCase, quarry, wrong);
  const size = onlyThisSize ? [`only with ${testCase.vectorBytes}-byte vectors`] : [];
  return causes.map(({ condition, lanes }) =>
    condition
      ? // The same lanes need not exist at the other size, so it tells nothing about a position.
        conditional(testCase, { ...quarry, lanes }, culprit, [
          condition,
          ...(condition.includes('lane') ? [] : size),
        ])
      : { testCase, quarry: { ...quarry, lanes }, culprit, symptom, conditions: size },
  );
}

function culpritAmong(instructions: readonly Instruction[], form: Form | undefined): Instruction {
  return (
    (form
      ? instructions.findLast((each) => each.form === form)
      : instructions.findLast((each) => each.form.memory)) ?? instructions.at(-1)!
  );
}

/** What is wrong with the instructions of a case when each runs by itself. */
async function diagnoseParts(
  probe: Probe,
  testCase: Case,
  steps: readonly Step[],
): Promise<Diagnosis[]> {
  const windows = new Windows(testCase, []);
  const parts = steps.map((step) => windows.alone(steps, step));
  const diagnoses: Diagnosis[] = [];
  for (const [n, verdict] of (await probe.verdicts(parts)).entries()) {
    if (!isFailure(verdict)) continue;
    const evidence = gatherEvidence(parts[n]!, verdict);
    diagnoses.push(...(await diagnose(probe, parts[n]!, verdict, evidence, evidence.clues[0])));
  }
  return diagnoses;
}

/** For a failure that no single instruction is known to show by itself. */
async function diagnoseTogether(probe: Probe, start: Case, quarry: Quarry): Promise<Diagnosis[]> {
  // In a loop the blame moves from form to form as instructions go, so any wrong value will do.
  const wide = settingOf(start).length > 0;
  const held: Quarry = wide
    ? { symptom: quarry.symptom, fault: quarry.fault, loose: true }
    : { ...quarry, loose: true };
  const testCase = await new Shrinker(probe, held, start).shrinkProgram();
  if (testCase.undefinedBy)
    return [conditional(testCase, held, undefined, [`undefined by ${testCase.undefinedBy}`])];
  const setting = settingOf(testCase);
  if (setting.length > 0) return [conditional(testCase, held, undefined, setting)];
  const instructions = instructionsOf(testCase);
  if (instructions.length === 1 && !quarry.form)
    return diagnoseSingle(probe, testCase, held, held.lanes ?? new Set([0]));
  const { steps } = traceCase(testCase);
  const simpler = await diagnoseParts(probe, testCase, steps);
  if (simpler.length > 0) return simpler;
  const culprit = culpritAmong(instructions, quarry.form);
  const step = steps.find(({ instruction }) => instruction === culprit);
  const ties = step ? tiesOf(steps, step) : [];
  const apart =
    testCase.threads[0].program.packets.length > 1
      ? 'after another packet'
      : 'beside another instruction';
  return [conditional(testCase, held, culprit, ties.length > 0 ? ties : [apart])];
}

/** Works out what a clue needs in order to show. Its lanes may turn out to have several causes. */
export async function diagnose(
  probe: Probe,
  testCase: Case,
  failure: Failure,
  { steps }: Evidence,
  clue: Clue,
): Promise<Diagnosis[]> {
  const { symptom, step } = clue;
  const quarry: Quarry = {
    symptom,
    form: step?.instruction.form,
    fault: failure.expected.fault?.kind,
  };
  const variants = failure.kind === 'mismatch' ? failure.variants : [];
  const alone =
    step && settingOf(testCase).length === 0
      ? new Windows(testCase, variants).alone(steps, step)
      : undefined;
  const single = instructionsOf(testCase).length === 1;
  const solo = alone ? { ...quarry, form: instructionsOf(alone)[0].form } : quarry;
  const [wrongAlone] =
    single && alone && solo.form === quarry.form
      ? [new Set(clue.lanes)]
      : await probe.lanes([alone], { ...solo, loose: true });
  const byItself = new Set(clue.lanes.filter((lane) => wrongAlone?.has(lane)));
  const inCompany = new Set(clue.lanes.filter((lane) => !byItself.has(lane)));
  return [
    ...(byItself.size > 0 ? await diagnoseSingle(probe, alone!, solo, byItself) : []),
    ...(inCompany.size > 0
      ? await diagnoseTogether(probe, testCase, { ...quarry, lanes: inCompany })
      : []),
  ];
}
