import type { Form } from '../isa/form.js';
import { FORMS } from '../isa/forms.js';
import type { Instruction, Packet, Program } from '../isa/program.js';
import { LC0, LC1, SA0, SA1 } from '../isa/registers.js';
import type { Memory } from '../machine/memory.js';
import { witness } from './arithmetic.js';
import { SCALAR_BEHAVIOURS } from './behaviours.js';
import { computeScalar, computeVector } from './compute.js';
import { countIntoRegisters } from './families/histogram.js';
import {
  accessAddress,
  checkAccess,
  load,
  postIncrement,
  store,
  type Trap,
} from './memory-access.js';
import type { Behaviour, Operands } from './operands.js';
import type { RegisterFile } from './register-file.js';

/** Watches a run, for coverage and triage. `file` still holds what the packet started from. */
export interface Observer {
  /** Before the packet's instructions. */
  packet(packet: Packet, thread: number): void;
  /** `edges` are the `EDGE` bits that it met. Its packet may yet fault. */
  instruction(instruction: Instruction, file: RegisterFile, enabled: boolean, edges: number): void;
}

/** What the threads of a run have in common. */
export interface Shared {
  readonly memory: Memory;
  readonly behaviours: readonly (Behaviour | undefined)[];
  readonly operands: Operands;
  readonly observer: Observer | undefined;
}

/**
 * Within a packet, producers run before the few consumers that may see them: predicates before
 * `.new` guards, then loads before the readers of `.tmp` and `.cur`. Stores happen at the commit.
 */
const STAGE = { predicates: 0, accesses: 1, rest: 2 } as const;

function stageOf(form: Form): number {
  if (form.memory) return STAGE.accesses;
  const writesPredicate = form.registers.some(({ file, written }) => file === 'P' && written);
  return writesPredicate ? STAGE.predicates : STAGE.rest;
}

const STAGES = FORMS.map(stageOf);

/** One hardware thread: executes its program a packet at a time. */
export class Core {
  /** The index of the next packet. */
  private position = 0;
  /** The byte address that a taken branch goes to. */
  private branch: number | undefined;

  constructor(
    private readonly program: Program,
    private readonly thread: number,
    readonly file: RegisterFile,
    private readonly shared: Shared,
  ) {}

  /** Undefined once the thread has ended. */
  get nextPacket(): Packet | undefined {
    return this.program.packets[this.position];
  }

  /** Executes a packet. If it returns a reason not to, nothing has changed. */
  step(packet: Packet): Trap | 'undefined' | undefined {
    this.shared.observer?.packet(packet, this.thread);
    this.file.beginPacket();
    this.branch = undefined;
    for (let stage: number = STAGE.predicates; stage <= STAGE.rest; stage++) {
      for (const instruction of packet.instructions) {
        const trap = STAGES[instruction.form.index] === stage ? this.issue(instruction) : undefined;
        if (trap) return trap;
      }
    }
    if (packet.endloop0) this.endLoop(SA0, LC0);
    if (packet.endloop1) this.endLoop(SA1, LC1);
    const { branch, position, program } = this;
    const next = branch === undefined ? position + 1 : program.addresses.indexOf(branch);
    if (next < 0) return { kind: 'fetch', address: branch! };
    if (this.file.collision) return 'undefined';
    this.commit(packet);
    this.position = next;
    return undefined;
  }

  private issue(instruction: Instruction): Trap | undefined {
    const enabled = this.file.enables(instruction);
    witness.edges = 0;
    const trap = enabled ? this.execute(instruction) : undefined;
    if (instruction.form.unit !== 'histogram') {
      this.shared.observer?.instruction(instruction, this.file, enabled, witness.edges);
    }
    return trap;
  }

  private execute(instruction: Instruction): Trap | undefined {
    const { form } = instruction;
    const vector = this.shared.behaviours[form.index];
    const scalar = SCALAR_BEHAVIOURS[form.index];
    if (vector) computeVector(vector, this.shared.operands, this.file, instruction);
    else if (scalar) computeScalar(scalar, this.file, instruction);
    else if (form.memory) return this.access(instruction);
    else if (form.group === 'control') this.control(instruction);
    else if (form.unit !== 'histogram') throw new Error(`the reference lacks ${form.syntax}`);
    return undefined;
  }

  private access(instruction: Instruction): Trap | undefined {
    const access = instruction.form.memory!;
    const address = accessAddress(instruction, this.file);
    const trap = checkAccess(this.shared.memory, access, address, this.file);
    if (trap) return trap;
    if (access.direction === 'load') load(this.shared.memory, address, instruction, this.file);
    postIncrement(instruction, access, this.file);
    return undefined;
  }

  private control({ form, i, j, s }: Instruction): void {
    const { addresses, packets } = this.program;
    const target = (addresses[this.position] + i) >>> 0;
    if (form.unit === 'loop') {
      const inner = form.mnemonic === 'loop0';
      this.file.writeScalar(inner ? SA0 : SA1, target);
      this.file.writeScalar(inner ? LC0 : LC1, form.registers.length ? this.file.scalar(s) : j);
    } else {
      // `jumpr r31` returns, which ends the program. Of two taken jumps the first wins.
      this.branch ??= form.unit === 'jumpRegister' ? addresses[packets.length] : target;
    }
  }

  private endLoop(start: number, counter: number): void {
    const count = this.file.scalar(counter) >>> 0;
    if (this.branch !== undefined || count <= 1) return;
    this.file.writeScalar(counter, count - 1);
    this.branch = this.file.scalar(start) >>> 0;
  }

  private commit(packet: Packet): void {
    const { file, shared } = this;
    for (const instruction of packet.instructions) {
      const { form } = instruction;
      if (form.memory?.direction === 'store' && file.enables(instruction)) {
        store(shared.memory, accessAddress(instruction, file), instruction, file);
      } else if (form.unit === 'histogram') {
        const mask = form.registers.length > 0 ? file.q(instruction.v) : undefined;
        witness.edges = 0;
        countIntoRegisters(file.vectors, file.loaded, mask);
        shared.observer?.instruction(instruction, file, true, witness.edges);
      }
    }
    file.commit();
  }
}
