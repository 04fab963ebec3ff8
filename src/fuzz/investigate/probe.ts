import type { Form } from '../../isa/form.js';
import type { Case } from '../../machine/case.js';
import { isFailure, Judge, type Verdict } from '../verdict.js';
import {
  gatherEvidence,
  isValueSymptom,
  keepLanes,
  type Symptom,
  type WrongLane,
  type WrongLanes,
} from './clues.js';
import { notMimicked, type Impostor } from './impostor.js';

/** Each hang costs a whole timeout, so one inquiry may cause only this many. */
const MOST_HANGS = 4;

/** The bug that an inquiry is on. An attempt that fails in another way does not count. */
export interface Quarry {
  readonly symptom: Symptom;
  /** The form whose result is wrong, if the symptom names one. */
  readonly form?: Form;
  /** Any kind of wrong value will do; with `any`, so will every other symptom. */
  readonly loose?: boolean | 'any';
  /** At least one of these lanes must stay wrong. */
  readonly lanes?: ReadonlySet<number>;
  /** And with the answer that it has here. */
  readonly answers?: WrongLanes;
  /** The kind of fault that the reference ends the case with, if any. */
  readonly fault: string | undefined;
  /**
   * The same case without what the bug needs. A lane counts only if the engine's answer changes
   * with that, which tells the bug from another that makes the same lane wrong regardless.
   */
  readonly control?: (testCase: Case, form: Form | undefined) => Case | undefined;
  /** The control moves each lane to the place that it has when XORed with this. */
  readonly flip?: number;
  /** What a known bug of the form does. Lanes that it accounts for do not count. */
  readonly impostors?: readonly Impostor[];
}

/** The lanes in which a verdict shows the quarry, its control aside; empty if it does not. */
export function lanesShowing(quarry: Quarry, testCase: Case, verdict: Verdict): WrongLanes {
  if (!isFailure(verdict) || verdict.expected.fault?.kind !== quarry.fault) return new Map();
  const { loose, form, impostors = [] } = quarry;
  const alike = ({ symptom, astray, atLimit }: WrongLane): boolean =>
    symptom === quarry.symptom ||
    (astray === true && quarry.symptom === 'stray write') ||
    (atLimit === true && quarry.symptom === 'saturation') ||
    loose === 'any' ||
    (loose === true && isValueSymptom(symptom) && isValueSymptom(quarry.symptom));
  const lanes = gatherEvidence(testCase, verdict)
    .clues.filter(({ step }) => !form || step?.instruction.form === form)
    .flatMap((clue) => [...clue.lanes])
    .filter(([lane, wrong]) => alike(wrong) && (quarry.lanes?.has(lane) ?? true))
    .filter(([lane, { actual }]) => !quarry.answers || quarry.answers.get(lane)?.actual === actual);
  return notMimicked(new Map(lanes), testCase, impostors);
}

/** The lanes of `wrong` for which `other` has another answer. */
export const answeredOtherwise = (
  wrong: WrongLanes,
  other: WrongLanes | undefined,
  flip = 0,
): WrongLanes => keepLanes(wrong, (lane, { actual }) => other?.get(lane ^ flip)?.actual !== actual);

/** Asks the engine about variations of a failing case, a batch at a time. */
export class Probe {
  /** How many cases it has put to the engine. */
  asked = 0;
  private hangs = 0;

  constructor(readonly judge: Judge) {}

  /** Restores its patience with hangs, for a new inquiry. */
  afresh(): this {
    this.hangs = 0;
    return this;
  }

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
    this.asked += asked.length;
    const verdicts = await this.judge.check(asked);
    this.hangs += verdicts.filter(({ kind }) => kind === 'hang').length;
    return attempts.map((attempt) => (attempt && verdicts.shift()) ?? skipped);
  }

  /**
   * For each attempt the lanes that show its quarry. Undefined if it tells nothing: the engine gave
   * no verdict, or the reference no longer ends as it did.
   */
  async lanes(
    attempts: readonly (Case | undefined)[],
    quarry: Quarry | ((n: number) => Quarry),
  ): Promise<(WrongLanes | undefined)[]> {
    const quarries = attempts.map((_, n) => (typeof quarry === 'function' ? quarry(n) : quarry));
    const mayHang = quarries[0]?.symptom === 'hang';
    const results = (await this.verdicts(attempts, mayHang)).map((verdict, n) => {
      const [attempt, own] = [attempts[n]!, quarries[n]];
      if (verdict.kind === 'unsupported') return undefined;
      const lanes = lanesShowing(own, attempt, verdict);
      const mayDiffer = lanes.size === 0 && (own.fault ?? attempt.initial.memory.pages.size);
      return mayDiffer && Judge.expect(attempt).fault?.kind !== own.fault ? undefined : lanes;
    });
    const controls = quarries.map(({ control, form }, n) =>
      results[n]?.size && !mayHang ? control?.(attempts[n]!, form) : undefined,
    );
    if (!controls.some(Boolean)) return results;
    const answers = await this.lanes(controls, (n) => {
      const { symptom, fault, loose } = quarries[n];
      return { symptom, fault, loose: loose ?? true };
    });
    return results.map(
      (lanes, n) => lanes && answeredOtherwise(lanes, answers[n], quarries[n].flip),
    );
  }

  async shows(attempts: readonly (Case | undefined)[], quarry: Quarry): Promise<boolean[]> {
    return (await this.lanes(attempts, quarry)).map((lanes) => Boolean(lanes?.size));
  }
}
