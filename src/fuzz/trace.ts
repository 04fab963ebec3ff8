import { registersWritten } from '../isa/dataflow.js';
import type { Instruction, Packet } from '../isa/program.js';
import { REGISTER_COUNT } from '../isa/registers.js';
import type { Case } from '../machine/case.js';
import type { Execution, ExecutionOptions } from '../machine/execution.js';
import type { Observer } from '../reference/core.js';
import { runReference } from '../reference/index.js';
import { accessAddress } from '../reference/memory-access.js';
import type { RegisterFile } from '../reference/register-file.js';

/** One execution of one instruction. */
export interface Step {
  readonly instruction: Instruction;
  readonly packet: Packet;
  /** Counts executed packets from 0, over all threads. */
  readonly packetNumber: number;
  readonly thread: number;
  readonly enabled: boolean;
  /** The bytes that it accessed, or would have had it not been cancelled. */
  readonly address: number;
  readonly length: number;
}

/** Notes each instruction that the reference executes. */
export class Tracer implements Observer {
  readonly steps: Step[] = [];
  private current!: Packet;
  private thread = 0;
  private packetNumber = -1;

  packet(packet: Packet, thread: number): void {
    [this.current, this.thread] = [packet, thread];
    this.packetNumber++;
  }

  instruction(instruction: Instruction, file: RegisterFile, enabled: boolean): void {
    const { memory } = instruction.form;
    const address = memory ? accessAddress(instruction, file) : 0;
    const length = memory ? (memory.size ?? file.registers.vectorBytes) : 0;
    const { current: packet, packetNumber, thread } = this;
    this.steps.push({ instruction, packet, packetNumber, thread, enabled, address, length });
  }
}

export function traceCase(
  testCase: Case,
  options: ExecutionOptions = {},
): Execution & { steps: readonly Step[] } {
  const observer = new Tracer();
  return { ...runReference(testCase, { ...options, observer }), steps: observer.steps };
}

export const isStore = ({ instruction }: Step): boolean =>
  instruction.form.memory?.direction === 'store';

export const overlaps = (step: Step, address: number, length: number): boolean =>
  step.address < address + length && address < step.address + step.length;

/** Whether the step reads the register that a `.tmp` or `.cur` load of its packet fetches. */
export function consumes({ instruction, packetNumber }: Step, load: Step): boolean {
  if (packetNumber !== load.packetNumber) return false;
  const { d } = load.instruction;
  return (
    instruction.form.unit === 'histogram' ||
    instruction.form.registers.some(
      ({ file, read, field, count }) =>
        file === 'V' && read && d >= instruction[field] && d < instruction[field] + count,
    )
  );
}

/**
 * For each step, whether all that it wrote is still there when the states are compared. A `.tmp`
 * load lasts through a reader that does. vhist only adds to registers, so it hides nothing.
 */
export function lastingSteps(steps: readonly Step[]): boolean[] {
  const lasting: boolean[] = new Array<boolean>(steps.length);
  const overwritten = new Set<number>();
  const laterStores: Step[] = [];
  for (let n = steps.length - 1; n >= 0; n--) {
    const step = steps[n];
    const adds = step.instruction.form.unit === 'histogram';
    const targets = adds
      ? []
      : registersWritten(step.instruction).map((r) => r + step.thread * REGISTER_COUNT);
    lasting[n] =
      !targets.some((target) => overwritten.has(target)) &&
      !(isStore(step) && laterStores.some((later) => overlaps(later, step.address, step.length)));
    if (!step.enabled) continue;
    for (const target of targets) overwritten.add(target);
    if (isStore(step)) laterStores.push(step);
  }
  steps.forEach((load, n) => {
    if (load.instruction.form.unit !== 'loadTmp') return;
    const nearby = (other: Step, m: number): boolean =>
      lasting[m] && other.enabled && consumes(other, load);
    lasting[n] &&= steps.some(nearby);
  });
  return lasting;
}
