import type { Form } from '../../isa/form.js';
import { EXECUTABLE_FORMS } from '../../isa/forms.js';
import type { Instruction } from '../../isa/program.js';
import { P0 } from '../../isa/registers.js';
import type { Case } from '../../machine/case.js';
import { DEATHS } from '../../oracles/engine.js';
import { isValueSymptom } from './clues.js';
import { ALIASED, LANE_POSITIONS, MIXED_PREDICATE, MOST_RATIO } from './conditions.js';
import { tiesThatMatter, type Diagnosis } from './diagnose.js';
import { editState, instructionsOf, substitute } from './edit.js';
import type { Probe, Quarry } from './probe.js';
import { withEdges } from './redraw.js';
import { areTwins, bestClass, familyOf, hasTraits, nameOf, type FormClass } from './traits.js';
import { isAliased } from './variations.js';

// Finds which other forms share a bug, by giving them the input that shows it.

const STRANGERS_PER_UNIT = 4;
const EDGE_TURNS = [0, 1, 2, 3];
/** The later turns are spent only once some other form has failed. */
const SURE_TURNS = 1;
/** Traits that mark a helper which engines share between families. */
const HELPERS = [
  'saturating',
  'rounding',
  'predicated',
  'reads Q',
  'vector access',
  'scalar access',
];

type Accused = Diagnosis & { readonly culprit: Instruction };

const groupOf = ({ group }: Form): Form[] =>
  EXECUTABLE_FORMS.filter((form) => form.group === group);

/** Evenly spaced, so that all parts of a table have their share. */
const sample = <T>(items: readonly T[], count: number): T[] =>
  items.filter((_, n) => n % Math.ceil(items.length / count) === 0);

/** For a bug of position or of one value that lies in a word or two of its register, their numbers. */
export function wordsOf({ conditions, quarry, testCase, pin }: Diagnosis): number[] {
  const lanes = pin || conditions.includes(LANE_POSITIONS) ? [...quarry.lanes!] : [];
  const words = new Set(
    lanes
      .filter((lane) => lane >= 0 && lane < 2 * testCase.vectorBytes)
      .map((lane) => (lane % testCase.vectorBytes) >> 2),
  );
  return words.size <= 2 ? [...words] : [];
}

/** Puts other forms in the place of one instruction, and notes which fail. */
class Lineup {
  readonly fails = new Map<Form, boolean>();
  private readonly asked = new Set<Form>();
  private readonly ties: string;
  /** A bug of position or of one value must show in the same place, whatever the form's lane width. */
  private readonly sameWords: Set<number> | undefined;

  constructor(
    private readonly probe: Probe,
    private readonly diagnosis: Accused,
    private readonly replaced = diagnosis.culprit,
  ) {
    this.fails.set(replaced.form, true);
    this.asked.add(replaced.form);
    const { vectorBytes } = diagnosis.testCase;
    const words = wordsOf(diagnosis);
    const bytes = Array.from({ length: 2 * vectorBytes }, (_, at) => at);
    if (words.length > 0)
      this.sameWords = new Set(bytes.filter((at) => words.includes((at % vectorBytes) >> 2)));
    this.ties = tiesThatMatter(diagnosis.testCase, diagnosis.culprit).join();
  }

  private accusedForm(standIn: Form): Form {
    const { culprit } = this.diagnosis;
    return this.replaced === culprit ? standIn : culprit.form;
  }

  /** Undefined if the form cannot be tied to the rest as the bug needs. */
  private attemptWith(form: Form): Case | undefined {
    const { testCase, conditions, quarry } = this.diagnosis;
    const isSingle = instructionsOf(testCase).length === 1;
    // What a .tmp load fetches is never seen, and so cannot be wrong.
    if (this.accusedForm(form).unit === 'loadTmp' && isValueSymptom(quarry.symptom))
      return undefined;
    for (const half of [0, 1]) {
      const attempt = substitute(testCase, this.replaced, form, half);
      const culprit =
        attempt && instructionsOf(attempt).findLast((each) => each.form === this.accusedForm(form));
      if (!culprit || (conditions.includes(ALIASED) && !isAliased(culprit))) continue;
      if (culprit.extended !== this.diagnosis.culprit.extended && !quarry.fault) continue;
      if (conditions.includes(MIXED_PREDICATE)) return this.withSameGuard(attempt, culprit);
      if (isSingle || tiesThatMatter(attempt, culprit).join() === this.ties) return attempt;
    }
    return undefined;
  }

  /** It is the predicate's bits that are misread, whichever sense the form gives them. */
  private withSameGuard(attempt: Case, standIn: Instruction): Case | undefined {
    const { testCase, culprit } = this.diagnosis;
    const { guard } = standIn.form;
    if (!guard) return undefined;
    const value = testCase.initial.registers[0].scalars[P0 + culprit[culprit.form.guard!.field]];
    return editState(
      attempt,
      ({ registers: [own] }) => (own.scalars[P0 + standIn[guard.field]] = value),
    );
  }

  private quarryFor(form: Form): Quarry {
    const { quarry, symptom = quarry.symptom } = this.diagnosis;
    const loose = quarry.loose ?? (symptom === 'wrong value' || !this.diagnosis.symptom);
    const accused = quarry.form && this.accusedForm(form);
    return { ...quarry, symptom, loose, form: accused, lanes: this.sameWords, impostors: [] };
  }

  private async run(
    forms: readonly Form[],
    attempts: readonly (Case | undefined)[],
  ): Promise<void> {
    const { quarry, symptom } = this.diagnosis;
    // How many lanes saturate or round is a matter of the data.
    const most =
      symptom !== 'saturation' && symptom !== 'off by one'
        ? MOST_RATIO * (quarry.lanes?.size ?? Infinity)
        : Infinity;
    const results = await this.probe.lanes(attempts, (n) => this.quarryFor(forms[n]));
    results.forEach((lanes, n) => {
      if (lanes) this.fails.set(forms[n], lanes.size > 0 && lanes.size <= most);
    });
  }

  /** With `redraw`, a form that passes is also given its own edges, which the same data may miss. */
  async call(candidates: readonly Form[], redraw = false): Promise<void> {
    const forms = candidates.filter((form) => !this.asked.has(form));
    for (const form of forms) this.asked.add(form);
    const attempts = forms.map((form) => this.attemptWith(form));
    await this.run(forms, attempts);
    for (const turn of redraw ? EDGE_TURNS : []) {
      if (turn >= SURE_TURNS && this.failingAmong([...this.fails.keys()]) === 1) break;
      const again = attempts.map((attempt, n) =>
        this.fails.get(forms[n]) === false ? withEdges(attempt!, turn) : undefined,
      );
      await this.run(forms, again);
    }
  }

  /**
   * To take several bugs for one loses some, so two forms alone are one bug only if they are twins,
   * and without a control a form that passes counts for more than one that fails.
   */
  get kin(): Kin {
    const { form } = this.replaced;
    const unasked = groupOf(form).filter((other) => !this.asked.has(other));
    const { traits, failing } = bestClass(
      form,
      this.fails,
      unasked,
      this.diagnosis.quarry.control ? 1 : 2,
    );
    const oneBug = failing.length > 2 || (failing.length === 2 && areTwins(failing[0], failing[1]));
    return oneBug ? { subject: nameOf(traits, form), traits, failing } : onlyForm(form);
  }

  failingAmong(forms: readonly Form[]): number {
    return forms.filter((form) => this.fails.get(form)).length;
  }
}

export interface Kin extends FormClass {
  /** How a signature names them. */
  readonly subject: string;
}

export const onlyForm = (form: Form): Kin => ({
  subject: form.syntax,
  traits: [form.syntax],
  failing: [form],
});

/** Tries the family and the forms that may share a helper; then, if strangers fail too, all
 * forms. The `unfit` fail anyway, and so say nothing.
 */
export async function findKin(
  probe: Probe,
  diagnosis: Accused,
  unfit: ReadonlySet<Form>,
): Promise<Kin> {
  const { culprit, quarry, symptom, conditions } = diagnosis;
  const { form } = culprit;
  const lineup = new Lineup(probe, diagnosis);
  const group = groupOf(form).filter((other) => !unfit.has(other));
  const family = group.filter((other) => familyOf(other) === familyOf(form));
  // A death is dear, and loads and stores check their permissions apart.
  if (quarry.fault ?? DEATHS.some((death) => death === quarry.symptom)) {
    await lineup.call(family);
    const { kin } = lineup;
    const traits = [familyOf(form), ...kin.traits];
    return kin.failing.length > 1 ? { ...kin, traits, subject: nameOf(traits, form) } : kin;
  }
  const helpers = HELPERS.filter((trait) => hasTraits(form, [trait]));
  const byData =
    conditions.length === 0 && form.group === 'hvx' && !form.memory && symptom !== 'stray write';
  await lineup.call(family, byData);
  await lineup.call(
    group.filter((other) => helpers.some((trait) => hasTraits(other, [trait]))),
    byData && symptom !== 'wrong value',
  );
  const strangers = [...new Set(group.map(({ unit }) => unit))].flatMap((unit) =>
    sample(
      group.filter((other) => other.unit === unit && !other.memory && !family.includes(other)),
      STRANGERS_PER_UNIT,
    ),
  );
  await lineup.call(strangers);
  if (lineup.failingAmong(strangers) >= STRANGERS_PER_UNIT / 2) await lineup.call(group);
  return lineup.kin;
}

/** Whether most of a few forms, known to share a bug, fail on this input too. */
export async function failAlike(
  probe: Probe,
  diagnosis: Accused,
  forms: readonly Form[],
): Promise<boolean> {
  const lineup = new Lineup(probe, diagnosis);
  const few = sample(forms, 8).filter((form) => form !== diagnosis.culprit.form);
  await lineup.call(few);
  return 2 * lineup.failingAmong(few) > lineup.fails.size - 1;
}

/** For a bug of two instructions, the class that the other must be of; undefined if any will do. */
export async function findPartners(probe: Probe, diagnosis: Accused): Promise<Kin | undefined> {
  const partner = partnerIn(diagnosis);
  if (!partner || diagnosis.quarry.fault) return undefined;
  const lineup = new Lineup(probe, diagnosis, partner);
  const { form } = partner;
  await lineup.call(
    groupOf(form).filter((other) => form.memory !== undefined || other.index % 2 === 0),
  );
  const failing = lineup.failingAmong([...lineup.fails.keys()]);
  return 3 * failing >= 2 * lineup.fails.size ? undefined : lineup.kin;
}

export function partnerIn({ testCase, culprit }: Diagnosis): Instruction | undefined {
  const instructions = instructionsOf(testCase);
  return instructions.length === 2 ? instructions.find((each) => each !== culprit) : undefined;
}
