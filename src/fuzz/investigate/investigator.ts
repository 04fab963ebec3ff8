import { FINDING_FORMAT, findingId, type Finding } from '../../corpus/finding.js';
import { divergenceFor } from '../../corpus/known.js';
import type { Form } from '../../isa/form.js';
import { caseToJson, resultToJson } from '../../machine/case-json.js';
import type { Case } from '../../machine/case.js';
import { isFailure, Judge, type Failure } from '../verdict.js';
import { isValueSymptom, type Clue } from './clues.js';
import { describeFailure } from './describe.js';
import { diagnose, type Diagnosis } from './diagnose.js';
import { instructionsOf } from './edit.js';
import { echoOf, Isolator, sceneOf, type Scene } from './isolate.js';
import { Ledger, type Bug } from './ledger.js';
import { lanesShowing, Probe } from './probe.js';
import { Shrinker } from './shrink.js';
import { ANY_INSTRUCTION, findKin, type Kin } from './siblings.js';

/** How often a case is run again to see whether its failure repeats. */
const REPEATS = 3;

export interface Origin {
  readonly seed?: number;
  readonly index?: number;
}

/** A failure under inquiry, as the campaign met it. */
interface Complaint {
  readonly scene: Scene;
  readonly origin: Origin;
}

const signatureOf = (
  subject: string,
  { symptom, conditions }: Pick<Diagnosis, 'symptom' | 'conditions'>,
): string => [subject, ...(symptom ? [symptom] : []), ...conditions].join(' | ');

/** A missing check of alignment is another bug than a missing check of permission. */
function withFaultKind(diagnosis: Diagnosis): Diagnosis {
  const { symptom, quarry, conditions } = diagnosis;
  const aboutFault = symptom !== undefined && !isValueSymptom(symptom) && quarry.fault;
  return aboutFault
    ? { ...diagnosis, conditions: [...conditions, `${quarry.fault} access`] }
    : diagnosis;
}

/** Turns the failing cases of one engine into findings, one for each bug. */
export class Investigator {
  private readonly ledger = new Ledger();

  /** `report` gets each bug once. `known` is a divergence that explains all that this is given, and then serves as the signature. */
  constructor(
    private readonly judge: Judge,
    private readonly report: (finding: Finding) => void | Promise<void>,
    private readonly known?: string,
  ) {}

  get bugs(): Iterable<Bug> {
    return this.ledger.bugs.values();
  }

  /** The bugs that a failure is put down to; never none. */
  async investigate(testCase: Case, failure: Failure, origin: Origin = {}): Promise<Bug[]> {
    const complaint = { scene: sceneOf(testCase, failure), origin };
    const bugs = new Set<Bug>();
    let isolator: Isolator | undefined;
    for (const clue of complaint.scene.clues) {
      const { entry, due } = this.ledger.sight(complaint.scene, clue);
      let found = entry.bugs;
      if (due && testCase.undefinedBy)
        found = entry.bugs = await this.examineWhole(complaint, clue);
      else if (due) {
        const isolated = await (isolator ??= new Isolator(
          new Probe(this.judge),
          complaint.scene,
        )).isolate(clue);
        if (isolated)
          found = entry.bugs = await this.examine(complaint, isolated, echoOf(isolated, clue)!);
        else {
          // Blame can land on an innocent instruction, and that says nothing about the next time.
          found = await this.examineOthers(complaint, isolator);
          if (found.length === 0) found = entry.bugs = await this.examineWhole(complaint, clue);
        }
      }
      for (const bug of found) bugs.add(bug);
    }
    return [...bugs];
  }

  /** Whatever else is wrong with single packets of the case. */
  private async examineOthers(complaint: Complaint, isolator: Isolator): Promise<Bug[]> {
    const bugs: Bug[] = [];
    for (const { scene } of await isolator.failingPackets()) {
      for (const clue of scene.clues) {
        const { entry, due } = this.ledger.sight(scene, clue);
        if (due) entry.bugs = await this.examine(complaint, scene, clue);
        bugs.push(...entry.bugs);
      }
    }
    return bugs;
  }

  /** No part of the case shows the clue: it needs the whole, or it does not repeat. */
  private async examineWhole(complaint: Complaint, clue: Clue): Promise<Bug[]> {
    const { testCase, failure } = complaint.scene;
    const [again] = failure.kind === 'hang' ? [failure] : await this.judge.check([testCase]);
    if (again.kind === failure.kind) return this.examine(complaint, complaint.scene, clue);
    const bug = this.remember(`flaky | ${failure.kind}`, [], { conditions: [] });
    if (bug.isNew) await this.report(this.findingOf(complaint, bug, testCase, failure, true));
    return [bug];
  }

  private async examine(complaint: Complaint, scene: Scene, clue: Clue): Promise<Bug[]> {
    const probe = new Probe(this.judge);
    const bugs: Bug[] = [];
    for (const found of await diagnose(probe, scene.testCase, scene.failure, scene, clue)) {
      const diagnosis = withFaultKind(found);
      bugs.push(this.recognize(diagnosis) ?? (await this.register(complaint, probe, diagnosis)));
    }
    return bugs;
  }

  private recognize({ culprit, symptom, conditions }: Diagnosis): Bug | undefined {
    const { ledger } = this;
    const form = culprit?.form;
    const alike = (bug: Bug): boolean =>
      bug.symptom === symptom && bug.conditions.join() === conditions.join();
    const exact = [...ledger.bugs.values()].find(
      (bug) => alike(bug) && (bug.blanket || (form && bug.forms.has(form))),
    );
    const byChance =
      form && conditions.length === 0 && symptom && isValueSymptom(symptom)
        ? ledger.denseBugIn(form)
        : undefined;
    return exact ?? (byChance?.known ? undefined : byChance);
  }

  private remember(
    signature: string,
    forms: readonly Form[],
    traits: Partial<Bug> & Pick<Bug, 'conditions'>,
  ): Bug & { isNew: boolean } {
    const old = this.ledger.bugs.get(signature);
    for (const form of forms) old?.forms.add(form);
    if (old) return { ...old, isNew: false };
    const known = this.known ?? divergenceFor(this.judge.divergences, signature)?.id;
    const bug = {
      signature,
      forms: new Set(forms),
      symptom: undefined,
      blanket: false,
      dense: false,
      known,
      ...traits,
    };
    this.ledger.bugs.set(signature, bug);
    return { ...bug, isNew: true };
  }

  private async kinOf(probe: Probe, { testCase, quarry, culprit }: Diagnosis): Promise<Kin> {
    if (!culprit) return { subject: ANY_INSTRUCTION, forms: [] };
    if (quarry.symptom === 'hang') return { subject: culprit.form.syntax, forms: [culprit.form] };
    return findKin(probe, testCase, culprit, quarry);
  }

  private async register(complaint: Complaint, probe: Probe, diagnosis: Diagnosis): Promise<Bug> {
    const { testCase, quarry, symptom, conditions } = diagnosis;
    const { subject, forms } = await this.kinOf(probe, diagnosis);
    const bug = this.remember(this.known ?? signatureOf(subject, diagnosis), forms, {
      symptom,
      conditions,
      blanket: subject === ANY_INSTRUCTION && conditions.length > 0,
      dense:
        symptom === 'wrong value' &&
        conditions.length === 0 &&
        (quarry.lanes?.size ?? 0) >= testCase.vectorBytes / 8,
    });
    if (!bug.isNew) return bug;
    const smallest = await new Shrinker(probe, quarry, testCase).shrinkData();
    const verdicts = await this.judge.check(
      new Array<Case>(quarry.symptom === 'hang' ? 1 : REPEATS).fill(smallest),
    );
    const showing = verdicts
      .filter(isFailure)
      .filter((verdict) => lanesShowing(quarry, smallest, verdict).size > 0);
    const { scene } = complaint;
    const flaky = showing.length < verdicts.length;
    await this.report(
      showing.length > 0
        ? this.findingOf(complaint, bug, smallest, showing[0], flaky)
        : this.findingOf(complaint, bug, scene.testCase, scene.failure, true),
    );
    return bug;
  }

  private findingOf(
    { scene, origin }: Complaint,
    bug: Bug,
    testCase: Case,
    failure: Failure,
    flaky: boolean,
  ): Finding {
    const { name, version } = this.judge.engine.info;
    const forms =
      bug.forms.size > 0 ? [...bug.forms] : instructionsOf(testCase).map(({ form }) => form);
    return {
      ...caseToJson(testCase, testCase.undefinedBy ? undefined : Judge.expect(testCase)),
      finding: {
        format: FINDING_FORMAT,
        id: findingId(name, bug.signature),
        kind: failure.kind,
        signature: bug.signature,
        summary: describeFailure(testCase, failure),
        forms: [...new Set(forms.map(({ syntax }) => syntax))].sort(),
        flaky,
        known: bug.known,
        engine: { name, version },
        ...origin,
        answer: failure.kind === 'mismatch' ? resultToJson(testCase, failure.actual) : undefined,
        original: caseToJson(scene.testCase),
      },
    };
  }
}
