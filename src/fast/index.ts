/** The optimized executor. `docs/executor.md` describes its design. */
import type { VectorBytes } from '../isa/registers.js';
import type { Case } from '../machine/case.js';
import {
  DEFAULT_MAX_PACKETS,
  type Execution,
  type ExecutionOptions,
} from '../machine/execution.js';
import { Arena, type RunningThread } from './arena.js';
import { KernelLibrary } from './cold/library.js';
import { ColdTier, type Refusal } from './cold/tier.js';
import { Dispatcher } from './hot/dispatcher.js';
import { HotTier } from './hot/tier.js';

/** `auto` compiles what turns out hot, `cold` nothing, and `compiled` everything. */
export type Tier = 'auto' | 'cold' | 'compiled';

export interface FastOptions extends ExecutionOptions {
  readonly tier?: Tier;
}

export interface FastExecution extends Execution {
  /** How many of `packets` ran as compiled code. */
  readonly compiledPackets: number;
}

/** `delay` packets run before any counting starts, so that a short case pays for none. */
const POLICIES: Readonly<Record<Tier, { delay: number; threshold: number }>> = {
  auto: { delay: 256, threshold: 64 },
  cold: { delay: Infinity, threshold: Infinity },
  compiled: { delay: 0, threshold: 1 },
};

interface Progress {
  packets: number;
  compiledPackets: number;
  refusal: Refusal | 'limit' | undefined;
}

const hasEnded = (thread: RunningThread): boolean => thread.pc >= thread.program.packets.length;

/** What outlives a case: the memory, the cold tier's kernels and the empty dispatcher. */
class Executor {
  private readonly arena = new Arena();
  private readonly coldTiers = new Map<number, ColdTier>();
  private dispatcher: Dispatcher | undefined;

  run(testCase: Case, options: FastOptions): FastExecution {
    const threads = this.arena.load(testCase);
    let progress: Progress;
    try {
      progress = this.takeTurns(testCase.vectorBytes, threads, options);
    } finally {
      this.dispatcher?.clear();
    }
    const { packets, compiledPackets, refusal } = progress;
    const state = this.arena.save(testCase, threads);
    if (!refusal) return { state, packets, compiledPackets };
    if (typeof refusal === 'string') return { state, packets, compiledPackets, stopped: refusal };
    const fault = { kind: refusal.kind, packet: packets, address: refusal.address };
    return { state, packets, compiledPackets, fault };
  }

  private takeTurns(
    vectorBytes: VectorBytes,
    threads: readonly RunningThread[],
    options: FastOptions,
  ): Progress {
    const { maxPackets = DEFAULT_MAX_PACKETS, variants, tier = 'auto' } = options;
    const signedShifts = variants?.includes('signed-vector-shifts') ?? false;
    const { delay, threshold } = POLICIES[tier];
    const cold = this.coldTier(vectorBytes, signedShifts);
    let hot: HotTier | undefined;
    const progress: Progress = { packets: 0, compiledPackets: 0, refusal: undefined };
    const running = threads.filter((thread) => !hasEnded(thread));

    for (let turn = 0; running.length > 0;) {
      if (progress.packets >= maxPackets) return { ...progress, refusal: 'limit' };
      if (!hot && progress.packets >= delay) {
        this.dispatcher ??= new Dispatcher(this.arena);
        hot = new HotTier(this.arena, this.dispatcher, threads, { signedShifts, threshold });
      }
      const thread = running[turn];
      const compiled = hot?.run(thread, maxPackets - progress.packets, running.length > 1) ?? 0;
      if (compiled === 0) progress.refusal = cold.step(thread);
      if (progress.refusal) break;
      progress.packets += compiled || 1;
      progress.compiledPackets += compiled;
      if (hasEnded(thread)) running.splice(turn, 1);
      else turn++;
      if (turn >= running.length) turn = 0;
    }
    return progress;
  }

  private coldTier(vectorBytes: VectorBytes, signedShifts: boolean): ColdTier {
    const key = vectorBytes + Number(signedShifts);
    let tier = this.coldTiers.get(key);
    if (!tier) {
      tier = new ColdTier(
        this.arena,
        new KernelLibrary(this.arena.memory, vectorBytes, signedShifts),
      );
      this.coldTiers.set(key, tier);
    }
    return tier;
  }
}

let executor: Executor | undefined;

export function runFast(testCase: Case, options: FastOptions = {}): FastExecution {
  return (executor ??= new Executor()).run(testCase, options);
}
