import type { MemoryAccess } from '../../isa/form.js';
import { PAGE_BITS, PAGE_BYTES } from '../../machine/memory.js';
import type { RunningThread } from '../arena.js';
import { CANCELLED_LOAD, CANCELLED_STORE, PAGE_TABLE } from '../layout.js';
import { CHUNK_BYTES } from '../wasm/chunks.js';
import {
  constantOf,
  exitIf,
  loadWord,
  startGraph,
  word,
  type Effect,
  type Word,
} from '../wasm/graph.js';
import { MemoryOrder, Port } from '../wasm/port.js';
import { add, and, gtu, isZero, lsr, ne, or, select, shl, sub } from '../wasm/words.js';
import { TraceRegisters } from './registers.js';

/** What the compiler knows of the run that it compiles for. */
export interface Situation {
  readonly thread: RunningThread;
  readonly signedShifts: boolean;
  /** The present value of a scalar register. */
  peek(register: number): number;
}

/**
 * A run of packets being compiled. It happens whole or not at all: everything that could stop it
 * is checked first, from scalars, and if a check fails a more careful version takes over.
 */
export class Trace {
  readonly registers: TraceRegisters;
  readonly order: MemoryOrder;
  /** The index of each packet so far. */
  readonly packets: number[] = [];
  /** Whether it has made a bet that a trace without `speculate` would not. */
  speculated = false;
  private readonly checks = new Map<Word, Effect>();
  private readonly pageEntries = new Map<Word, Word>();
  private readonly stored: { address: Word; size: number }[] = [];

  /** With `speculate`, bets that controls keep their values and that scalar loads miss stores. */
  constructor(
    readonly situation: Situation,
    readonly speculate: boolean,
    varying?: ReadonlySet<number>,
  ) {
    startGraph();
    this.registers = new TraceRegisters(situation.thread, varying);
    this.order = new MemoryOrder(situation.thread.vectorBytes / CHUNK_BYTES);
  }

  get hasStored(): boolean {
    return this.stored.length > 0;
  }

  failIf(condition: Word): void {
    if (constantOf(condition) !== 0) this.checks.set(condition, exitIf(condition));
  }

  control(value: Word): Word {
    const register = this.speculate ? this.registers.steadySourceOf(value) : undefined;
    if (register === undefined) return value;
    const present = word(this.situation.peek(register));
    this.failIf(ne(value, present));
    this.speculated = true;
    return present;
  }

  /** Checks an access and translates its address. It takes place only if `enabled` is 1. */
  open(access: MemoryAccess, permit: number, address: Word, enabled: Word): Port {
    const size = access.size ?? this.situation.thread.vectorBytes;
    const entry = this.pageEntry(address);
    const permits = access.unaligned ? and(entry, this.pageEntry(add(address, size - 1))) : entry;
    const problems = [isZero(and(permits, permit))];
    if (access.size && size > 1) problems.push(ne(and(address, size - 1), 0));
    for (const problem of problems) this.failIf(select(enabled, problem, 0));

    const offset = and(address, access.unaligned ? PAGE_BYTES - 1 : PAGE_BYTES - size);
    const isLoad = access.direction === 'load';
    const host = select(
      enabled,
      or(and(entry, -PAGE_BYTES), offset),
      isLoad ? CANCELLED_LOAD : CANCELLED_STORE,
    );
    if (!isLoad) this.stored.push({ address: host, size });
    else if (access.size) this.requireApart(host, size);
    return new Port(this.order, host, !access.unaligned);
  }

  /** Checks, then scalar results, then everything that concerns each chunk in turn. */
  effects(): Effect[] {
    const effects = [...this.checks.values(), ...this.registers.scalarStores()];
    this.registers.vectorStores().forEach((stores, chunk) => {
      const last = this.order.lastStore(chunk);
      if (last) effects.push(last);
      effects.push(...stores);
    });
    return effects;
  }

  private pageEntry(address: Word): Word {
    let entry = this.pageEntries.get(address);
    if (!entry) {
      entry = loadWord(shl(lsr(address, PAGE_BITS), 2), PAGE_TABLE);
      entry.invariant = address.invariant;
      this.pageEntries.set(address, entry);
    }
    return entry;
  }

  /** A scalar load is made among the checks, ahead of every store of the trace. */
  private requireApart(address: Word, size: number): void {
    for (const earlier of this.stored) {
      this.failIf(gtu(size + earlier.size - 1, sub(add(address, size - 1), earlier.address)));
      this.speculated = true;
    }
  }
}
