import { FINDING_FORMAT, findingId, type Finding } from '../../corpus/finding.js';
import { caseToJson, resultToJson } from '../../machine/case-json.js';
import type { Case } from '../../machine/case.js';
import { isFailure, Judge, type Failure } from '../verdict.js';
import { isValueSymptom, type Clue } from './clues.js';
import { describeFailure } from './describe.js';
import { Diagnostician, type Diagnosis } from './diagnose.js';
import { instructionsOf } from './edit.js';
import { Identifier } from './identify.js';
import { notMimicked } from './impostor.js';
import { echoOf, Isolator, sceneOf, type Scene } from './isolate.js';
import { Ledger, type Bug } from './ledger.js';
import { lanesShowing, Probe } from './probe.js';
import { minimize } from './minimize.js';
import { Windows } from './window.js';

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
  readonly probe: Probe;
}

/** On an engine that fails at random, experiments point anywhere, and each would be a new bug. */
async function repeats(probe: Probe, { testCase, quarry }: Diagnosis): Promise<boolean> {
  if (quarry.symptom === 'hang') return true;
  const again = new Array<Case>(REPEATS).fill(testCase);
  return (await probe.shows(again, { ...quarry, control: undefined })).every(Boolean);
}

/** Turns the failing cases of one engine into findings, one for each bug. */
export class Investigator {
  private readonly ledger = new Ledger();
  private readonly identifier: Identifier;

  /** `report` gets each bug once. `known` is a divergence that explains all that this is given, and then serves as the signature. */
  constructor(
    private readonly judge: Judge,
    private readonly report: (finding: Finding) => void | Promise<void>,
    known?: string,
  ) {
    this.identifier = new Identifier(this.ledger, judge.divergences, known);
  }

  get bugs(): Iterable<Bug> {
    return this.ledger.bugs.values();
  }

  /** The bugs that a failure is put down to; never none. */
  async investigate(testCase: Case, failure: Failure, origin: Origin = {}): Promise<Bug[]> {
    const scene = sceneOf(testCase, failure);
    const complaint = { scene, origin, probe: new Probe(this.judge) };
    let isolator: Isolator | undefined;
    const bugs = await this.follow(complaint, scene, async (clue) => {
      if (testCase.undefinedBy) return this.examineWhole(complaint, clue);
      isolator ??= new Isolator(complaint.probe, scene);
      const isolated = await isolator.isolate(clue);
      if (isolated) return this.examine(complaint, isolated, echoOf(isolated, clue)!);
      // Blame can land on an innocent instruction.
      const others = await this.examineOthers(complaint, isolator);
      return others.length > 0 ? others : this.examineWhole(complaint, clue);
    });
    return [...new Set(bugs)];
  }

  /** Has each clue of a scene looked into, unless it is explained or its like has been lately. */
  private async follow(
    { probe }: Complaint,
    scene: Scene,
    inquire: (clue: Clue) => Promise<Bug[]>,
  ): Promise<Bug[]> {
    const bugs: Bug[] = [];
    for (const whole of scene.clues) {
      const { clue, mimicked } = this.unexplained(scene, whole);
      if (mimicked) bugs.push(mimicked);
      if (clue.lanes.size === 0) continue;
      const sighting = this.ledger.sight(scene, clue, () => probe.asked);
      const found = sighting.due ? await inquire(clue) : sighting.bugs;
      if (sighting.due) sighting.settle(found);
      bugs.push(...found);
    }
    return bugs;
  }

  /** The clue without the lanes that a known bug is sure to have got wrong, and that bug. */
  private unexplained({ testCase, steps }: Scene, clue: Clue): { clue: Clue; mimicked?: Bug } {
    const { step, symptom } = clue;
    const model =
      step && isValueSymptom(symptom) && this.ledger.mimicked.get(step.instruction.form);
    const alone = model && new Windows(testCase, []).alone(steps, step);
    if (!alone) return { clue };
    const lanes = notMimicked(clue.lanes, alone, model.impostors);
    return {
      clue: { ...clue, lanes },
      mimicked: lanes.size < clue.lanes.size ? model.bug : undefined,
    };
  }

  /** Whatever else is wrong with single packets of the case. */
  private async examineOthers(complaint: Complaint, isolator: Isolator): Promise<Bug[]> {
    const bugs: Bug[] = [];
    for (const { scene } of await isolator.failingPackets())
      bugs.push(
        ...(await this.follow(complaint, scene, (clue) => this.examine(complaint, scene, clue))),
      );
    return bugs;
  }

  /** No part of the case shows the clue: it needs the whole, or it does not repeat. */
  private async examineWhole(complaint: Complaint, clue: Clue): Promise<Bug[]> {
    const { testCase, failure } = complaint.scene;
    const [again] = failure.kind === 'hang' ? [failure] : await this.judge.check([testCase]);
    return again.kind === failure.kind
      ? this.examine(complaint, complaint.scene, clue)
      : [await this.reportFlaky(complaint)];
  }

  private async reportFlaky(complaint: Complaint): Promise<Bug> {
    const { testCase, failure } = complaint.scene;
    const { bug, isNew } = this.identifier.flaky(failure.kind);
    if (isNew) await this.report(this.findingOf(complaint, bug, testCase, failure, true));
    return bug;
  }

  private async examine(complaint: Complaint, scene: Scene, clue: Clue): Promise<Bug[]> {
    const probe = complaint.probe.afresh();
    const { mimicked } = this.ledger;
    const diagnostician = new Diagnostician(probe, (form) => mimicked.get(form)?.impostors ?? []);
    const diagnoses = await diagnostician.diagnose(scene, clue);
    const bugs = diagnostician.explained.map((form) => mimicked.get(form)!.bug);
    for (const diagnosis of diagnoses) {
      if (!this.identifier.recognize(diagnosis) && !(await repeats(probe, diagnosis))) continue;
      const { bug, isNew } = await this.identifier.identify(probe, diagnosis);
      if (isNew) await this.reportBug(complaint, diagnosis, bug);
      bugs.push(bug);
    }
    return bugs.length > 0 ? bugs : [await this.reportFlaky(complaint)];
  }

  private async reportBug(complaint: Complaint, diagnosis: Diagnosis, bug: Bug): Promise<void> {
    const { quarry } = diagnosis;
    const smallest = await minimize(complaint.probe, diagnosis);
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
