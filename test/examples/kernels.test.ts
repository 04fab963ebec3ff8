import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { Random } from '../../src/fuzz/random.js';
import { loadCases } from '../../src/machine/case-file.js';
import { cloneState } from '../../src/machine/case.js';
import { openFast } from '../../src/oracles/fast.js';
import { openQemu } from '../../src/oracles/qemu/index.js';
import { openReference } from '../../src/oracles/reference.js';
import { repoFile } from '../support/cli.js';
import { lacks } from '../support/tools.js';

const range = (length, item) => Array.from({ length }, (_, n) => item(n));
const sum = (length, term) => range(length, term).reduce((a, b) => a + b, 0);
const read = (memory, Type, address, count) => [
  ...new Type(memory.read(address, count * Type.BYTES_PER_ELEMENT).slice().buffer),
];

const [INPUT, TABLE, OUTPUT] = [0x1000_0000, 0x1000_8000, 0x2000_0000];

/**
 * Each kernel in plain TypeScript: from its arguments and memory, the type and values of what it
 * leaves at OUTPUT. `larger` is a second set of arguments, for random data.
 */
const KERNELS = {
  blur: {
    larger: [INPUT, OUTPUT, 512, 384, 20],
    compute([src, , stride, width, rows], memory) {
      const pixels = read(memory, Uint8Array, src, stride * (rows + 2));
      const weights = [1, 2, 1];
      const blurred = (at) =>
        sum(3, (y) => sum(3, (x) => weights[y] * weights[x] * pixels[at + y * stride + x]));
      const pixel = (at) => (at % stride < width ? (blurred(at) + 8) >> 4 : 0);
      return [Uint8Array, range(stride * rows, pixel)];
    },
  },
  matmul: {
    larger: [INPUT, TABLE, OUTPUT, 11, 37],
    compute([aAt, bAt, , rows, depth], memory) {
      const a = read(memory, Int16Array, aAt, rows * depth);
      const b = read(memory, Int16Array, bAt, depth * 64);
      const add = (x, y) => Math.max(-(2 ** 31), Math.min(2 ** 31 - 1, x + y));
      const element = (n) =>
        range(depth, (k) => a[(n >> 6) * depth + k] * b[k * 64 + (n % 64)]).reduce(add, 0);
      return [Int32Array, range(rows * 64, element)];
    },
  },
  lookup: {
    larger: [INPUT, OUTPUT, TABLE, 12_800],
    compute([src, , tableAt, count], memory) {
      const table = read(memory, Uint8Array, tableAt, 256);
      return [Uint8Array, read(memory, Uint8Array, src, count).map((byte) => table[byte])];
    },
  },
  histogram: {
    larger: [INPUT, OUTPUT, 0x3000_0000, 32_768],
    compute([src, , , count], memory) {
      const bins = range(256, () => 0);
      for (const byte of read(memory, Uint8Array, src, count)) bins[byte]++;
      return [Uint16Array, bins];
    },
  },
  transpose: {
    larger: [INPUT, OUTPUT, 0x3000_0000],
    compute([src], memory) {
      const words = read(memory, Int32Array, src, 1024);
      return [Int32Array, range(1024, (n) => words[(n % 32) * 32 + (n >> 5)])];
    },
  },
};

/** Also fills the vector registers, which a kernel must not expect to be zero. */
function withRandomData(testCase, args) {
  const random = new Random(1);
  const bytes = (length) => Uint8Array.from({ length }, () => random.below(256));
  const initial = cloneState(testCase.initial);
  const [registers] = initial.registers;
  registers.scalars.set(args);
  for (let n = 0; n < 32; n++) registers.v(n).set(bytes(128));
  initial.memory.write(INPUT, bytes(0x10000));
  initial.memory.write(OUTPUT, new Uint8Array(0x4000));
  return { ...testCase, initial };
}

for (const [engineName, open, missing] of [
  ['reference', openReference, false],
  ['fast', openFast, false],
  ['qemu', openQemu, lacks('qemu-hexagon')],
]) {
  describe.skipIf(missing)(`the example kernels on ${engineName}`, () => {
    let engine;
    beforeAll(async () => {
      engine = await open({});
    });
    afterAll(() => engine.close());

    it.each(Object.keys(KERNELS))('%s computes its algorithm', async (name) => {
      const { larger, compute } = KERNELS[name];
      const [{ testCase: asWritten }] = await loadCases(repoFile(`examples/kernels/${name}.s`));
      for (const testCase of [asWritten, withRandomData(asWritten, larger)]) {
        const [{ kind, fault, state }] = await engine.run([testCase]);
        expect({ kind, fault }).toEqual({ kind: 'final' });
        const { registers, memory } = testCase.initial;
        const [Type, expected] = compute(registers[0].scalars, memory);
        expect(expected.some((value) => value !== 0)).toBe(true);
        expect(read(state.memory, Type, OUTPUT, expected.length + 32)).toEqual([
          ...expected,
          ...range(32, () => 0),
        ]);
      }
    });
  });
}
