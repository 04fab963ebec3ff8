/** The WebAssembly memory that all kernels work in, and how a case gets in and out of it. */
import type { Program } from '../isa/program.js';
import { copyBytes, sameBytes } from '../machine/bytes.js';
import { FIRST_XA, type Case, type State } from '../machine/case.js';
import { PAGE_BITS, PAGE_BYTES, type Memory, type Page, type PageKind } from '../machine/memory.js';
import { registerFileBytes, Registers, VECTOR_OFFSET } from '../machine/registers.js';
import {
  FRAME_BYTES,
  FRAME_COUNT,
  FRAMES,
  PAGE_TABLE,
  PAGES,
  PERMITS,
  type RegisterHome,
} from './layout.js';
import { wasm } from './wasm/module.js';

const WASM_PAGE_BYTES = 65536;
const LAST_PAGE = 2 ** (32 - PAGE_BITS) - 1;
/** Keeps every address in the arena a positive 32-bit number. */
const MAX_PAGES = 2 ** 18;
const VECTOR_CONTEXTS = 4;

const PERMITTED: Readonly<Record<PageKind, number>> = {
  normal: PERMITS.scalarLoad | PERMITS.scalarStore | PERMITS.vectorLoad | PERMITS.vectorStore,
  'read-only': PERMITS.scalarLoad | PERMITS.vectorLoad,
  device: PERMITS.scalarLoad | PERMITS.scalarStore,
};

export interface RunningThread extends RegisterHome {
  readonly program: Program;
  /** The index of its next packet. */
  pc: number;
}

/**
 * Page numbers in an order that puts neighbours side by side, also where addresses wrap. An
 * unaligned access that crosses into the next page then needs no special path.
 */
function placePages(memory: Memory): number[] {
  const numbers = [...memory.pages.keys()];
  if (numbers.length < 2) return numbers;
  if (numbers.some((number, n) => n > 0 && number < numbers[n - 1])) numbers.sort((a, b) => a - b);
  if (numbers[0] !== 0 || numbers.at(-1) !== LAST_PAGE) return numbers;
  const gap = numbers.findIndex((number, n) => number !== n);
  return [...numbers.slice(gap), ...numbers.slice(0, gap)];
}

export class Arena {
  readonly memory = new wasm.Memory({ initial: PAGES / WASM_PAGE_BYTES + 16 });
  bytes = new Uint8Array(this.memory.buffer);
  halves = new Uint16Array(this.memory.buffer);
  words = new Int32Array(this.memory.buffer);
  private placed: readonly number[] = [];

  /** Replaces whatever the last case left. */
  load(testCase: Case): RunningThread[] {
    const { threads, initial, vectorBytes } = testCase;
    if (threads.length > FRAME_COUNT - VECTOR_CONTEXTS)
      throw new Error('the case has too many threads');
    this.loadPages(initial.memory);
    return threads.map(({ program, xa }, index) => {
      // A thread with no context gets a frame that no XA names, where its vectors lie untouched.
      const context = xa >= FIRST_XA ? xa - FIRST_XA : VECTOR_CONTEXTS + index;
      const scalars = FRAMES + index * FRAME_BYTES;
      const vectors = FRAMES + context * FRAME_BYTES + VECTOR_OFFSET;
      const { bytes } = initial.registers[index];
      if (context === index) this.bytes.set(bytes, scalars);
      else {
        this.bytes.set(bytes.subarray(0, VECTOR_OFFSET), scalars);
        this.bytes.set(bytes.subarray(VECTOR_OFFSET), vectors);
      }
      return { scalars, vectors, vectorBytes, program, pc: 0 };
    });
  }

  /** Everything is read back, whether or not an instruction should have written it. */
  save(testCase: Case, threads: readonly RunningThread[]): State {
    const registers = threads.map((thread) => this.saveRegisters(thread));
    const memory = testCase.initial.memory.clone();
    this.placed.forEach((number, n) => {
      const { bytes, kind } = memory.pages.get(number) as Page;
      const now = this.view(PAGES + n * PAGE_BYTES, PAGE_BYTES);
      if (!sameBytes(now, bytes)) memory.map(number, kind, copyBytes(now));
    });
    return { registers, memory };
  }

  private view(address: number, length: number): Uint8Array {
    return this.bytes.subarray(address, address + length);
  }

  private saveRegisters({ scalars, vectors, vectorBytes }: RunningThread): Registers {
    const length = registerFileBytes(vectorBytes);
    const start = vectors - VECTOR_OFFSET;
    const registers = new Registers(vectorBytes, this.view(start, length));
    if (scalars !== start) registers.bytes.set(this.view(scalars, VECTOR_OFFSET));
    return registers;
  }

  private loadPages(memory: Memory): void {
    if (memory.pages.size > MAX_PAGES)
      throw new Error(`the case maps more than ${MAX_PAGES} pages`);
    for (const number of this.placed) this.words[PAGE_TABLE / 4 + number] = 0;
    this.placed = placePages(memory);
    this.reserve(PAGES + this.placed.length * PAGE_BYTES);
    this.placed.forEach((number, n) => {
      const { bytes, kind } = memory.pages.get(number) as Page;
      const address = PAGES + n * PAGE_BYTES;
      this.bytes.set(bytes, address);
      this.words[PAGE_TABLE / 4 + number] = address | PERMITTED[kind];
    });
  }

  private reserve(end: number): void {
    if (end <= this.bytes.length) return;
    this.memory.grow(Math.ceil((end - this.bytes.length) / WASM_PAGE_BYTES));
    this.bytes = new Uint8Array(this.memory.buffer);
    this.halves = new Uint16Array(this.memory.buffer);
    this.words = new Int32Array(this.memory.buffer);
  }
}
