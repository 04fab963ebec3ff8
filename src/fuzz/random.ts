function scramble(value: number): number {
  let x = Math.imul(value ^ (value >>> 16), 0x21f0aaad);
  x = Math.imul(x ^ (x >>> 15), 0x735a2d97);
  return x ^ (x >>> 15);
}

/**
 * A small, quick generator (sfc32) that is a pure function of its keys, such as a seed and a
 * case's index. Stored seeds depend on its exact output.
 */
export class Random {
  private a = 0x243f6a88;
  private b = 0x13198a2e;
  private c = 0x299f31d0;
  private counter = 1;

  /** Keys are whole numbers up to 2^53. */
  constructor(...keys: number[]) {
    for (const key of keys) {
      this.a = scramble(this.a ^ key);
      this.b = scramble(this.b + this.a + Math.floor(key / 2 ** 32));
      this.c = scramble(this.c ^ this.b);
    }
    for (let round = 0; round < 4; round++) this.int32();
  }

  /** Any signed 32-bit number. */
  int32(): number {
    const result = (this.a + this.b + this.counter) | 0;
    this.counter = (this.counter + 1) | 0;
    this.a = this.b ^ (this.b >>> 9);
    this.b = (this.c + (this.c << 3)) | 0;
    this.c = (((this.c << 21) | (this.c >>> 11)) + result) | 0;
    return result;
  }

  /** From 0 to `bound` - 1, for bounds up to 2^30. */
  below(bound: number): number {
    return (((this.int32() >>> 2) / 2 ** 30) * bound) | 0;
  }

  /** From `low` to `high`, both included. */
  between(low: number, high: number): number {
    return low + this.below(high - low + 1);
  }

  oneIn(count: number): boolean {
    return this.below(count) === 0;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  shuffled<T>(items: readonly T[]): T[] {
    const result = items.slice();
    for (let last = result.length - 1; last > 0; last--) {
      const other = this.below(last + 1);
      const item = result[last];
      result[last] = result[other];
      result[other] = item;
    }
    return result;
  }
}
