import { CHUNK_BYTES, shuffler, times } from '../wasm/chunks.js';
import {
  allocateScratch,
  constantOf,
  loadChunk,
  loadWord,
  store,
  word,
  type Chunk,
  type Effect,
  type Node,
  type Word,
} from '../wasm/graph.js';
import type { Vector } from './kernel.js';

/**
 * Chunks laid end to end, to be read at a computed byte offset. A constant offset only picks among
 * them; any other goes through scratch memory.
 */
export class Window {
  private spill: { address: number; stores: Effect[] } | undefined;

  constructor(private readonly chunks: Vector) {}

  read(offset: Word, count: number): Chunk[] {
    const known = constantOf(offset);
    if (known === undefined) {
      return times(count, (n) =>
        this.load(offset, (base) => loadChunk(offset, base + CHUNK_BYTES * n)),
      );
    }
    const first = known >> 4;
    if (known % CHUNK_BYTES === 0) return this.chunks.slice(first, first + count);
    const slide = shuffler((n) => (known % CHUNK_BYTES) + n);
    return times(count, (n) => slide(this.chunks[first + n], this.chunks[first + n + 1]));
  }

  readScalar(offset: Word, op: number): Word {
    return this.load(offset, (base) => loadWord(offset, base, op));
  }

  private load<T extends Node>(offset: Word, make: (base: number) => T): T {
    const { address, stores } = (this.spill ??= this.toScratch());
    const node = make(address);
    node.after = stores;
    node.invariant = offset.invariant && stores[0].invariant;
    return node;
  }

  private toScratch(): { address: number; stores: Effect[] } {
    const address = allocateScratch(CHUNK_BYTES * this.chunks.length);
    const invariant = this.chunks.every((chunk) => chunk.invariant);
    const stores = this.chunks.map((chunk, n) => store(word(0), address + CHUNK_BYTES * n, chunk));
    for (const each of stores) each.invariant = invariant;
    return { address, stores };
  }
}
