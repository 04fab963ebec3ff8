import type { Arena } from '../arena.js';
import { BUDGET, ENTRIES } from '../layout.js';
import { OP } from '../wasm/graph.js';
import { compileFunction, wasm, type WasmFunction } from '../wasm/module.js';
import { ByteWriter, CONTROL, I32 } from '../wasm/writer.js';

/** The most traces that exist at once. One more, and all are dropped and earned anew. */
const CAPACITY = 1024;

/** `(slot, calls) => slot`: calls trace after trace until a slot is empty or `calls` are made. */
function dispatchLoop(): Uint8Array {
  const [slot, calls, entry] = [0, 1, 2];
  const { block, loop, end, empty, get, set, tee, branchIf, callIndirect } = CONTROL;
  const { word: constant, loadHalf } = OP;
  const [isZero, sub, shl] = [0x45, 0x6b, 0x74];
  const code = new ByteWriter().bytes([1, 1, I32, block, empty, loop, empty]);
  code.bytes([get, slot, constant, 1, shl, loadHalf, 0]).unsigned(ENTRIES);
  code.bytes([tee, entry, isZero, branchIf, 1]);
  code.bytes([get, entry, callIndirect, 0, 0, set, slot]);
  code.bytes([get, calls, constant, 1, sub, tee, calls, branchIf, 0]);
  return code.bytes([end, end, get, slot, end]).written();
}

/** Holds the compiled traces of the running case, and goes from one to the next without JavaScript. */
export class Dispatcher {
  private readonly table = new wasm.Table({ element: 'anyfunc', initial: CAPACITY + 1 });
  private readonly dispatch: WasmFunction;
  private readonly filled = new Set<number>();

  constructor(private readonly arena: Arena) {
    this.dispatch = compileFunction(2, dispatchLoop(), arena.memory, {
      table: this.table,
      parameters: 0,
    });
  }

  has(slot: number): boolean {
    return this.arena.halves[ENTRIES / 2 + slot] !== 0;
  }

  install(slot: number, body: Uint8Array): void {
    if (this.filled.size === CAPACITY) this.clear();
    const compiled = compileFunction(0, body, this.arena.memory);
    this.filled.add(slot);
    this.table.set(this.filled.size, compiled);
    this.arena.halves[ENTRIES / 2 + slot] = this.filled.size;
  }

  /** Runs at most `budget` packets. */
  run(slot: number, budget: number, calls: number): { slot: number; packets: number } {
    const { words } = this.arena;
    words[BUDGET / 4] = budget;
    const next = this.dispatch(slot, calls);
    return { slot: next, packets: budget - words[BUDGET / 4] };
  }

  clear(): void {
    for (const slot of this.filled) this.arena.halves[ENTRIES / 2 + slot] = 0;
    for (let index = 1; index <= this.filled.size; index++) this.table.set(index, null);
    this.filled.clear();
  }
}
