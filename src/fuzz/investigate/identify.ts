import { divergenceFor, type Divergence } from '../../corpus/known.js';
import type { Form } from '../../isa/form.js';
import { traceCase } from '../trace.js';
import { isValueSymptom } from './clues.js';
import type { Diagnosis } from './diagnose.js';
import { instructionsOf } from './edit.js';
import { marksOf, type Bug, type Ledger } from './ledger.js';
import type { Probe } from './probe.js';
import { findImpostors } from './profile.js';
import { Shrinker } from './shrink.js';
import {
  failAlike,
  findKin,
  findPartners,
  onlyForm,
  partnerIn,
  wordsOf,
  type Kin,
} from './siblings.js';
import { ANY_INSTRUCTION, hasTraits } from './traits.js';

const SECOND_CAUSE = 'a second cause';
/** A bug in more forms than this is taken to lie in code that they share. */
const MOST_TWINS = 2;
const NO_KIN: Kin = { subject: ANY_INSTRUCTION, traits: [], failing: [] };

export interface Identified {
  readonly bug: Bug;
  readonly isNew: boolean;
}

function visibleConditions({ testCase, culprit, conditions }: Diagnosis): string[] {
  if (!culprit) return [...conditions];
  const { steps } = traceCase(testCase, { maxPackets: instructionsOf(testCase).length });
  const step = steps.find(({ instruction }) => instruction === culprit);
  return marksOf({ testCase, steps }, { step }).filter((mark) => conditions.includes(mark));
}

/** Words count from both ends, so that the last word is the same at either vector size. */
const placesOf = (diagnosis: Diagnosis): string[] =>
  diagnosis.pin
    ? [diagnosis.pin]
    : wordsOf(diagnosis).flatMap((word) =>
        [word, word - diagnosis.testCase.vectorBytes / 4].map(String),
      );

/** Decides whether a diagnosis is of a bug in the ledger, and names and enters it if not. */
export class Identifier {
  /** `known` is a divergence that explains everything, and then serves as the signature. */
  constructor(
    private readonly ledger: Ledger,
    private readonly divergences: readonly Divergence[],
    private readonly known?: string,
  ) {}

  /** The bug that is already known to do just this. */
  recognize(found: Diagnosis): Bug | undefined {
    const form = found.culprit?.form;
    return this.alike(this.refined(found)).find(({ forms }) =>
      form ? forms.has(form) : forms.size === 0,
    );
  }

  async identify(probe: Probe, found: Diagnosis): Promise<Identified> {
    const seen = this.recognize(found);
    if (seen) return { bug: seen, isNew: false };
    const diagnosis = this.refined(found);
    const form = diagnosis.culprit?.form;
    if (!form) return this.enter(diagnosis, NO_KIN);
    if (diagnosis.quarry.symptom === 'hang') return this.enter(diagnosis, onlyForm(form));
    const testCase = await new Shrinker(
      probe,
      diagnosis.quarry,
      diagnosis.testCase,
    ).simplifyOperands();
    const position = instructionsOf(diagnosis.testCase).indexOf(diagnosis.culprit);
    const accused = { ...diagnosis, testCase, culprit: instructionsOf(testCase)[position] };
    for (const bug of this.alike(diagnosis).filter(({ traits }) => hasTraits(form, traits))) {
      if (await failAlike(probe, accused, [...bug.forms])) return extended(bug, [form]);
    }
    const kin = await findKin(probe, accused, this.formsThatFailAnyway(diagnosis));
    const isShared = kin.failing.length > MOST_TWINS;
    const overlapping = this.alike(diagnosis).find(
      ({ forms }) =>
        forms.size > MOST_TWINS &&
        2 * kin.failing.filter((each) => forms.has(each)).length >=
          Math.min(forms.size, kin.failing.length),
    );
    if (isShared && overlapping && diagnosis.quarry.control)
      return extended(overlapping, kin.failing);
    const identified = this.enter(
      diagnosis,
      kin,
      isShared ? await findPartners(probe, accused) : undefined,
    );
    if (identified.isNew) await this.learnAnswers(probe, diagnosis, identified.bug);
    return identified;
  }

  /** For a failure that cannot be had again. */
  flaky(kind: string): Identified {
    return this.remember(`flaky | ${kind}`, {
      forms: new Set(),
      traits: [],
      partners: [],
      symptom: undefined,
      conditions: [],
      marks: [],
      places: [],
    });
  }

  private refined(diagnosis: Diagnosis): Diagnosis {
    const { symptom, quarry, conditions, culprit } = diagnosis;
    // A missing check of alignment is another bug than a missing check of permission.
    if (symptom && !isValueSymptom(symptom) && quarry.fault)
      return { ...diagnosis, conditions: [...conditions, `${quarry.fault} access`] };
    const places = placesOf(diagnosis);
    const isElsewhere = (bug: Bug): boolean =>
      bug.places.length > 0 &&
      places.length > 0 &&
      !places.some((place) => bug.places.includes(place));
    const isExcused = (bug: Bug): boolean =>
      Boolean(quarry.impostors?.length) && this.ledger.mimicked.get(culprit!.form)?.bug === bug;
    const rivals = this.alike(diagnosis).filter(({ forms }) => culprit && forms.has(culprit.form));
    return rivals.length > 0 && rivals.every((bug) => isExcused(bug) || isElsewhere(bug))
      ? { ...diagnosis, conditions: [...conditions, SECOND_CAUSE] }
      : diagnosis;
  }

  /** The bugs that differ from the diagnosis at most in their forms. */
  private alike(diagnosis: Diagnosis): Bug[] {
    const partner = partnerIn(diagnosis)?.form;
    return [...this.ledger.bugs.values()].filter(
      ({ symptom, conditions, partners, forms }) =>
        !(diagnosis.spares && forms.has(diagnosis.spares)) &&
        symptom === diagnosis.symptom &&
        conditions.join() === diagnosis.conditions.join() &&
        (!partner || hasTraits(partner, partners)),
    );
  }

  /** Without a control, a form with another bug in its values cannot show whether it has this one. */
  private formsThatFailAnyway(diagnosis: Diagnosis): Set<Form> {
    const { quarry, culprit } = diagnosis;
    if (quarry.control || !isValueSymptom(quarry.symptom)) return new Set();
    const others = [...this.ledger.bugs.values()].filter(
      (bug) => bug.symptom && isValueSymptom(bug.symptom) && !bug.forms.has(culprit!.form),
    );
    return new Set(others.flatMap(({ forms }) => [...forms]));
  }

  private async learnAnswers(probe: Probe, diagnosis: Diagnosis, bug: Bug): Promise<void> {
    const { testCase, quarry, conditions, symptom } = diagnosis;
    const { form } = quarry;
    if (!form || conditions.length > 0 || !symptom || !isValueSymptom(symptom)) return;
    if (form.group !== 'hvx' || this.ledger.mimicked.has(form) || bug.known) return;
    const impostors = await findImpostors(probe, testCase, quarry);
    if (impostors.length > 0) this.ledger.mimicked.set(form, { bug, impostors });
  }

  private enter(diagnosis: Diagnosis, kin: Kin, partners?: Kin): Identified {
    const { symptom, conditions } = diagnosis;
    const words = [kin.subject, symptom, ...conditions, partners && `with ${partners.subject}`];
    return this.remember(this.known ?? words.filter(Boolean).join(' | '), {
      forms: new Set(kin.failing),
      traits: kin.traits,
      partners: partners?.traits ?? [],
      symptom,
      conditions,
      marks: visibleConditions(diagnosis),
      places: placesOf(diagnosis),
    });
  }

  private remember(signature: string, facts: Omit<Bug, 'signature' | 'known'>): Identified {
    const old = this.ledger.bugs.get(signature);
    if (old) return extended(old, facts.forms);
    const known = this.known ?? divergenceFor(this.divergences, signature)?.id;
    const bug = { signature, known, ...facts };
    this.ledger.bugs.set(signature, bug);
    return { bug, isNew: true };
  }
}

function extended(bug: Bug, forms: Iterable<Form>): Identified {
  for (const form of forms) bug.forms.add(form);
  return { bug, isNew: false };
}
