import { registersWritten } from '../../isa/dataflow.js';
import type { Form } from '../../isa/form.js';
import { formOf } from '../../isa/forms.js';
import {
  makeInstruction,
  makePacket,
  makeProgram,
  type Instruction,
  type Packet,
} from '../../isa/program.js';
import { P0, V0 } from '../../isa/registers.js';
import { checkProgram } from '../../isa/rules.js';
import type { Variant } from '../../isa/variants.js';
import { cloneState, makeCase, type Case, type State } from '../../machine/case.js';
import { startReference } from '../../reference/index.js';
import type { Step } from '../trace.js';
import { forwarderOf } from './dependence.js';
import { editInstructions, editState } from './edit.js';

const MOST_PACKETS = 2000;

const plainFormOf = ({ syntax }: Form): Form =>
  formOf(syntax.replace('Os8', 'Vs').replace(/\.(new|tmp)/, ''));

/** Cuts stretches out of a run, each starting from the state that the reference had reached. */
export class Windows {
  private readonly turns: { thread: number; packet: Packet; before: State }[] = [];
  private readonly end: State;

  constructor(
    private readonly testCase: Case,
    variants: readonly Variant[],
  ) {
    const run = startReference(testCase, { variants, maxPackets: MOST_PACKETS });
    for (let going = true; going;) {
      const before = cloneState(run.state);
      going = run.step();
      if (going || run.fault) this.turns.push({ ...run.last!, before });
    }
    this.end = cloneState(run.state);
  }

  /** How many packets ran, counting one that faulted. */
  get length(): number {
    return this.turns.length;
  }

  packetAt(number: number): Packet {
    return this.turns[number].packet;
  }

  /**
   * The executed packets `first` to `last` of one thread as a straight-line case, without their
   * branches. It keeps the case's name, by which an engine may choose how to run it.
   */
  cut(first: number, last: number): Case | undefined {
    const { thread } = this.turns[last];
    const packets = this.turns
      .slice(first, last + 1)
      .filter((turn) => turn.thread === thread)
      .map(({ packet }) =>
        makePacket(packet.instructions.filter(({ form }) => form.group !== 'control')),
      )
      .filter(({ instructions }) => instructions.length > 0);
    const { registers, memory } = this.turns[first].before;
    return packets.length > 0
      ? makeCase(this.testCase.name, makeProgram(packets), registers[thread], memory)
      : undefined;
  }

  private stateAfter(packetNumber: number): State {
    return this.turns[packetNumber + 1]?.before ?? this.end;
  }

  /** The case without one instruction, and with its result in the registers from the start. */
  folded({ instruction, packetNumber, thread, address, length }: Step): Case | undefined {
    const takesResult = ({ form, s }: Instruction): boolean =>
      form.unit === 'storeNew' && registersWritten(instruction).includes(V0 + s);
    const rest = editInstructions(this.testCase, (each) => {
      if (each === instruction) return undefined;
      return takesResult(each) ? makeInstruction(plainFormOf(each.form), each) : each;
    });
    if (!rest || this.testCase.hvx) return undefined;
    const after = this.stateAfter(packetNumber).registers[thread];
    return editState(rest, ({ registers: [own], memory }) => {
      for (const register of registersWritten(instruction))
        own.view(register).set(after.view(register));
      if (instruction.form.unit === 'loadTmp')
        own.v(instruction.d).set(memory.read(address, length));
    });
  }

  /**
   * One instruction by itself, on the values that it saw. Where it needs its packet, a plainer form
   * stands in: one without `.new` or `.tmp`. Undefined if there is none.
   */
  alone(steps: readonly Step[], step: Step): Case | undefined {
    const { instruction, packetNumber, thread, enabled } = step;
    const form = plainFormOf(instruction.form);
    const program = makeProgram([makePacket([makeInstruction(form, instruction)])]);
    if (form.group === 'control' || checkProgram(program)) return undefined;
    const { registers, memory } = this.turns[packetNumber].before;
    const own = registers[thread].clone();
    const load = forwarderOf(steps, step);
    if (load) own.v(load.instruction.d).set(memory.read(load.address, load.length));
    const { guard, unit } = instruction.form;
    if (guard?.isNew)
      own.scalars[P0 + instruction[guard.field]] = enabled === guard.negated ? 0 : 0xff;
    const after = this.stateAfter(packetNumber);
    if (unit === 'storeNew') own.v(instruction.s).set(after.registers[thread].v(instruction.s));
    return makeCase(this.testCase.name, program, own, memory);
  }
}
