import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { hvxdiff, repoFile, scratchFile, scratchFolder } from '../support/cli.js';
import { lacks } from '../support/tools.js';

const BUGGY = `exec:node ${repoFile('examples/simulator.mjs')} --bug`;
const ADD = {
  name: 'add',
  vectorBytes: 128,
  asm: ['v0.h = vadd(v1.h,v2.h):sat'],
  initial: { v1: '0x7fff', v2: '0x1' },
};
const jsonl = (...cases) =>
  scratchFile('cases.jsonl', cases.map((each) => JSON.stringify(each)).join('\n'));
const linesOf = (stdout) =>
  stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

it('prints a line for each case, goes on after bad ones, and exits 2', async () => {
  const file = jsonl(
    ADD,
    { ...ADD, name: 'illegal', asm: ['{ v0 = v1; v0 = v2 }'] },
    { ...ADD, name: 'wide', initial: { p0: '0x100' } },
    { ...ADD, name: 'faults', asm: ['v0 = vmem(r0)'] },
  );
  const { exitCode, stdout, stderr } = await hvxdiff('run', file, '--json');
  expect(linesOf(stdout)).toEqual([
    { name: 'add', final: { v0: '0x7fff' } },
    { name: 'illegal', error: expect.stringMatching(/cases.jsonl:2: .*duplicate-write/) },
    { name: 'wide', error: expect.stringMatching(/cases.jsonl:3: .*too wide/) },
    { name: 'faults', final: {}, fault: { kind: 'unmapped', packet: 0, address: '0x0' } },
  ]);
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining('cases.jsonl:2')]);
});

it.each(['reference', 'fast'])('holds %s to the final state in the file', async (engine) => {
  expect(
    (await hvxdiff('run', jsonl({ ...ADD, final: { v0: '0x7fff' } }), '--engine', engine)).exitCode,
  ).toBe(0);
  const { exitCode, stdout } = await hvxdiff(
    'run',
    jsonl({ ...ADD, final: { v0: '0x8000' } }),
    '--engine',
    engine,
  );
  expect([exitCode, stdout]).toEqual([
    1,
    expect.stringContaining('v0 lane 0 (.h): expected 0x8000, got 0x7fff'),
  ]);
});

it('holds another engine to the reference, and names the first packet that differs', async () => {
  const asm = ['v5 = vxor(v1,v2)', 'v0.h = vadd(v1.h,v1.h):sat', 'v3 = vand(v0,v0)'];
  const { exitCode, stdout } = await hvxdiff(
    'run',
    jsonl({ ...ADD, asm, initial: { v1: '0x80000000' } }),
    '--engine',
    BUGGY,
  );
  expect(exitCode).toBe(1);
  expect(stdout).toContain(
    'after packet 1: { v0.h = vadd(v1.h,v1.h):sat }\n  v0 lane 1 (.h): expected 0x8000, got 0x0000',
  );
});

it('exits 3 if the engine could run nothing', async () => {
  const { exitCode, stdout } = await hvxdiff(
    'run',
    jsonl({ ...ADD, asm: ['v0 = vnot(v1)'] }),
    '--engine',
    BUGGY,
  );
  expect([exitCode, stdout]).toEqual([3, expect.stringContaining('unsupported')]);
});

const stopsEndlessLoop = async (engine) => {
  const { exitCode, stderr } = await hvxdiff(
    'run',
    scratchFile('spin.s', 'top: jump top'),
    '--engine',
    engine,
    '--max-packets',
    '1000',
  );
  expect([exitCode, stderr]).toEqual([
    2,
    expect.stringMatching(/spin.s.*after 1000 packets.*--max-packets/),
  ]);
};

it.each(['reference', 'fast'])('stops an endless loop on %s', stopsEndlessLoop);

it.each(['reference', 'fast'])('writes the trace of %s', async (engine) => {
  const trace = join(scratchFolder(), 'trace.csv');
  const asm = [...ADD.asm, 'nop', 'vmem(r0++#1) = v0'];
  await hvxdiff(
    'run',
    jsonl({ ...ADD, asm, initial: { ...ADD.initial, mem: { '0x0': '00' } } }),
    '--engine',
    engine,
    '--trace',
    trace,
  );
  expect(readFileSync(trace, 'utf8')).toBe(
    'case,packet,target,value\nadd,0,v0,0x7fff\nadd,2,r0,0x80\nadd,2,mem[0x0],ff7f\n',
  );
});

it('traces a loop on fast, from the output of cpp', async () => {
  const trace = join(scratchFolder(), 'trace.csv');
  const source = '# 1 "a.S"\n// hvxdiff: lc0 = 2\n{ r0 = add(r0,#3) }:endloop0';
  await hvxdiff('run', scratchFile('a.i', source), '--engine', 'fast', '--trace', trace);
  expect(readFileSync(trace, 'utf8')).toBe(
    'case,packet,target,value\na.i,0,r0,0x3\na.i,0,lc0,0x1\na.i,1,r0,0x6\n',
  );
});

it('tells how to give memory to a pasted loop that faults for lack of it', async () => {
  const { stdout } = await hvxdiff('run', scratchFile('a.s', 'v0 = vmem(r0++#1)'));
  expect(stdout).toMatch(/unmapped[^]*hvxdiff: map/);
});

it.each([
  [['missing.json'], /missing.json/],
  [['x.s', '--engine', 'qemo'], /did you mean qemu/],
  [['x.s', '--max-packets', '1e3'], /whole number/],
  [['x.s', '--trace', 'x.s'], /overwrite/],
])('refuses %j', async (args, message) => {
  expect(await hvxdiff('run', ...args)).toEqual({
    exitCode: 2,
    stdout: '',
    stderr: expect.stringMatching(message),
  });
});

describe.skipIf(lacks('qemu-hexagon'))('on QEMU', () => {
  it('stops an endless loop', () => stopsEndlessLoop('qemu'));

  it('lets a known divergence pass, and says so', async () => {
    const shift = { ...ADD, asm: ['v0.w = vasl(v1.w,v2.w)'], initial: { v1: '0x100', v2: '0x3f' } };
    const known = scratchFile(
      'known.json',
      JSON.stringify({
        format: 1,
        divergences: [
          {
            id: 'shifts',
            engine: 'qemu',
            versions: ['*'],
            variant: 'signed-vector-shifts',
            reason: 'r',
            source: 's',
          },
        ],
      }),
    );
    const { exitCode, stdout } = await hvxdiff(
      'run',
      jsonl(shift),
      '--engine',
      'qemu',
      '--known',
      known,
      '--json',
    );
    expect([exitCode, linesOf(stdout)]).toMatchObject([
      0,
      [{ final: { v0: '0x80' }, mismatch: { known: true } }],
    ]);
  });
});
