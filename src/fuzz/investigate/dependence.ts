import { registersRead, registersWritten } from '../../isa/dataflow.js';
import { registerOf, type Instruction } from '../../isa/program.js';
import { isVector, Q0, V0 } from '../../isa/registers.js';
import { sameBytes } from '../../machine/bytes.js';
import { consumes, isStore, overlaps, type Step } from '../trace.js';
import type { Failure } from '../verdict.js';

// Which executed instruction feeds which.

export const writes = (step: Step, thread: number, register: number): boolean =>
  step.thread === thread && registersWritten(step.instruction).includes(register);

const inSamePacket = (steps: readonly Step[], step: Step): Step[] =>
  steps.filter((other) => other !== step && other.packetNumber === step.packetNumber);

/** The `.tmp` or `.cur` load of the step's packet that it reads, if any. */
export const forwarderOf = (steps: readonly Step[], step: Step): Step | undefined =>
  inSamePacket(steps, step).find(
    (load) => load.instruction.form.memory?.forward && consumes(step, load),
  );

/** The registers that the step reads as `.new`. */
const newSources = ({ instruction }: Step): number[] =>
  instruction.form.registers
    .filter(({ isNew }) => isNew)
    .map((operand) => registerOf(instruction, operand));

/** A value that a step reads: a register or, if that is absent, memory; and who wrote it, if anyone. */
export interface Source {
  readonly register?: number;
  readonly producer: Step | undefined;
}

export function sourcesOf(steps: readonly Step[], step: Step): Source[] {
  const before = steps.filter((other) => other.enabled && other.packetNumber < step.packetNumber);
  const forwarder = forwarderOf(steps, step);
  const forwarded =
    forwarder && registerOf(forwarder.instruction, forwarder.instruction.form.registers[0]);
  const fresh = newSources(step);
  // What a cancelled write or a partial store leaves behind comes from earlier instructions.
  const kept = step.enabled ? [] : registersWritten(step.instruction);
  const sources: Source[] = [...registersRead(step.instruction), ...kept].map((register) => {
    if (register === forwarded) return { register, producer: forwarder };
    const candidates = fresh.includes(register)
      ? inSamePacket(steps, step).filter(({ enabled }) => enabled)
      : before;
    return {
      register,
      producer: candidates.findLast((other) => writes(other, step.thread, register)),
    };
  });
  const stores = before.filter(
    (other) => step.length > 0 && isStore(other) && overlaps(other, step.address, step.length),
  );
  return [...sources, ...stores.map((producer) => ({ producer }))];
}

/** Whether the failure of other instructions, run without this one, could have spread to it. */
export function couldReach(
  failure: Failure,
  steps: readonly Step[],
  instruction: Instruction,
): boolean {
  if (failure.kind !== 'mismatch' || failure.faultProblem) return true;
  const step = steps.find((each) => each.instruction === instruction)!;
  const load = forwarderOf(steps, step);
  const loaded = load && failure.expected.state.memory.read(load.address, load.length);
  return failure.differences.some((difference) => {
    if (difference.kind === 'memory') return step.length > 0;
    const { register, right } = difference;
    // A .tmp register that is written back still had the right value to forward.
    const harmless = loaded && register === V0 + load.instruction.d && sameBytes(right, loaded);
    return (
      writes(step, step.thread, register) ||
      (!harmless && registersRead(instruction).includes(register))
    );
  });
}

/** Engines forward each register file by paths of its own. V goes without saying. */
function inFile(tie: string, registers: readonly number[]): string[] {
  if (registers.length === 0) return [];
  if (registers.some(isVector)) return [tie];
  return [`${tie} (${registers[0] >= Q0 ? 'Q' : 'scalar'})`];
}

/** How a step is tied to the others, in the words that signatures use. */
export function tiesOf(steps: readonly Step[], step: Step): string[] {
  const ties: string[] = [];
  const siblings = inSamePacket(steps, step);
  const forwarder = forwarderOf(steps, step);
  const [read, written] = [registersRead, registersWritten].map((of) => of(step.instruction));
  const fresh = newSources(step);
  const touches = (registers: number[], other: Step): boolean =>
    registers.some((r) => !fresh.includes(r) && writes(other, step.thread, r));
  if (forwarder) ties.push(`fed by a .${forwarder.instruction.form.memory!.forward} load`);
  if (fresh.length > 0) ties.push('reading a .new value');
  const contested = read.filter((r) =>
    siblings.some((other) => other !== forwarder && touches([r], other)),
  );
  ties.push(...inFile('reading a register that its packet writes', contested));
  if (siblings.some((other) => touches(written, other)))
    ties.push('writing a register that its packet writes');
  // What goes wrong with a .tmp load shows only in the instruction that it feeds.
  const meetsItsLoad = (other: Step): boolean =>
    forwarder !== undefined &&
    other !== forwarder &&
    other.instruction.form.group === 'hvx' &&
    overlaps(other, forwarder.address, forwarder.length);
  const meetsIt = (other: Step): boolean =>
    step.length > 0 && overlaps(other, step.address, step.length);
  if (siblings.some((other) => meetsIt(other) || meetsItsLoad(other)))
    ties.push('beside an access to the same address');
  const accesses = step.length > 0 || step.instruction.form.unit === 'histogram';
  if (accesses && siblings.some(({ instruction }) => instruction.form.unit === 'scalarStore'))
    ties.push('beside a scalar store');
  const earlier = sourcesOf(steps, step).filter(
    ({ producer }) => producer && producer.packetNumber < step.packetNumber,
  );
  if (earlier.some(({ register }) => register === undefined))
    ties.push('after a store to the same address');
  ties.push(
    ...inFile(
      "reading an earlier packet's result",
      earlier.flatMap(({ register }) => register ?? []),
    ),
  );
  return ties;
}
