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

/** `auto` compiles what turns out hot, `cold` nothing, and `compiled` everything. */
export type Tier = 'auto' | 'cold' | 'compiled';

export interface FastOptions extends ExecutionOptions {
  readonly tier?: Tier;
}

export interface FastExecution extends Execution {
  /** How many of `packets` ran as compiled code. */
  readonly compiledPackets: number;
}

let sharedArena: Arena | undefined;
const coldTiers = new Map<number, ColdTier>();

function coldTierFor(arena: Arena, vectorBytes: VectorBytes, signedShifts: boolean): ColdTier {
  const key = vectorBytes + Number(signedShifts);
  let tier = coldTiers.get(key);
  if (!tier) {
    tier = new ColdTier(arena, new KernelLibrary(arena.memory, vectorBytes, signedShifts));
    coldTiers.set(key, tier);
  }
  return tier;
}

const hasEnded = (thread: RunningThread): boolean => thread.pc >= thread.program.packets.length;

export function runFast(testCase: Case, options: FastOptions = {}): FastExecution {
  const { maxPackets = DEFAULT_MAX_PACKETS, variants } = options;
  const signedShifts = variants?.includes('signed-vector-shifts') ?? false;
  const arena = (sharedArena ??= new Arena());
  const cold = coldTierFor(arena, testCase.vectorBytes, signedShifts);
  const threads = arena.load(testCase);
  const running = threads.filter((thread) => !hasEnded(thread));
  let packets = 0;
  const compiledPackets = 0;
  let refusal: Refusal | 'limit' | undefined;

  for (let turn = 0; running.length > 0;) {
    const thread = running[turn];
    refusal = packets >= maxPackets ? 'limit' : cold.step(thread);
    if (refusal) break;
    packets++;
    if (hasEnded(thread)) running.splice(turn, 1);
    else turn++;
    if (turn >= running.length) turn = 0;
  }

  const state = arena.save(testCase, threads);
  if (!refusal) return { state, packets, compiledPackets };
  if (typeof refusal === 'string') return { state, packets, compiledPackets, stopped: refusal };
  const fault = { kind: refusal.kind, packet: packets, address: refusal.address };
  return { state, packets, compiledPackets, fault };
}
