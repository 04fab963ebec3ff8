import type { Packet } from '../../isa/program.js';
import { R0 } from '../../isa/registers.js';
import { sameBytes } from '../../machine/bytes.js';
import { cloneState, type Case, type State } from '../../machine/case.js';
import { diffStates, type Difference } from '../../machine/diff.js';
import type { ExecutionOptions } from '../../machine/execution.js';
import { pageOf } from '../../machine/memory.js';
import type { Registers } from '../../machine/registers.js';
import { startReference, type ReferenceRun } from '../../reference/index.js';

/** In order, the pages that a packet's stores can reach, given the registers before it. */
function storePages({ instructions }: Packet, registers: Registers): number[] {
  const pages = new Set<number>();
  for (const instruction of instructions) {
    const access = instruction.form.memory;
    if (access?.direction !== 'store') continue;
    const scale = access.size ? 1 : registers.vectorBytes;
    const offset = access.mode === 'offset' ? instruction.i * scale : 0;
    const address = registers.scalars[R0 + instruction[access.base]] + offset;
    pages.add(pageOf(address));
    if (access.unaligned) pages.add(pageOf(address + registers.vectorBytes - 1));
  }
  return [...pages].sort((a, b) => a - b);
}

/**
 * A reference run beside a copy of its state, which the owner brings up to date after each step.
 * The cost of a step does not grow with the memory that the case maps.
 */
export class Replay {
  readonly run: ReferenceRun;
  readonly copy: State;
  /** The only pages that the last step can have changed. */
  pages: number[] = [];

  constructor(testCase: Case, options: ExecutionOptions) {
    this.run = startReference(testCase, options);
    this.copy = cloneState(testCase.initial);
  }

  step(): boolean {
    if (!this.run.step()) return false;
    const { thread, packet } = this.run.last!;
    this.pages = storePages(packet, this.copy.registers[thread]);
    return true;
  }

  /** What the copy still lacks of the last step: left is the reference. */
  firstDifference(): Difference | undefined {
    const [live, copy] = [this.run.state, this.copy];
    const upToDate =
      live.registers.every(({ bytes }, thread) => sameBytes(bytes, copy.registers[thread].bytes)) &&
      this.pages.every((number) => {
        const page = live.memory.pages.get(number);
        return !page || sameBytes(page.bytes, copy.memory.pages.get(number)!.bytes);
      });
    return upToDate ? undefined : diffStates(live, copy)[0];
  }
}
