/** The engine `exec:COMMAND`: any simulator that speaks docs/connecting-a-simulator.md. */
import { setImmediate } from 'node:timers/promises';
import type { Case } from '../../machine/case.js';
import { featuresNeeded } from '../../machine/features.js';
import {
  DEFAULT_TIMEOUT_MS,
  type Engine,
  type EngineInfo,
  type EngineOptions,
  type Outcome,
} from '../engine.js';
import { SETTLE_MS } from './exchange.js';
import { runCases } from './isolate.js';
import { Simulator } from './simulator.js';

class ExecEngine implements Engine {
  private queue: Promise<unknown> = Promise.resolve();
  private closing: Promise<void> | undefined;
  private hasRun = false;

  constructor(
    readonly info: EngineInfo,
    private readonly simulator: Simulator,
  ) {}

  run(cases: readonly Case[]): Promise<Outcome[]> {
    const next = (): Promise<Outcome[]> => this.runNow(cases);
    const outcomes = this.queue.then(next, next);
    this.queue = outcomes;
    // The next batch gets under way before the caller turns to its own work.
    return outcomes.finally(() => setImmediate());
  }

  counters(): Readonly<Record<string, number>> {
    return { restarts: this.simulator.restarts };
  }

  close(): Promise<void> {
    return (this.closing ??= this.simulator.close());
  }

  private async runNow(cases: readonly Case[]): Promise<Outcome[]> {
    const refusals = cases.map((testCase) => this.refusal(testCase));
    const supported = cases.filter((_, at) => !refusals[at]);
    // The first batch may be the only one, with no later one to show up a line too many.
    const settleMs = this.hasRun ? SETTLE_MS.none : SETTLE_MS.brief;
    const answers = await runCases(this.simulator, supported, settleMs);
    this.hasRun ||= supported.length > 0;
    let taken = 0;
    return refusals.map((reason) => (reason ? { kind: 'unsupported', reason } : answers[taken++]));
  }

  private refusal(testCase: Case): string | undefined {
    const { vectorBytes, features } = this.info;
    if (!vectorBytes.includes(testCase.vectorBytes)) {
      return `the simulator does not declare ${testCase.vectorBytes}-byte vectors`;
    }
    const lacking = [...featuresNeeded(testCase)].find((feature) => !features.includes(feature));
    return lacking && `the simulator does not declare the feature "${lacking}"`;
  }
}

/** Starts the simulator and reads its greeting. */
export async function openExec(commandLine: string, options: EngineOptions = {}): Promise<Engine> {
  const simulator = new Simulator(commandLine, options.timeoutMs ?? DEFAULT_TIMEOUT_MS);
  try {
    return new ExecEngine(await simulator.start(), simulator);
  } catch (error) {
    await simulator.close();
    throw error;
  }
}
