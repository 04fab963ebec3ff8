/** The hot tier: counts where one run spends its time, and compiles and runs traces there. */
import type { Program } from '../../isa/program.js';
import type { Arena, RunningThread } from '../arena.js';
import { SLOT_COUNT } from '../layout.js';
import { packetAt } from '../plan.js';
import { compileTrace, LEVEL, LEVEL_COUNT, type Site } from './compile.js';
import type { Dispatcher } from './dispatcher.js';

/** The dispatcher returns this often, so that V8 can optimize it too. */
const CALLS_PER_DISPATCH = 256;
/** A jump that is taken no more often than this is worth betting against. */
const RARE_SHARE = 1 / 5;
const MAX_BUDGET = 2 ** 30 - 1;

interface HotOptions {
  readonly signedShifts: boolean;
  /** A slot is compiled when control has reached it this many times. */
  readonly threshold: number;
}

interface ThreadNotes {
  readonly firstSlot: number;
  readonly loopHeads: ReadonlySet<number>;
  /** By first packet: the length of the trace that was last compiled there. */
  readonly lengths: Map<number, number>;
  /** Packets left to the cold tier after every version of a trace has failed. */
  resting: number;
  /** Where the cold tier falls through to. A trace that starts earlier will cover that packet. */
  following: number;
  /** By loop head: its heat when control last fell into it, and the trips before that. */
  readonly entries: Map<number, { heat: number; trips: number | undefined }>;
}

function findLoopHeads(program: Program): Set<number> {
  const heads = new Set<number>();
  program.packets.forEach(({ instructions }, pc) => {
    for (const { form, i } of instructions) {
      const startsLoop = form.unit === 'loop' || (form.unit === 'jump' && i <= 0);
      if (startsLoop) heads.add(packetAt(program, program.addresses[pc] + i));
    }
  });
  return heads;
}

/** A slot is one packet of one thread at one level. */
export class HotTier {
  private readonly notes = new Map<RunningThread, ThreadNotes>();
  private readonly heat: Uint16Array;
  private lockstep = false;

  constructor(
    private readonly arena: Arena,
    private readonly dispatcher: Dispatcher,
    threads: readonly RunningThread[],
    private readonly options: HotOptions,
  ) {
    let slots = 0;
    for (const thread of threads) {
      const loopHeads = findLoopHeads(thread.program);
      this.notes.set(thread, {
        firstSlot: slots,
        loopHeads,
        lengths: new Map(),
        resting: 0,
        following: -1,
        entries: new Map(),
      });
      slots += LEVEL_COUNT * thread.program.addresses.length;
    }
    // Programs too long for the dispatcher's table stay in the cold tier.
    this.heat = new Uint16Array(slots <= SLOT_COUNT ? slots : 0);
  }

  /** Returns how many packets ran. After 0, the cold tier must run the next one. */
  run(thread: RunningThread, budget: number, lockstep: boolean): number {
    const notes = this.notes.get(thread) as ThreadNotes;
    if (this.heat.length === 0 || notes.resting-- > 0) return 0;
    notes.resting = 0;
    if (lockstep !== this.lockstep) this.dispatcher.clear();
    this.lockstep = lockstep;

    let slot = notes.firstSlot + LEVEL_COUNT * thread.pc;
    while (this.dispatcher.has(slot) || this.warm(thread, notes, slot)) {
      const ran = this.dispatcher.run(
        slot,
        Math.min(budget, MAX_BUDGET),
        lockstep ? 1 : CALLS_PER_DISPATCH,
      );
      notes.following = -1;
      slot = ran.slot;
      thread.pc = Math.floor((slot - notes.firstSlot) / LEVEL_COUNT);
      if (ran.packets > 0) return ran.packets;
    }
    return 0;
  }

  /** Counts an arrival at an empty slot, and says whether that filled it. */
  private warm(thread: RunningThread, notes: ThreadNotes, slot: number): boolean {
    const level = slot % LEVEL_COUNT;
    if (level === LEVEL.cold) {
      notes.resting = (notes.lengths.get(thread.pc) ?? 1) - 1;
      return false;
    }
    const fellThrough = thread.pc === notes.following;
    if (fellThrough && notes.loopHeads.has(thread.pc)) {
      const [heat, last] = [this.heat[slot], notes.entries.get(thread.pc)];
      notes.entries.set(thread.pc, { heat, trips: last && Math.max(1, heat - last.heat) });
    }
    const isStart = !fellThrough || notes.loopHeads.has(thread.pc);
    if (isStart && ++this.heat[slot] >= this.options.threshold) {
      this.compile(thread, notes, slot);
      return true;
    }
    notes.following = thread.pc + 1;
    return false;
  }

  private compile(thread: RunningThread, notes: ThreadNotes, slot: number): void {
    const { firstSlot, loopHeads } = notes;
    const { signedShifts, threshold } = this.options;
    const site: Site = {
      thread,
      signedShifts,
      firstSlot,
      loopHeads,
      lockstep: this.lockstep,
      trips: notes.entries.get(thread.pc)?.trips,
      peek: (register) => this.arena.words[thread.scalars / 4 + register],
      isJumpedTo: (pc) => this.heat[firstSlot + LEVEL_COUNT * pc] > threshold * RARE_SHARE,
    };
    const { body, length } = compileTrace(site, slot % LEVEL_COUNT);
    this.dispatcher.install(slot, body);
    notes.lengths.set(thread.pc, length);
    this.heat[slot] = 0;
  }
}
