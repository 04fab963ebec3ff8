import type { Form } from '../../isa/form.js';
import type { Case } from '../../machine/case.js';
import { isFailure, type Judge, type Verdict } from '../verdict.js';
import { gatherEvidence, isValueSymptom, type Symptom } from './clues.js';

/** Each hang costs a whole timeout, so one inquiry may cause only this many. */
const MOST_HANGS = 4;

/** The bug that an inquiry is on. An attempt that fails in another way does not count. */
export interface Quarry {
  readonly symptom: Symptom;
  /** The form whose result is wrong, if the symptom names one. */
  readonly form?: Form;
  /** Any kind of wrong value will do. */
  readonly loose?: boolean;
  /** At least one of these lanes must stay wrong. */
  readonly lanes?: ReadonlySet<number>;
  /** The kind of fault that the reference ends the case with, if any. */
  readonly fault: string | undefined;
}

/** The lanes in which a verdict shows the quarry; empty if it does not. */
export function lanesShowing(quarry: Quarry, testCase: Case, verdict: Verdict): Set<number> {
  if (!isFailure(verdict) || verdict.expected.fault?.kind !== quarry.fault) return new Set();
  const alike = (symptom: Symptom): boolean =>
    symptom === quarry.symptom ||
    (quarry.loose === true && isValueSymptom(symptom) && isValueSymptom(quarry.symptom));
  const clues = gatherEvidence(testCase, verdict).clues.filter(
    ({ symptom, step }) =>
      alike(symptom) && (!quarry.form || step?.instruction.form === quarry.form),
  );
  return new Set(
    clues.flatMap(({ lanes }) => lanes).filter((lane) => quarry.lanes?.has(lane) ?? true),
  );
}

/** Asks the engine about variations of a failing case, a batch at a time. */
export class Probe {
  private hangs = 0;

  constructor(readonly judge: Judge) {}

  /** An attempt that is undefined, or that patience no longer allows, is `unsupported`. */
  async verdicts(attempts: readonly (Case | undefined)[], mayHang = false): Promise<Verdict[]> {
    const skipped: Verdict = { kind: 'unsupported', reason: 'not tried' };
    if (mayHang && attempts.length > 1) {
      const verdicts: Verdict[] = [];
      for (const attempt of attempts) verdicts.push(...(await this.verdicts([attempt], true)));
      return verdicts;
    }
    const asked =
      mayHang && this.hangs >= MOST_HANGS
        ? []
        : attempts.filter((attempt) => attempt !== undefined);
    const verdicts = await this.judge.check(asked);
    this.hangs += verdicts.filter(({ kind }) => kind === 'hang').length;
    return attempts.map((attempt) => (attempt && verdicts.shift()) ?? skipped);
  }

  /** For each attempt the lanes that show its quarry, or undefined if the engine gave no verdict. */
  async lanes(
    attempts: readonly (Case | undefined)[],
    quarry: Quarry | ((n: number) => Quarry),
  ): Promise<(Set<number> | undefined)[]> {
    const quarryOf = typeof quarry === 'function' ? quarry : (): Quarry => quarry;
    const verdicts = await this.verdicts(
      attempts,
      attempts.length > 0 && quarryOf(0).symptom === 'hang',
    );
    return verdicts.map((verdict, n) =>
      verdict.kind === 'unsupported' ? undefined : lanesShowing(quarryOf(n), attempts[n]!, verdict),
    );
  }

  async shows(attempts: readonly (Case | undefined)[], quarry: Quarry): Promise<boolean[]> {
    return (await this.lanes(attempts, quarry)).map((lanes) => Boolean(lanes?.size));
  }
}
