import type { Packet } from '../isa/program.js';
import type { VectorBytes } from '../isa/registers.js';
import type { Case, Fault, State } from '../machine/case.js';
import {
  DEFAULT_MAX_PACKETS,
  type Execution,
  type ExecutionOptions,
} from '../machine/execution.js';
import { vectorBehaviours } from './behaviours.js';
import { Core, type Observer } from './core.js';
import { Operands } from './operands.js';
import { RegisterFile } from './register-file.js';

export interface ReferenceOptions extends ExecutionOptions {
  readonly observer?: Observer;
  /** Sees the live state after each packet, which it numbers from 0. */
  onPacket?(state: State, packet: number, thread: number): void;
}

// A register file is some two hundred typed views, too many to make for each case.
const FILES: Record<VectorBytes, RegisterFile[]> = { 64: [], 128: [] };
const OPERANDS = { 64: new Operands(64), 128: new Operands(128) };

/** A run that goes a packet at a time. Starting another run ends its life. */
export class ReferenceRun {
  /** Live: it changes with each step. */
  readonly state: State;
  packets = 0;
  /** The packet last attempted, which is the faulting one after a fault. */
  last: { readonly thread: number; readonly packet: Packet } | undefined;
  fault: Fault | undefined;
  stopped: Execution['stopped'];

  private readonly cores: readonly Core[];

  constructor(
    { threads, initial, vectorBytes }: Case,
    private readonly options: ReferenceOptions,
  ) {
    const shared = {
      memory: initial.memory.clone(),
      behaviours: vectorBehaviours(options.variants ?? []),
      operands: OPERANDS[vectorBytes],
      observer: options.observer,
    };
    this.cores = threads.map(({ program }, thread) => {
      const file = (FILES[vectorBytes][thread] ??= new RegisterFile(vectorBytes));
      file.registers.bytes.set(initial.registers[thread].bytes);
      return new Core(program, thread, file, shared);
    });
    this.state = {
      registers: this.cores.map((core) => core.file.registers),
      memory: shared.memory,
    };
  }

  /** Commits the next packet, or returns false because the run has ended. */
  step(): boolean {
    const turn = this.fault || this.stopped ? undefined : this.nextTurn();
    if (!turn) return false;
    if (this.packets >= (this.options.maxPackets ?? DEFAULT_MAX_PACKETS)) {
      this.stopped = 'limit';
      return false;
    }
    this.last = turn;
    const refusal = this.cores[turn.thread].step(turn.packet);
    if (refusal === 'undefined') this.stopped = refusal;
    else if (refusal) this.fault = { ...refusal, packet: this.packets };
    if (refusal) return false;
    this.options.onPacket?.(this.state, this.packets, turn.thread);
    this.packets++;
    return true;
  }

  private nextTurn(): ReferenceRun['last'] {
    const first = this.last ? this.last.thread + 1 : 0;
    for (let skipped = 0; skipped < this.cores.length; skipped++) {
      const thread = (first + skipped) % this.cores.length;
      const packet = this.cores[thread].nextPacket;
      if (packet) return { thread, packet };
    }
    return undefined;
  }
}

export function startReference(testCase: Case, options: ReferenceOptions = {}): ReferenceRun {
  return new ReferenceRun(testCase, options);
}

/** Runs a case, whose packets must be legal, to its end. */
export function runReference(testCase: Case, options: ReferenceOptions = {}): Execution {
  const run = startReference(testCase, options);
  while (run.step());
  const registers = run.state.registers.map((live) => live.clone());
  const { packets, fault, stopped } = run;
  return { state: { registers, memory: run.state.memory }, packets, fault, stopped };
}
