/** Chooses the packets of a trace, closes it into a loop if it is one, and emits it. */
import type { Packet } from '../../isa/program.js';
import { BUDGET } from '../layout.js';
import { emitRoutine } from '../wasm/emit.js';
import { constantOf, exitIf, graphSize, loadWord, store, word, type Word } from '../wasm/graph.js';
import { and, gt, gtu, isZero, or, select, sub, xor } from '../wasm/words.js';
import { hoistInvariants } from './hoist.js';
import { appendPacket, type Branch } from './packet.js';
import { Trace, type Situation } from './trace.js';

/**
 * The versions of the code that starts at one packet. When one fails its checks, the next is tried.
 * `bold` also unrolls, and runs past forward jumps as if they were not taken. `specialized` bets on
 * values only, `plain` on nothing, and `cold` is never compiled.
 */
export const LEVEL = { bold: 0, specialized: 1, plain: 2, cold: 3 } as const;
export const LEVEL_COUNT = 4;

const MAX_PACKETS = 128;
const MAX_NODES = 10_000;
const MAX_UNROLL = 8;
const MAX_UNROLLED_NODES = 2_500;
/** A loop returns this often, since V8 swaps in optimized code only between calls. */
const SLICE_PACKETS = 4096;

export interface Site extends Situation {
  /** The slot of packet 0 at level 0. */
  readonly firstSlot: number;
  /** Packets that loops go back to. A trace stops before one, so that the loop gets its own. */
  readonly loopHeads: ReadonlySet<number>;
  /** Other threads take turns with this one, so a trace is a single packet. */
  readonly lockstep: boolean;
  /** How many times the loop that starts here went round when it last ran, if that was seen. */
  readonly trips: number | undefined;
  /** Whether jumps to a packet have been taken more than now and then. */
  isJumpedTo(pc: number): boolean;
}

interface CompiledTrace {
  readonly body: Uint8Array;
  /** In packets. */
  readonly length: number;
}

/** How one pass over a trace's packets ends. */
interface Ending {
  readonly branches: readonly Branch[];
  readonly fallThrough: number;
  readonly passedJumps: boolean;
}

const hasHistogram = (packet: Packet): boolean =>
  packet.instructions.some(({ form }) => form.unit === 'histogram');

function mayAppend(trace: Trace, pc: number): boolean {
  const { packets } = trace.situation.thread.program;
  if (pc >= packets.length || graphSize() > MAX_NODES) return false;
  // vhist works on the registers in memory, so none may be in flight around it.
  if (hasHistogram(packets[pc]) || hasHistogram(packets[trace.packets[0]])) return false;
  // Checks may need a scalar result, and must come before any store that it could depend on.
  const readsEarly = packets[pc].instructions.some(
    ({ form }) => form.unit === 'extract' || (form.unit === 'scalarLoad' && !trace.speculate),
  );
  return !(readsEarly && trace.hasStored);
}

/** 1 if control goes on to `pc`. */
function reaches({ branches, fallThrough }: Ending, pc: number): Word {
  const byDefault = fallThrough === pc;
  const exceptions = branches.filter(({ target }) => (target === pc) !== byDefault);
  const excepted = exceptions.reduce((any, { taken }) => or(taken, any), word(0));
  return byDefault ? isZero(excepted) : excepted;
}

/** Appends packets from the thread's next one on, for as long as the way ahead is clear. */
function walk(trace: Trace, site: Site, passJumps: boolean): Ending {
  let passedJumps = false;
  for (let pc = site.thread.pc, length = 1; ; length++) {
    const branches = appendPacket(trace, pc);
    const ending = { branches, fallThrough: pc + 1, passedJumps };
    const next = branches.find(({ taken }) => constantOf(taken) === 1)?.target ?? pc + 1;
    if (site.lockstep || length === MAX_PACKETS || site.loopHeads.has(next)) return ending;
    if (branches.some(({ target }) => !passJumps || target <= pc || site.isJumpedTo(target)))
      return ending;
    if (!mayAppend(trace, next)) return ending;
    trace.failIf(isZero(reaches(ending, next)));
    passedJumps ||= branches.length > 0;
    pc = next;
  }
}

/** Appends the loop's body this many times; undefined if the copies cannot share one trace. */
function unroll(trace: Trace, site: Site, passJumps: boolean, copies: number): Ending | undefined {
  const { pc } = site.thread;
  let ending = walk(trace, site, passJumps);
  for (let copy = 1; copy < copies; copy++) {
    const again = reaches(ending, pc);
    if (constantOf(again) === 0 || !mayAppend(trace, pc)) return undefined;
    trace.failIf(isZero(again));
    ending = walk(trace, site, passJumps);
  }
  return ending;
}

/** Unrolled code runs only when all its copies will, so a short loop gets one for each trip. */
function copiesFor(nodes: number, trips = Infinity): number {
  let copies = MAX_UNROLL;
  while (copies > 1 && copies * nodes > MAX_UNROLLED_NODES) copies /= 2;
  return Math.min(copies, trips);
}

function emit(
  trace: Trace,
  site: Site,
  ending: Ending,
  loops: boolean,
  fallback: number,
): Uint8Array {
  const slotOf = (pc: number): number => site.firstSlot + LEVEL_COUNT * pc;
  const result = ending.branches.reduce(
    (otherwise, { taken, target }) => select(taken, slotOf(target), otherwise),
    word(slotOf(ending.fallThrough)),
  );
  const budget = loadWord(word(0), BUDGET);
  const left = sub(budget, trace.packets.length);
  const body = [exitIf(gt(0, left)), ...trace.effects(), store(word(0), BUDGET, left)];
  const failure = slotOf(site.thread.pc) + fallback;
  if (!loops) return emitRoutine({ parameters: 0, body, result, failure });
  const repeat = and(reaches(ending, site.thread.pc), gtu(SLICE_PACKETS, xor(budget, left)));
  const setup = hoistInvariants([...body, repeat, result]);
  return emitRoutine({ parameters: 0, setup, body, repeat, result, failure });
}

/** Compiles from the thread's next packet. The function returns the slot to go on with. */
export function compileTrace(site: Site, level: number): CompiledTrace {
  const [bold, speculate] = [level === LEVEL.bold, level !== LEVEL.plain];
  const finish = (
    trace: Trace,
    ending: Ending,
    loops: boolean,
    unrolled: boolean,
  ): CompiledTrace => {
    const careful = trace.speculated ? LEVEL.plain : LEVEL.cold;
    const fallback = unrolled || ending.passedJumps ? LEVEL.specialized : careful;
    return { body: emit(trace, site, ending, loops, fallback), length: trace.packets.length };
  };

  const survey = new Trace(site, speculate);
  const surveyed = walk(survey, site, bold);
  if (site.lockstep || !surveyed.branches.some(({ target }) => target === site.thread.pc)) {
    return finish(survey, surveyed, false, false);
  }

  // It is a loop. Now that the survey has shown what varies, build it again.
  const varying = survey.registers.written();
  for (let copies = bold ? copiesFor(graphSize(), site.trips) : 1; ; copies = 1) {
    const trace = new Trace(site, speculate, varying);
    const ending = unroll(trace, site, bold, copies);
    // Knowing more, a later pass may take a way that the survey did not, and write other registers.
    const unforeseen = [...trace.registers.written()].filter((register) => !varying.has(register));
    if (ending && unforeseen.length === 0) return finish(trace, ending, true, copies > 1);
    for (const register of unforeseen) varying.add(register);
  }
}
