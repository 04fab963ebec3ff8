import type { Form } from '../../isa/form.js';
import { isValueSymptom, type Clue, type Symptom } from './clues.js';
import { ALIASED, isAliased } from './conditions.js';
import { tiesOf } from './dependence.js';
import { settingOf } from './diagnose.js';
import { instructionsOf } from './edit.js';
import type { Scene } from './isolate.js';

/** A bug that has been found. */
export interface Bug {
  readonly signature: string;
  readonly forms: Set<Form>;
  readonly symptom: Symptom | undefined;
  readonly conditions: readonly string[];
  /** It is in no form in particular, so it explains any clue that meets its conditions. */
  readonly blanket: boolean;
  /** Most of its lanes were wrong, so it will pass for every other kind of wrong value too. */
  readonly dense: boolean;
  /** The id of the divergence that explains it. */
  readonly known: string | undefined;
}

/** What became of the clues that look alike. */
export interface Entry {
  sightings: number;
  /** What the latest inquiry into one of them found. */
  bugs: readonly Bug[];
}

/** Where the wrong lanes lie: a bug in one position should not stand in for a bug in another. */
function spreadOf({ lanes }: Clue, vectorBytes: number): string {
  if (lanes.length > 2) return 'many';
  const at = lanes[0] % vectorBytes;
  return at < 4 ? 'first' : at >= vectorBytes - 4 ? 'last' : 'few';
}

/**
 * Remembers what has been found, to decide which clues are worth an inquiry. A clue of a kind not
 * seen before always is. Of one that recurs, only the 4th, 16th, 64th and so on are, so a frequent
 * bug costs little, and another that looks the same still gets its turn.
 */
export class Ledger {
  readonly bugs = new Map<string, Bug>();
  private readonly entries = new Map<string, Entry>();

  /** The bug in no particular form whose conditions are all among these. */
  blanketFor(traits: readonly string[]): Bug | undefined {
    return [...this.bugs.values()].find(
      ({ blanket, conditions }) => blanket && conditions.every((each) => traits.includes(each)),
    );
  }

  private bugIn(forms: readonly Form[], accept: (bug: Bug) => boolean): Bug | undefined {
    return [...this.bugs.values()].find(
      (bug) => accept(bug) && forms.some((form) => bug.forms.has(form)),
    );
  }

  /** A dense bug of this form, which would explain a wrong value of any kind. */
  denseBugIn(form: Form): Bug | undefined {
    return this.bugIn([form], ({ dense }) => dense);
  }

  private keyOf({ testCase, steps, failure }: Scene, clue: Clue): string {
    const { step, symptom } = clue;
    if (testCase.undefinedBy) return `${symptom} ${testCase.undefinedBy}`;
    const traits = step
      ? [...tiesOf(steps, step), ...(isAliased(step.instruction) ? [ALIASED] : [])]
      : [];
    // A known divergence may stand in for a clue only if the clue itself looks the same.
    const unknown = (bug: Bug | undefined): Bug | undefined =>
      bug?.known === undefined ? bug : undefined;
    const suspects = step
      ? clue.upstream.map(({ instruction }) => instruction)
      : instructionsOf(testCase);
    const likely =
      unknown(this.blanketFor([...traits, ...settingOf(testCase)])) ??
      this.bugIn(
        suspects.map(({ form }) => form),
        (bug) => !bug.known && (step ? true : bug.symptom === symptom),
      );
    if (likely) return `like ${likely.signature}`;
    // With no instruction to go by, nothing says that two clues are alike.
    if (!step) return '';
    const spread = isValueSymptom(symptom) ? spreadOf(clue, testCase.vectorBytes) : '';
    return [
      step.instruction.form.index,
      testCase.vectorBytes,
      symptom,
      spread,
      failure.expected.fault?.kind,
      ...traits,
    ].join();
  }

  /** Counts a clue. `due` says whether to look into it. */
  sight(scene: Scene, clue: Clue): { entry: Entry; due: boolean } {
    const key = this.keyOf(scene, clue);
    const entry = this.entries.get(key) ?? { sightings: 0, bugs: [] };
    if (key) this.entries.set(key, entry);
    const count = ++entry.sightings;
    const isPowerOfFour = (count & (count - 1)) === 0 && (count & 0x55555555) !== 0;
    return { entry, due: isPowerOfFour || entry.bugs.length === 0 };
  }
}
