import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { runCase } from '../../src/index.js';
import { fromLanes, lanesOf, range } from '../support/lanes.js';

// The worked examples of the manual, on both engines. They are all for 64-byte vectors.

const bytes = (hex) => fromLanes([...Buffer.from(hex, 'hex')], 8);
const COUNTING = fromLanes(range(64), 8);

describe.each(['reference', 'fast'])('%s', (engine) => {
  const run = async (asm, initial) =>
    (await runCase({ vectorBytes: 64, asm, initial }, engine)).final;

  describe('permute networks (5.2.8)', () => {
    it('gathers the even bytes upward and the odd bytes downward', async () => {
      const controls =
        '000205070a080f0d141611131e1c1b19282a2d2f222027253c3e393b36343331101215171a181f1d040601030e0c0b09383a3d3f323037352c2e292b26242321';
      const { v0 } = await run(['v0 = vrdelta(v1,v2)'], { v1: COUNTING, v2: bytes(controls) });
      expect(lanesOf(v0, 8, 64)).toEqual(range(64).map((n) => (n < 32 ? 2 * n : 127 - 2 * n)));
    });

    it('repeats every fourth byte, and leaves its source alone', async () => {
      const final = await run(['v0 = vrdelta(v1,v2)'], {
        v1: COUNTING,
        v2: bytes('00010203'.repeat(16)),
      });
      expect(final).toEqual({
        v0: fromLanes(
          range(64).map((n) => n & ~3),
          8,
        ),
      });
    });

    it('makes any permutation as a Benes network', async () => {
      const first =
        '0000212120020002202200062323022606042a0c2d2f202e040009290c0a200a050f292b2c0e1113312f080a2a3e02320b07260e2a2e36361d07012b0c1e2113';
      const second =
        '1d0100001d1b001a1e0213030c1810081a060703111d0d111903150303191f011b1b061218001d091a0e02020b050a181d1f01171406190f1d0d050106060f1b';
      // The manual's list lacks the leading 1, and gives each output's source.
      const sources = [
        1, 33, 42, 40, 61, 28, 6, 17, 16, 12, 38, 57, 21, 58, 63, 37, 13, 26, 51, 50, 23, 46, 5, 52,
        53, 0, 25, 39, 7, 10, 19, 18, 56, 44, 41, 11, 14, 43, 45, 3, 35, 32, 60, 15, 55, 22, 24, 48,
        9, 4, 31, 27, 8, 2, 62, 30, 34, 54, 20, 49, 59, 29, 47, 36,
      ];
      const { v0 } = await run(['v0 = vrdelta(v1,v2)', 'v0 = vdelta(v0,v3)'], {
        v1: COUNTING,
        v2: bytes(first),
        v3: bytes(second),
      });
      expect(lanesOf(v0, 8, 64)).toEqual(sources);
    });
  });

  describe('transposes of 8-byte elements (5.2.9)', () => {
    const [low, high] = [0, 8].map((first) =>
      fromLanes(
        range(8).map((n) => first + n),
        64,
      ),
    );
    const elements = (...registers) => registers.flatMap((register) => lanesOf(register, 64, 8));

    it.each([
      ['vshuff', 8, [0, 8, 2, 10, 4, 12, 6, 14, 1, 9, 3, 11, 5, 13, 7, 15]],
      ['vdeal', 8, [0, 8, 2, 10, 4, 12, 6, 14, 1, 9, 3, 11, 5, 13, 7, 15]],
      ['vshuff', 24, [0, 8, 1, 9, 4, 12, 5, 13, 2, 10, 3, 11, 6, 14, 7, 15]],
      ['vshuff', -8, [0, 8, 1, 9, 2, 10, 3, 11, 4, 12, 5, 13, 6, 14, 7, 15]],
      ['vdeal', -8, [0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15]],
      ['vdeal', 56, [0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15]],
    ])('%s by %i', async (name, control, expected) => {
      const initial = { v2: low, v3: high, r0: fromLanes([control], 32) };
      const { v0, v1, v2, v3 } = await run(
        [`v1:0 = ${name}(v3,v2,r0)`, `${name}(v3,v2,r0)`],
        initial,
      );
      expect(elements(v0, v1)).toEqual(expected);
      expect(elements(v2, v3)).toEqual(expected);
    });
  });

  it('counts a byte of 124 at position 2 in halfword 4 of v15 (5.2.7)', async () => {
    const final = await run(['{ v31.tmp = vmem(r2); vhist }'], { mem: { '0x0': '00007c' } });
    // The other 63 bytes are zero, and count in the first halfword of their own slice of v0.
    const zeros = range(32).map((n) => (n === 0 ? 15 : n % 8 === 0 ? 16 : 0));
    expect(final).toEqual({ v0: fromLanes(zeros, 16), v15: fromLanes([0, 0, 0, 0, 1], 16) });
  });

  it.each([
    [':rnd', 0x4000_0000n],
    ['', 0n],
  ])('multiplies 32 by 32 bits with vmpye and vmpyo%s (5.2.5)', async (rnd, half) => {
    const word = fc.oneof(fc.integer(), fc.constantFrom(-(2 ** 31), 2 ** 31 - 1));
    const words = fc.array(word, { minLength: 16, maxLength: 16 });
    const asm = ['v2.w = vmpye(v0.w,v1.uh)', `v2.w += vmpyo(v0.w,v1.h):<<1${rnd}:sat:shift`];
    const property = fc.asyncProperty(words, words, async (x, y) => {
      const { v2 = '0x0' } = await run(asm, { v0: fromLanes(x, 32), v1: fromLanes(y, 32) });
      const exact = x.map((_, n) => Number((BigInt(x[n]) * BigInt(y[n]) + half) >> 31n));
      expect(v2).toBe(
        fromLanes(
          exact.map((value) => Math.min(value, 2 ** 31 - 1)),
          32,
        ),
      );
    });
    await fc.assert(property, { seed: 1, numRuns: 40 });
  });
});
