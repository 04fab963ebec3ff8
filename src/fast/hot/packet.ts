/** Adds one packet to a trace, with its kernels inlined. */
import type { MemoryAccess } from '../../isa/form.js';
import type { Instruction, Packet } from '../../isa/program.js';
import { isPredicate, LC0, LC1, M0, P0, SA0, V0 } from '../../isa/registers.js';
import type { Vector } from '../kernels/kernel.js';
import {
  displacement,
  fieldOf,
  jumpAddress,
  packetAt,
  planOf,
  registerIn,
  ROLE,
  type Operand,
  type Role,
} from '../plan.js';
import * as chunks from '../wasm/chunks.js';
import { constantOf, word, type Chunk, type Word } from '../wasm/graph.js';
import { Port } from '../wasm/port.js';
import { add, and, gtu, ne, or, select, sub, xor } from '../wasm/words.js';
import type { Contents } from './registers.js';
import type { Trace } from './trace.js';

/** Control goes to packet `target` if `taken` is 1, which it is for at most one branch. */
export interface Branch {
  readonly taken: Word;
  readonly target: number;
}

/** Each role sees the results of those before it. Stores come after loads, which must not see them. */
const ORDER_OF_ROLES: readonly Role[] = [
  ROLE.predicate,
  ROLE.forward,
  ROLE.compute,
  ROLE.store,
  ROLE.histogram,
];

class PacketCompiler {
  private readonly pending = new Map<number, { contents: Contents; enabled: Word }>();
  private forwarded: { register: number; contents: Contents } | undefined;

  constructor(
    private readonly trace: Trace,
    private readonly pc: number,
  ) {}

  compile(packet: Packet): Branch[] {
    for (const role of ORDER_OF_ROLES) {
      for (const instruction of packet.instructions) {
        if (planOf(instruction.form).role === role) this.inline(instruction);
      }
    }
    const branches = this.branches(packet);
    for (const [register, { contents }] of this.pending)
      this.trace.registers.write(register, contents);
    return branches;
  }

  private read(register: number): Contents {
    return register === this.forwarded?.register
      ? this.forwarded.contents
      : this.trace.registers.read(register);
  }

  private newest(register: number): Contents {
    return this.pending.get(register)?.contents ?? this.trace.registers.read(register);
  }

  private enabled(instruction: Instruction): Word {
    const { guard } = instruction.form;
    if (!guard) return word(1);
    const register = P0 + fieldOf(instruction, guard.field);
    const [predicate] = guard.isNew ? this.newest(register) : this.read(register);
    return xor(and(predicate as Word, 1), Number(guard.negated));
  }

  private inline(instruction: Instruction): void {
    const { kernel, inputs, outputs } = planOf(instruction.form);
    const { thread, signedShifts } = this.trace.situation;
    const { memory } = instruction.form;
    const enabled = this.enabled(instruction);
    const vectors: Vector[] = [];
    const words: Word[] = [];
    for (const input of inputs) {
      for (let half = 0; half < input.count; half++) {
        const contents = this.input(instruction, input, half);
        if (input.vector) vectors.push(contents as Vector);
        else words.push(contents[0] as Word);
      }
    }
    const port = memory
      ? this.access(instruction, memory, enabled)
      : new Port(this.trace.order, word(thread.vectors), true);
    const control = (value: Word): Word => this.trace.control(value);
    const results = [
      ...kernel({ vectorBytes: thread.vectorBytes, signedShifts, vectors, words, port, control }),
    ];

    if (memory?.forward) this.forwarded = { register: V0 + instruction.d, contents: [...results] };
    if (memory?.forward === 'tmp') return;
    for (const output of outputs) {
      for (let half = 0; half < output.count; half++) {
        const contents = results.splice(0, output.vector ? this.trace.order.chunks : 1);
        this.write(registerIn(instruction, output) + half, contents, enabled);
      }
    }
  }

  private input(instruction: Instruction, input: Operand, half: number): Contents {
    switch (input.source) {
      case 'immediate':
        return [word(fieldOf(instruction, input.field))];
      case 'target':
        return [word(this.trace.situation.thread.program.addresses[this.pc] + instruction.i)];
      case 'new':
        return this.newest(registerIn(instruction, input));
      case 'loaded':
        return this.read(this.forwarded?.register ?? V0);
      default:
        return this.read(registerIn(instruction, input) + half);
    }
  }

  private access(instruction: Instruction, access: MemoryAccess, enabled: Word): Port {
    const { registers, situation } = this.trace;
    const register = fieldOf(instruction, access.base);
    const base = registers.scalar(register);
    const step =
      access.mode === 'modifier'
        ? registers.scalar(M0 + instruction.u)
        : displacement(instruction, situation.thread.vectorBytes);
    if (access.mode !== 'offset') this.write(register, [add(base, step)], enabled);
    const address = access.mode === 'offset' ? add(base, step) : base;
    return this.trace.open(access, planOf(instruction.form).permit, address, enabled);
  }

  private write(register: number, contents: Contents, enabled: Word): void {
    const earlier = this.pending.get(register);
    if (earlier && isPredicate(register)) {
      earlier.contents = [and(earlier.contents[0] as Word, contents[0] as Word)];
      return;
    }
    if (earlier) this.trace.failIf(and(earlier.enabled, enabled));
    this.pending.set(register, {
      contents:
        constantOf(enabled) === 1 ? contents : choose(enabled, contents, this.newest(register)),
      enabled: earlier ? or(earlier.enabled, enabled) : enabled,
    });
  }

  private branches({ instructions, endloop0, endloop1 }: Packet): Branch[] {
    const { program } = this.trace.situation.thread;
    const branches: Branch[] = [];
    let stillHere = word(1);
    const branch = (condition: Word, address: number): Word => {
      const taken = select(stillHere, condition, 0);
      const target = packetAt(program, address);
      if (target < 0) this.trace.failIf(taken);
      else branches.push({ taken, target });
      stillHere = xor(stillHere, taken);
      return taken;
    };
    for (const instruction of instructions) {
      if (planOf(instruction.form).role !== ROLE.jump) continue;
      branch(this.enabled(instruction), jumpAddress(program, this.pc, instruction));
    }
    if (endloop0) this.endLoop(LC0, branch);
    if (endloop1) this.endLoop(LC1, branch);
    return branches;
  }

  /** The start of a loop is a register. The trace is made for the value that it has now. */
  private endLoop(counter: number, branch: (condition: Word, address: number) => Word): void {
    const { registers, situation } = this.trace;
    const startRegister = counter - LC0 + SA0;
    const [start, count] = [registers.scalar(startRegister), registers.scalar(counter)];
    const expected = constantOf(start) ?? situation.peek(startRegister);
    const taken = branch(gtu(count, 1), expected >>> 0);
    this.trace.failIf(ne(start, expected));
    this.write(counter, [sub(count, taken)], word(1));
  }
}

function choose(enabled: Word, fresh: Contents, old: Contents): Contents {
  if (fresh.length === 1) return [select(enabled, fresh[0] as Word, old[0] as Word)];
  const mask = chunks.splat(32, sub(0, enabled));
  return fresh.map((chunk, n) => chunks.select(mask, chunk as Chunk, old[n] as Chunk));
}

export function appendPacket(trace: Trace, pc: number): Branch[] {
  trace.packets.push(pc);
  return new PacketCompiler(trace, pc).compile(trace.situation.thread.program.packets[pc]);
}
