/** The cold tier: runs one packet at a time through ready-made kernels, and compiles nothing. */
import type { Guard, MemoryAccess } from '../../isa/form.js';
import type { Instruction, Packet } from '../../isa/program.js';
import { isPredicate, LC0, LC1, M0, P0, REGISTER_COUNT, SA0, V0 } from '../../isa/registers.js';
import type { FaultKind } from '../../machine/case.js';
import { PAGE_BITS, PAGE_BYTES } from '../../machine/memory.js';
import type { Arena, RunningThread } from '../arena.js';
import { DISPLACED, PAGE_TABLE, PERMITS, registerAddress, STAGING } from '../layout.js';
import {
  displacement,
  fieldOf,
  jumpAddress,
  packetAt,
  planOf,
  registerIn,
  ROLE,
  type Operand,
  type Plan,
  type Role,
} from '../plan.js';
import type { KernelLibrary } from './library.js';

/** Why a packet committed nothing. */
export type Refusal = { readonly kind: FaultKind; readonly address: number } | 'undefined';

const NOT_STAGED = 0;
const MAX_INSTRUCTIONS = 4;

export class ColdTier {
  private thread!: RunningThread;
  /** For each instruction of the packet, its role (none once cancelled) and its port's address. */
  private readonly roles = new Int32Array(MAX_INSTRUCTIONS);
  private readonly ports = new Int32Array(MAX_INSTRUCTIONS);
  /** All of `roles`, so that a step which no instruction needs is skipped. */
  private present = 0;
  /** For each register, where its new value waits. */
  private readonly staged = new Int32Array(REGISTER_COUNT);
  private readonly written = new Int32Array(REGISTER_COUNT);
  private writtenCount = 0;
  private stagingTop = STAGING;
  private writtenTwice = false;
  /** Where the packet's `.tmp` or `.cur` vector is. */
  private loaded = STAGING;
  private nextPc = 0;

  constructor(
    private readonly arena: Arena,
    private readonly library: KernelLibrary,
  ) {}

  /** Runs the thread's next packet, whole or not at all. */
  step(thread: RunningThread): Refusal | undefined {
    const packet = thread.program.packets[thread.pc];
    const { instructions } = packet;
    this.begin(thread);
    const needsResolving = this.classify(instructions);
    if (this.present & ROLE.predicate) this.perform(instructions, ROLE.predicate);
    const fault =
      (needsResolving ? this.resolve(instructions) : undefined) ?? this.chooseNext(packet);
    if (fault) return fault;
    if (!this.execute(instructions)) return 'undefined';
    this.commit();
    thread.pc = this.nextPc;
    return undefined;
  }

  private begin(thread: RunningThread): void {
    for (let n = 0; n < this.writtenCount; n++) this.staged[this.written[n]] = NOT_STAGED;
    this.thread = thread;
    this.writtenCount = 0;
    this.stagingTop = STAGING;
    this.writtenTwice = false;
  }

  /** Notes the roles, and says whether any instruction has a guard or an address. */
  private classify(instructions: readonly Instruction[]): boolean {
    let present = 0;
    let needsResolving = false;
    for (let n = 0; n < instructions.length; n++) {
      const { form } = instructions[n];
      present |= this.roles[n] = planOf(form).role;
      needsResolving ||= form.guard !== undefined || form.memory !== undefined;
    }
    this.present = present;
    return needsResolving;
  }

  private scalar(register: number): number {
    return this.arena.words[(this.thread.scalars >> 2) + register];
  }

  private newest(register: number): number {
    return this.staged[register] || registerAddress(this.thread, register);
  }

  private passes(instruction: Instruction, { field, isNew, negated }: Guard): boolean {
    const register = P0 + fieldOf(instruction, field);
    const value = isNew ? this.arena.words[this.newest(register) >> 2] : this.scalar(register);
    return (value & 1) === (negated ? 0 : 1);
  }

  /** Settles guards, addresses and permissions, in word order. */
  private resolve(instructions: readonly Instruction[]): Refusal | undefined {
    for (let n = 0; n < instructions.length; n++) {
      const instruction = instructions[n];
      const { guard, memory } = instruction.form;
      const cancelled = guard !== undefined && !this.passes(instruction, guard);
      if (cancelled) this.roles[n] = ROLE.none;
      const fault = memory && !cancelled ? this.translate(n, instruction, memory) : undefined;
      if (fault) return fault;
    }
    return undefined;
  }

  private translate(
    n: number,
    instruction: Instruction,
    access: MemoryAccess,
  ): Refusal | undefined {
    const { vectorBytes } = this.thread;
    const register = fieldOf(instruction, access.base);
    const step =
      access.mode === 'modifier'
        ? this.scalar(M0 + instruction.u)
        : displacement(instruction, vectorBytes);
    let address = this.scalar(register);
    if (access.mode === 'offset') address = (address + step) | 0;
    else this.stageScalar(register, address + step);

    const size = access.size ?? vectorBytes;
    if (access.size && address & (size - 1)) return { kind: 'misaligned', address: address >>> 0 };
    if (!access.unaligned) address &= -size;
    const { permit } = planOf(instruction.form);
    const offset = address & (PAGE_BYTES - 1);
    this.ports[n] = (this.pageEntry(address) & -PAGE_BYTES) + offset;
    const fault = this.forbids(address, permit);
    if (fault || offset + size <= PAGE_BYTES) return fault;
    return this.forbids(address - offset + PAGE_BYTES, permit);
  }

  private pageEntry(address: number): number {
    return this.arena.words[PAGE_TABLE / 4 + (address >>> PAGE_BITS)];
  }

  private forbids(address: number, permit: number): Refusal | undefined {
    const entry = this.pageEntry(address);
    if (entry & permit) return undefined;
    const kind = entry === 0 ? 'unmapped' : entry & PERMITS.vectorLoad ? 'read-only' : 'device';
    return { kind, address: address >>> 0 };
  }

  /** The place of the first instruction with a role, or -1. */
  private find(role: Role, count: number): number {
    if (this.present & role) for (let n = 0; n < count; n++) if (this.roles[n] === role) return n;
    return -1;
  }

  private chooseNext({ instructions, endloop0, endloop1 }: Packet): Refusal | undefined {
    const { program, pc } = this.thread;
    const jump = this.find(ROLE.jump, instructions.length);
    if (jump >= 0) return this.goTo(jumpAddress(program, pc, instructions[jump]));
    if (endloop0 && this.scalar(LC0) >>> 0 > 1) return this.loopBack(LC0);
    if (endloop1 && this.scalar(LC1) >>> 0 > 1) return this.loopBack(LC1);
    this.nextPc = pc + 1;
    return undefined;
  }

  private loopBack(counter: number): Refusal | undefined {
    this.stageScalar(counter, this.scalar(counter) - 1);
    return this.goTo(this.scalar(counter - LC0 + SA0) >>> 0);
  }

  private goTo(address: number): Refusal | undefined {
    this.nextPc = packetAt(this.thread.program, address);
    return this.nextPc < 0 ? { kind: 'fetch', address } : undefined;
  }

  /** Stages every result and, unless two collide, changes memory. */
  private execute(instructions: readonly Instruction[]): boolean {
    const load = this.find(ROLE.forward, instructions.length);
    const borrowed = load < 0 ? undefined : this.forward(instructions[load], this.ports[load]);
    this.perform(instructions, ROLE.compute);
    const effects = this.writtenTwice ? 0 : this.present;
    if (effects & ROLE.store) this.perform(instructions, ROLE.store);
    if (borrowed) this.library.moveVector(borrowed, DISPLACED);
    if (effects & ROLE.histogram) this.perform(instructions, ROLE.histogram);
    return !this.writtenTwice;
  }

  /** Puts a `.tmp` or `.cur` vector in its register for all to read, and returns that address. */
  private forward({ form, d }: Instruction, port: number): number {
    const { library } = this;
    const home = registerAddress(this.thread, V0 + d);
    this.loaded = this.stagingTop;
    library.call(this.loaded, port, 0, 0, 0, 0, library.indexOf(form));
    if (form.unit === 'loadTmp') this.stagingTop += this.thread.vectorBytes;
    else this.stage(V0 + d);
    library.moveVector(DISPLACED, home);
    library.moveVector(home, this.loaded);
    return home;
  }

  private perform(instructions: readonly Instruction[], role: Role): void {
    for (let n = 0; n < instructions.length; n++) {
      if (this.roles[n] !== role) continue;
      const port = role === ROLE.histogram ? this.thread.vectors : this.ports[n];
      this.compute(instructions[n], planOf(instructions[n].form), port);
    }
  }

  private compute(instruction: Instruction, { inputs, outputs }: Plan, port: number): void {
    const count = inputs.length;
    this.library.call(
      this.stagingTop,
      port,
      count > 0 ? this.argument(instruction, inputs[0]) : 0,
      count > 1 ? this.argument(instruction, inputs[1]) : 0,
      count > 2 ? this.argument(instruction, inputs[2]) : 0,
      count > 3 ? this.argument(instruction, inputs[3]) : 0,
      this.library.indexOf(instruction.form),
    );
    for (let n = 0; n < outputs.length; n++) {
      const register = registerIn(instruction, outputs[n]);
      this.stage(register);
      if (outputs[n].count === 2) this.stage(register + 1);
    }
  }

  private argument(instruction: Instruction, input: Operand): number {
    switch (input.source) {
      case 'register':
      case 'control':
      case 'fixed':
        return registerAddress(this.thread, registerIn(instruction, input));
      case 'immediate':
        return fieldOf(instruction, input.field) | 0;
      case 'new':
        return this.newest(registerIn(instruction, input));
      case 'target':
        return (this.thread.program.addresses[this.thread.pc] + instruction.i) | 0;
      case 'loaded':
        return this.loaded;
    }
  }

  private stageScalar(register: number, value: number): void {
    this.arena.words[this.stagingTop >> 2] = value;
    this.stage(register);
  }

  /** Takes what lies at the top of the staging area as a register's new value. */
  private stage(register: number): void {
    const earlier = this.staged[register];
    if (earlier === NOT_STAGED) {
      this.staged[register] = this.stagingTop;
      this.written[this.writtenCount++] = register;
    } else if (isPredicate(register)) {
      this.arena.words[earlier >> 2] &= this.arena.words[this.stagingTop >> 2];
    } else this.writtenTwice = true;
    this.stagingTop += register < V0 ? 4 : this.thread.vectorBytes;
  }

  private commit(): void {
    const { words } = this.arena;
    for (let n = 0; n < this.writtenCount; n++) {
      const register = this.written[n];
      const home = registerAddress(this.thread, register);
      if (register < V0) words[home >> 2] = words[this.staged[register] >> 2];
      else this.library.moveVector(home, this.staged[register]);
    }
  }
}
