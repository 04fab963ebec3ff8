/** What both tiers need to know about a form beside its kernel, worked out on first use. */
import type { Field, Form, RegisterOperand } from '../isa/form.js';
import { FORMS } from '../isa/forms.js';
import type { Instruction, Program } from '../isa/program.js';
import {
  controlRegister,
  M0,
  P0,
  Q0,
  R0,
  SA0,
  SA1,
  V0,
  type VectorBytes,
} from '../isa/registers.js';
import { findKernel, kernelName } from './kernels/index.js';
import type { Kernel } from './kernels/kernel.js';
import { PERMITS } from './layout.js';

/**
 * `control` is a C register, `fixed` is named by no field, `new` is what the packet produces,
 * `loaded` is the packet's `.tmp` vector, and `target` is relative to the packet.
 */
type Source = 'register' | 'control' | 'fixed' | 'new' | 'loaded' | 'immediate' | 'target';

export interface Operand {
  readonly source: Source;
  readonly field: Field;
  /** The register that a field of zero names. */
  readonly first: number;
  readonly count: 1 | 2;
  readonly vector: boolean;
}

/** When in a packet an instruction does its work. Each is a bit, so a packet's roles are a number. */
export const ROLE = {
  none: 0,
  predicate: 1,
  forward: 2,
  compute: 4,
  store: 8,
  histogram: 16,
  jump: 32,
} as const;
export type Role = (typeof ROLE)[keyof typeof ROLE];

export interface Plan {
  readonly name: string;
  readonly kernel: Kernel;
  readonly role: Role;
  readonly inputs: readonly Operand[];
  readonly outputs: readonly Operand[];
  /** The bit of `PERMITS` that its access needs, or 0. */
  readonly permit: number;
}

const FIRST = { V: V0, Q: Q0, R: R0, P: P0, M: M0, C: 0 } as const;

function operand(source: Source, field: Field, first = 0, count: 1 | 2 = 1): Operand {
  return { source, field, first, count, vector: first >= V0 };
}

function fromRegister({ file, field, count, isNew }: RegisterOperand): Operand {
  return operand(file === 'C' ? 'control' : isNew ? 'new' : 'register', field, FIRST[file], count);
}

function dataRegisters({ registers, guard, memory }: Form): RegisterOperand[] {
  return registers.filter(
    ({ field, file }) => field !== guard?.field && field !== memory?.base && file !== 'M',
  );
}

function inputsOf(form: Form): Operand[] {
  const read = dataRegisters(form).filter((each) => each.read);
  const inputs = [...read, ...(form.memory ? [] : form.immediates)]
    .sort((a, b) => form.syntax.indexOf(a.name) - form.syntax.indexOf(b.name))
    .map((each) =>
      'file' in each
        ? fromRegister(each)
        : operand(each.relative ? 'target' : 'immediate', each.field),
    );
  return form.unit === 'histogram' ? [...inputs, operand('loaded', 'd', V0)] : inputs;
}

function outputsOf(form: Form): Operand[] {
  if (form.unit === 'loop')
    return [operand('fixed', 'd', form.mnemonic === 'loop0' ? SA0 : SA1, 2)];
  return dataRegisters(form)
    .filter((each) => each.written)
    .map(fromRegister);
}

function roleOf({ memory, unit }: Form, outputs: readonly Operand[]): Role {
  if (memory?.direction === 'store') return ROLE.store;
  if (memory?.forward) return ROLE.forward;
  if (unit === 'histogram') return ROLE.histogram;
  if (unit === 'jump' || unit === 'jumpRegister') return ROLE.jump;
  if (outputs.length === 0) return ROLE.none;
  return outputs[0].first === P0 ? ROLE.predicate : ROLE.compute;
}

function permitOf({ memory }: Form): number {
  if (!memory) return 0;
  if (memory.size) return memory.direction === 'load' ? PERMITS.scalarLoad : PERMITS.scalarStore;
  return memory.direction === 'load' ? PERMITS.vectorLoad : PERMITS.vectorStore;
}

function makePlan(form: Form): Plan {
  const name = kernelName(form);
  const kernel = findKernel(name);
  if (!kernel) throw new Error(`the fast executor has no kernel for ${form.syntax}`);
  const outputs = outputsOf(form);
  const role = roleOf(form, outputs);
  return { name, kernel, role, inputs: inputsOf(form), outputs, permit: permitOf(form) };
}

const plans: (Plan | undefined)[] = FORMS.map(() => undefined);

export function planOf(form: Form): Plan {
  return (plans[form.index] ??= makePlan(form));
}

/** The same as `instruction[field]`, which V8 runs several times slower. */
export function fieldOf(instruction: Instruction, field: Field): number {
  if (field === 'd') return instruction.d;
  if (field === 'u') return instruction.u;
  if (field === 'v') return instruction.v;
  if (field === 't') return instruction.t;
  if (field === 'x') return instruction.x;
  if (field === 's') return instruction.s;
  if (field === 'i') return instruction.i;
  return field === 'j' ? instruction.j : instruction.y;
}

export function registerIn(instruction: Instruction, { source, field, first }: Operand): number {
  if (source === 'fixed') return first;
  const value = fieldOf(instruction, field);
  return source === 'control' ? controlRegister(value) : first + value;
}

/** The immediate of a load or store, in bytes. */
export function displacement(instruction: Instruction, vectorBytes: VectorBytes): number {
  return instruction.form.memory?.size ? instruction.i : instruction.i * vectorBytes;
}

/** The index of the packet at an address, the number of packets for the end, or else -1. */
export function packetAt({ addresses }: Program, address: number): number {
  let [low, high] = [0, addresses.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (addresses[middle] < address) low = middle + 1;
    else high = middle;
  }
  return addresses[low] === address ? low : -1;
}

/** Where a taken jump goes. `jumpr` ends the thread. */
export function jumpAddress(program: Program, packet: number, jump: Instruction): number {
  const { addresses } = program;
  return jump.form.unit === 'jump'
    ? (addresses[packet] + jump.i) >>> 0
    : addresses[addresses.length - 1];
}
