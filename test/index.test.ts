import { describe, expect, it } from 'vitest';
import * as library from '../src/index.js';
import { scratchFolder } from './support/cli.js';

const { gate, runCase, InputError, EngineError } = library;

it('exports only what the docs promise', () => {
  expect(Object.keys(library).sort()).toEqual([
    'EngineError',
    'InputError',
    'caseArbitrary',
    'gate',
    'packetArbitrary',
    'runCase',
  ]);
});

it('tells a bad case from an engine that gives no result', async () => {
  await expect(runCase({ vectorBytes: 64, asm: ['v0 = vfoo(v1)'] })).rejects.toBeInstanceOf(
    InputError,
  );
  const idle = { name: 'idle', run: () => ({ unsupported: 'not today' }) };
  await expect(runCase({ vectorBytes: 64, asm: ['v0 = v1'] }, idle)).rejects.toBeInstanceOf(
    EngineError,
  );
});

describe('gate, on a simulator in this process', () => {
  /** `Vd=vnot(Vu)` on 64 bytes, from the assembly. */
  const inverter = (ones) => ({
    name: 'inverter',
    vectorBytes: [64],
    run({ asm, initial }) {
      const final = {};
      for (const packet of asm) {
        const before = { ...initial, ...final };
        const found = [...packet.matchAll(/(v\d+) = vnot\((v\d+)\)/g)];
        if (found.length !== packet.split(';').length) return { unsupported: 'only vnot' };
        for (const [, d, u] of found)
          final[d] = `0x${(BigInt(before[u] ?? 0) ^ ones).toString(16)}`;
      }
      return { final };
    },
  });
  const run = (against) => gate({ against, only: 'vnot', corpus: scratchFolder() });

  it('passes a right one', async () => {
    const result = await run(inverter(2n ** 512n - 1n));
    expect(result).toMatchObject({ verdict: 'pass', forms: { hit: 1, total: 1 }, findings: [] });
    expect(result.compared).toBeGreaterThanOrEqual(1000);
  });

  it('fails one that misses the last bit, and says where', async () => {
    const { verdict, findings, text } = await run(inverter(2n ** 511n - 1n));
    expect([verdict, findings.length]).toEqual(['fail', 1]);
    expect(text).toContain('lane 63 (.b): expected 0xff, got 0x7f');
  });

  it('does not pass one that answers nothing', async () => {
    expect((await run({ name: 'idle', run: () => ({ unsupported: 'no' }) })).verdict).toBe(
      'inconclusive',
    );
  });
});
