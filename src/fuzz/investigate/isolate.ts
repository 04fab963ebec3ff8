import type { Case } from '../../machine/case.js';
import { isFailure, type Failure } from '../verdict.js';
import { gatherEvidence, isValueSymptom, type Clue, type Evidence } from './clues.js';
import type { Probe } from './probe.js';
import { Windows } from './window.js';

/** A failing case with its clues. */
export interface Scene extends Evidence {
  readonly testCase: Case;
  readonly failure: Failure;
}

export const sceneOf = (testCase: Case, failure: Failure): Scene => ({
  testCase,
  failure,
  ...gatherEvidence(testCase, failure),
});

/** The clue in a scene that stands for `clue` of a larger one. */
export const echoOf = (scene: Scene | undefined, clue: Clue): Clue | undefined =>
  scene?.clues.find(
    ({ symptom, step }) =>
      step?.instruction === clue.step?.instruction &&
      (symptom === clue.symptom || [symptom, clue.symptom].every(isValueSymptom)),
  );

/** Of a long run, only this many packets are tried one by one. */
const MOST_SINGLES = 200;

/** Runs stretches of a failing case by themselves, each once. */
export class Isolator {
  private readonly windows: Windows;
  private readonly scenes = new Map<string, Scene | undefined>();

  constructor(
    private readonly probe: Probe,
    private readonly whole: Scene,
  ) {
    const { testCase, failure } = whole;
    this.windows = new Windows(testCase, failure.kind === 'mismatch' ? failure.variants : []);
  }

  private async run(
    spans: readonly (readonly [first: number, last: number])[],
  ): Promise<(Scene | undefined)[]> {
    const fresh = spans.filter((span) => !this.scenes.has(span.join()));
    const attempts = fresh.map(([first, last]) => this.windows.cut(first, last));
    const verdicts = await this.probe.verdicts(attempts, this.whole.failure.kind === 'hang');
    verdicts.forEach((verdict, n) =>
      this.scenes.set(
        fresh[n].join(),
        isFailure(verdict) ? sceneOf(attempts[n]!, verdict) : undefined,
      ),
    );
    return spans.map((span) => this.scenes.get(span.join()));
  }

  private get packetNumbers(): number[] {
    return Array.from({ length: Math.min(this.windows.length, MOST_SINGLES) }, (_, n) => n);
  }

  /** Each packet by itself: the ones that fail, with their numbers, in the order in which they ran. */
  async failingPackets(): Promise<{ packetNumber: number; scene: Scene }[]> {
    const scenes = await this.run(this.packetNumbers.map((n) => [n, n]));
    return scenes.flatMap((scene, packetNumber) => (scene ? [{ packetNumber, scene }] : []));
  }

  /** The shortest stretch that shows the clue again. */
  async isolate(clue: Clue): Promise<Scene | undefined> {
    const ends = clue.step ? [clue.step.packetNumber] : this.packetNumbers;
    for (const lengths of clue.step ? [[1], [2, 3, Infinity]] : [[1], [2]]) {
      const spans = lengths.flatMap((length) =>
        ends.map((last) => [Math.max(0, last + 1 - length), last] as const),
      );
      const scene = (await this.run(spans)).find((each) => echoOf(each, clue));
      if (scene) return scene;
    }
    return undefined;
  }
}
