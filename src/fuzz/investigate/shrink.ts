import { registersRead, registersWritten } from '../../isa/dataflow.js';
import { formOf } from '../../isa/forms.js';
import { makeInstruction, makePacket, makeProgram } from '../../isa/program.js';
import { isVector, REGISTER_COUNT, V0 } from '../../isa/registers.js';
import type { Case, State } from '../../machine/case.js';
import { PAGE_BYTES } from '../../machine/memory.js';
import { brokenRule } from '../generate/undefined.js';
import { traceCase } from '../trace.js';
import {
  editInstructions,
  editState,
  instructionsOf,
  moveOperands,
  withoutImmediates,
} from './edit.js';
import type { Probe, Quarry } from './probe.js';
import { Windows } from './window.js';

const MOST_FOLDED = 8;

/** One byte of a state: in a thread's registers or, with a page, in memory. */
interface Spot {
  readonly thread: number;
  readonly page?: number;
  readonly offset: number;
}

const bytesAt = (state: State, { thread, page }: Spot): Uint8Array =>
  page === undefined ? state.registers[thread].bytes : state.memory.writable(page);

/** The bytes that are not zero, under keys that say which are to be tried together. */
function nonZeroSpots(
  { initial }: Case,
  keyOf: (spot: Spot, register: number | undefined, within: number) => string,
): Spot[][] {
  const groups = new Map<string, Spot[]>();
  const add = (spot: Spot, register: number | undefined, within: number): void => {
    const key = keyOf(spot, register, within);
    if (!groups.get(key)?.push(spot)) groups.set(key, [spot]);
  };
  initial.registers.forEach((registers, thread) => {
    for (let register = 0; register < REGISTER_COUNT; register++) {
      const start = registers.offsetOf(register);
      registers
        .view(register)
        .forEach((byte, n) => byte && add({ thread, offset: start + n }, register, n));
    }
  });
  for (const [page, { bytes }] of initial.memory.pages) {
    bytes.forEach((byte, offset) => byte && add({ thread: 0, page, offset }, undefined, offset));
  }
  return [...groups.values()];
}

const zeroed = (testCase: Case, spots: readonly Spot[]): Case =>
  editState(testCase, (state) => spots.forEach((spot) => (bytesAt(state, spot)[spot.offset] = 0)));

/** An undefined case must go on breaking the rule that it names. */
function stillUndefined(testCase: Case | undefined): Case | undefined {
  if (!testCase?.undefinedBy) return testCase;
  return testCase.threads[0].program.packets.map(brokenRule).includes(testCase.undefinedBy)
    ? testCase
    : undefined;
}

/** Makes a failing case smaller, keeping only the steps after which it still shows the same bug. */
export class Shrinker {
  constructor(
    private readonly probe: Probe,
    private readonly quarry: Quarry,
    public best: Case,
  ) {}

  private async tryFirst(attempts: readonly (Case | undefined)[]): Promise<boolean> {
    const at = (await this.probe.shows(attempts, this.quarry)).indexOf(true);
    if (at >= 0) this.best = attempts[at]!;
    return at >= 0;
  }

  /**
   * Removes as many items as it can, in halves, then quarters, down to one at a time. The chunks
   * of each size go to the engine as one batch.
   */
  private async remove<T>(
    items: readonly T[],
    without: (removed: readonly T[]) => Case | undefined,
  ): Promise<void> {
    let left = items;
    let removed: T[] = [];
    for (
      let size = items.length;
      size >= 1 && left.length > 0;
      size = size === 1 ? 0 : Math.ceil(size / 2)
    ) {
      const chunks = Array.from({ length: Math.ceil(left.length / size) }, (_, n) =>
        left.slice(n * size, (n + 1) * size),
      ).reverse();
      const shows = await this.probe.shows(
        chunks.map((chunk) => without([...removed, ...chunk])),
        this.quarry,
      );
      const spare = chunks.filter((_, n) => shows[n]);
      const together =
        spare.length > 2 && (await this.tryFirst([without([...removed, ...spare.flat()])]));
      for (const [n, chunk] of (together ? [spare.flat()] : spare).entries()) {
        const attempt = without([...removed, ...chunk]);
        if (n === 0) this.best = attempt!;
        else if (!(await this.tryFirst([attempt]))) continue;
        removed = [...removed, ...chunk];
      }
      const gone = new Set(removed);
      left = left.filter((item) => !gone.has(item));
    }
  }

  /** The fewest packets and instructions. */
  async shrinkProgram(): Promise<Case> {
    for (let size = Infinity; instructionsOf(this.best).length < size;) {
      size = instructionsOf(this.best).length;
      if (size === 1) break;
      await this.dropPrefix();
      await this.dropLoopEnds();
      const start = this.best;
      await this.remove(instructionsOf(start), (removed) =>
        stillUndefined(
          editInstructions(start, (each) => (removed.includes(each) ? undefined : each)),
        ),
      );
      await this.fold();
      await this.replaceHistogram();
    }
    return this.best;
  }

  /** Drops an instruction that only supplies data, and puts the data in its place. */
  private async fold(): Promise<void> {
    const size = instructionsOf(this.best).length;
    if (this.best.undefinedBy || size < 3 || size > MOST_FOLDED) return;
    const windows = new Windows(this.best, []);
    const { steps } = traceCase(this.best, { maxPackets: MOST_FOLDED });
    await this.tryFirst(steps.map((step) => windows.folded(step)));
  }

  /** `vhist` needs a load beside it. Where it only has to write a register, one `vnot` will do. */
  private async replaceHistogram(): Promise<void> {
    const { best, quarry } = this;
    if (best.undefinedBy || !quarry.form || quarry.form.unit === 'histogram') return;
    const packet = best.threads
      .flatMap(({ program }) => program.packets.map(({ instructions }) => instructions))
      .find((instructions) => instructions.some(({ form }) => form.unit === 'histogram'));
    if (!packet) return;
    const wanted = instructionsOf(best)
      .filter((each) => !packet.includes(each))
      .flatMap(registersRead)
      .filter(isVector);
    const writing = (v: number): Case | undefined =>
      editInstructions(best, (each) => {
        if (!packet.includes(each)) return each;
        if (each.form.unit !== 'histogram') return undefined;
        return makeInstruction(formOf('Vd=vnot(Vu)'), { d: v, u: v });
      });
    await this.tryFirst(wanted.map((register) => writing(register - V0)));
  }

  /** Starts from the state that the first packets produced. */
  private async dropPrefix(): Promise<void> {
    if (this.best.undefinedBy || this.best.threads[0].program.packets.length < 2) return;
    const windows = new Windows(this.best, []);
    const last = windows.length - 1;
    await this.tryFirst(
      [1, 2, 3]
        .filter((length) => length <= last)
        .map((length) => windows.cut(last + 1 - length, last)),
    );
  }

  private async dropLoopEnds(): Promise<void> {
    const { threads } = this.best;
    if (
      !threads.some(({ program }) =>
        program.packets.some((packet) => packet.endloop0 || packet.endloop1),
      )
    )
      return;
    const without = (keep0: boolean, keep1: boolean): Case => ({
      ...this.best,
      threads: threads.map(({ xa, program }) => ({
        xa,
        program: makeProgram(
          program.packets.map((p) =>
            makePacket(p.instructions, p.endloop0 && keep0, p.endloop1 && keep1),
          ),
        ),
      })),
    });
    await this.tryFirst([without(false, false), without(true, false), without(false, true)]);
  }

  /** The simplest operands and the fewest non-zero bytes. */
  async shrinkData(): Promise<Case> {
    await this.zeroUnnamedRegisters();
    await this.renumber();
    await this.dropImmediates();
    const { vectorBytes } = this.best;
    const isScalar = (register: number | undefined): boolean =>
      register !== undefined && register < V0;
    // Whole registers and lines, then the same word of all of them, then single bytes.
    await this.zero(
      (spot, register) => `${spot.thread} ${register ?? `${spot.page} ${spot.offset >> 7}`}`,
    );
    await this.zero((spot, register, at) =>
      isScalar(register) ? 'scalars' : `${(at % vectorBytes) >> 2}`,
    );
    await this.zero((spot) => `${spot.thread} ${spot.page} ${spot.offset}`);
    const start = this.best;
    await this.remove([...start.initial.memory.pages.keys()], (pages) =>
      editState(start, ({ memory }) => pages.forEach((page) => memory.unmap(page))),
    );
    return this.best;
  }

  private async zero(keyOf: Parameters<typeof nonZeroSpots>[1]): Promise<void> {
    const start = this.best;
    if (start.initial.memory.pages.size * PAGE_BYTES > MOST_SHRUNK_BYTES) return;
    await this.remove(nonZeroSpots(start, keyOf), (groups) => zeroed(start, groups.flat()));
  }

  /** The likely answer in one attempt, before any search. */
  private async zeroUnnamedRegisters(): Promise<void> {
    const named = new Set(
      instructionsOf(this.best).flatMap((each) => [
        ...registersRead(each),
        ...registersWritten(each),
      ]),
    );
    const attempt = editState(this.best, ({ registers }) => {
      for (const own of registers)
        for (let r = 0; r < REGISTER_COUNT; r++) if (!named.has(r)) own.view(r).fill(0);
    });
    await this.tryFirst([attempt]);
  }

  /** The lowest register numbers and no extender, which every form can take, if the bug allows. */
  async simplifyOperands(): Promise<Case> {
    await this.renumber();
    if (instructionsOf(this.best).some(({ extended }) => extended)) await this.dropImmediates();
    return this.best;
  }

  private async renumber(): Promise<void> {
    // Pairs stay pairs: each two registers that start at an even one move together.
    const seen = new Map<string, number[]>();
    const lowest = moveOperands(this.best, ({ file }, register) => {
      const pairs = seen.get(file) ?? [];
      if (!pairs.includes(register >> 1)) seen.set(file, [...pairs, register >> 1]);
      return 2 * seen.get(file)!.indexOf(register >> 1) + (register & 1);
    });
    await this.tryFirst([lowest]);
  }

  private async dropImmediates(): Promise<void> {
    for (let n = 0; n < instructionsOf(this.best).length; n++) {
      const instruction = instructionsOf(this.best)[n];
      if (instruction.form.group === 'control' || (instruction.i === 0 && instruction.j === 0))
        continue;
      await this.tryFirst([withoutImmediates(this.best, instruction)]);
    }
  }
}

/** A user's case with more memory than this keeps its data, which would take too long to search. */
const MOST_SHRUNK_BYTES = 1 << 20;
