import type { Form } from '../../isa/form.js';
import { isValueSymptom, symptomsOf, type Clue, type Symptom } from './clues.js';
import { ALIASED, LANE_POSITIONS } from './conditions.js';
import { tiesOf } from './dependence.js';
import { settingOf } from './diagnose.js';
import { instructionsOf } from './edit.js';
import type { Impostor } from './impostor.js';
import type { Scene } from './isolate.js';
import { hasTraits } from './traits.js';
import { isAliased } from './variations.js';

/** A bug that has been found. */
export interface Bug {
  readonly signature: string;
  /** The forms that were seen to have it; none if it lies in loops, threads or undefined packets. */
  readonly forms: Set<Form>;
  /** What its forms have in common. */
  readonly traits: readonly string[];
  /** What the other instruction must be, in a bug that takes two. */
  readonly partners: readonly string[];
  readonly symptom: Symptom | undefined;
  readonly conditions: readonly string[];
  /** Those of its conditions that a failing case shows without an experiment. */
  readonly marks: readonly string[];
  /** The few words that it lies in, or the value that it needs; otherwise none. */
  readonly places: readonly string[];
  /** The id of the divergence that explains it. */
  readonly known: string | undefined;
}

/** What became of the clues that look alike. */
interface Entry {
  sightings: number;
  /** The sighting at which the next inquiry is due. */
  next: number;
  /** What the latest inquiry into one of them found. */
  bugs: readonly Bug[];
}

export interface Sighting {
  /** Whether to look into it. If not, `bugs` are the likely cause. */
  readonly due: boolean;
  readonly bugs: readonly Bug[];
  /** Records what an inquiry found. */
  settle(bugs: readonly Bug[]): void;
}

/** Of clues that look alike, the 1st, 3rd, 9th and so on get an inquiry. */
const BACKOFF = 3;
/** In a bug of no more forms than this, each new kind of clue is worth a look whatever that costs. */
const FEW_FORMS = 4;
/** Cases that may go to the clues which one bug could explain: at first, and for each such clue. */
const FIRST_CREDIT = 200;
const CREDIT_PER_CLUE = 0.25;

/** Where the wrong lanes lie: a bug in one position should not stand in for a bug in another. */
function spreadOf({ lanes }: Clue, vectorBytes: number, suspect: Bug | undefined): string {
  const words = new Set([...lanes.keys()].map((lane) => lane >> 2));
  if (suspect?.conditions.includes(LANE_POSITIONS) && words.size <= 4) return [...words].join();
  if (lanes.size > 4) return 'many';
  const [at] = [...lanes.keys()].map((lane) => lane % vectorBytes);
  return at < 4 ? 'first' : at >= vectorBytes - 4 ? 'last' : 'few';
}

export function marksOf(
  { testCase, steps }: Pick<Scene, 'testCase' | 'steps'>,
  { step }: Pick<Clue, 'step'>,
): string[] {
  const own = step
    ? [...tiesOf(steps, step), ...(isAliased(step.instruction) ? [ALIASED] : [])]
    : [];
  return [...own, ...settingOf(testCase)];
}

/**
 * Remembers what has been found, to decide which clues are worth an inquiry. A clue of a kind not
 * seen before always is. One that recurs is so ever more rarely, so a frequent bug costs little,
 * and another that looks the same still gets its turn. Clues that a known bug could
 * explain share an allowance, so that a slow simulator spends its time on the search.
 */
export class Ledger {
  readonly bugs = new Map<string, Bug>();
  /** The forms whose wrong answers the reference can predict. */
  readonly mimicked = new Map<Form, { bug: Bug; impostors: readonly Impostor[] }>();
  private readonly entries = new Map<string, Entry>();
  private readonly credit = new Map<string, number>();
  /** Bugs that were found behind a stray write, as a store to the wrong place is. */
  private readonly spilling = new Set<Bug>();

  private addCredit(account: string, amount: number): number {
    const credit = (this.credit.get(account) ?? FIRST_CREDIT) + amount;
    this.credit.set(account, credit);
    return credit;
  }

  /** A bug that could have caused the clue: in its own instruction, or else in another. */
  private suspect(
    { testCase, steps }: Scene,
    clue: Clue,
    marks: readonly string[],
  ): Bug | undefined {
    const { step, symptom, upstream } = clue;
    // A known divergence may stand in for a clue only if the clue itself looks the same.
    const bugs = [...this.bugs.values()].filter(({ known }) => !known);
    const present = instructionsOf(testCase).map(({ form }) => form);
    const isIn = (bug: Bug, forms: readonly Form[]): boolean =>
      forms.some((form) => bug.forms.has(form));
    const isMarked = (bug: Bug): boolean => bug.marks.every((mark) => marks.includes(mark));
    const spills = (bug: Bug): boolean => this.spilling.has(bug) && isIn(bug, present);
    if (!step)
      return bugs.find(
        (bug) =>
          (bug.symptom === symptom && isIn(bug, present)) ||
          (symptom === 'stray write' && spills(bug)),
      );
    const looksAlike = (bug: Bug): boolean =>
      bug.symptom === undefined ||
      bug.symptom === symptom ||
      [bug.symptom, symptom].every(isValueSymptom);
    const hasPartner = ({ partners }: Bug): boolean =>
      steps.some(
        (other) =>
          other !== step &&
          other.packetNumber <= step.packetNumber &&
          hasTraits(other.instruction.form, partners),
      ) || partners.length === 0;
    const feeding = upstream.map(({ instruction }) => instruction.form);
    // A stray store spoils only what goes through memory.
    const usesMemory = [step.instruction.form, ...feeding].some(({ memory }) => memory);
    const isAccess = ({ forms }: Bug): boolean => [...forms].every(({ memory }) => memory);
    return (
      bugs.find((bug) => isIn(bug, feeding)) ??
      bugs.find(
        (bug) =>
          isIn(bug, [step.instruction.form]) && isMarked(bug) && looksAlike(bug) && hasPartner(bug),
      ) ??
      bugs.find((bug) => spills(bug) && (usesMemory || !isAccess(bug))) ??
      bugs.find((bug) => bug.forms.size === 0 && bug.marks.length > 0 && isMarked(bug))
    );
  }

  /** Undefined if there is nothing to say that two clues are alike. */
  private keyOf(
    { testCase, failure }: Scene,
    clue: Clue,
    marks: readonly string[],
    suspect: Bug | undefined,
  ): string | undefined {
    const { step, symptom, lanes } = clue;
    if (testCase.undefinedBy) return `${symptom} ${testCase.undefinedBy}`;
    if (!step) return suspect && `like ${suspect.signature}`;
    return [
      step.instruction.form.index,
      testCase.vectorBytes,
      symptomsOf(lanes),
      isValueSymptom(symptom) ? spreadOf(clue, testCase.vectorBytes, suspect) : '',
      failure.expected.fault?.kind,
      marks,
      suspect?.signature,
    ].join();
  }

  /** Counts a clue. `cost` tells how many cases the engine has been asked about it. */
  sight(scene: Scene, clue: Clue, cost: () => number): Sighting {
    const marks = marksOf(scene, clue);
    const suspect = this.suspect(scene, clue, marks);
    const key = this.keyOf(scene, clue, marks, suspect);
    const entry = this.entries.get(key ?? '') ?? { sightings: 0, next: 1, bugs: [] };
    if (key) this.entries.set(key, entry);
    const isOwn = !clue.step || suspect?.forms.has(clue.step.instruction.form);
    const isFree = !suspect || (isOwn && suspect.forms.size <= FEW_FORMS && entry.sightings === 0);
    const account = `${suspect?.signature} ${isOwn}`;
    const affordable = isFree || this.addCredit(account, CREDIT_PER_CLUE) > 0;
    const spent = cost();
    return {
      due: ++entry.sightings >= entry.next && affordable,
      bugs: entry.bugs.length > 0 || !suspect ? entry.bugs : [suspect],
      settle: (bugs) => {
        Object.assign(entry, { bugs, next: BACKOFF * entry.sightings });
        if (clue.symptom === 'stray write' && bugs.length === 1) this.spilling.add(bugs[0]);
        if (!isFree) this.addCredit(account, spent - cost());
      },
    };
  }
}
