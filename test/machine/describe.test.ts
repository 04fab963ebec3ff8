import { expect, test } from 'vitest';
import { parseCase, parseResult } from '../../src/machine/case-parse.js';
import { describeDifference } from '../../src/machine/describe.js';
import { diffStates } from '../../src/machine/diff.js';

function described(asm, expected, actual) {
  const { testCase } = parseCase({ vectorBytes: 64, asm, initial: { mem: { '0x1000': '00' } } });
  const [left, right] = [expected, actual].map((final) => parseResult(testCase, { final }).state);
  return describeDifference(diffStates(left, right)[0], testCase.threads[0].program.packets[0]);
}

test('gives the first wrong lane in the type that the packet writes', () => {
  const values = [{ v3: '0x100027fff0005' }, { v3: '0x2000280000005' }];
  expect(described('{ v9 = v8; v3:2.h = vmpy(v0.b,v1.b) }', ...values)).toEqual({
    ...{ target: 'v3', lane: 1, type: 'h', expected: '0x7fff', actual: '0x8000', wrongLanes: 2 },
    text: 'v3 lane 1 (.h): expected 0x7fff, got 0x8000; 2 lanes differ',
  });
});

test.each([
  ['v0 = v1', { v0: '0x100' }, {}, 'v0 lane 1 (.b): expected 0x01, got 0x00'],
  [
    '{ v1.tmp = vmem(r0); vhist }',
    { v7: '0x100' },
    {},
    'v7 lane 0 (.uh): expected 0x0100, got 0x0000',
  ],
  ['nop', { q1: '0x11' }, { q1: '0x1' }, 'q1 bit 4: expected 1, got 0'],
  ['nop', { r2: '0x1ff' }, { r2: '0xff' }, 'r2: expected 0x1ff, got 0xff'],
  [
    'nop',
    { mem: { '0x1001': '0506' } },
    {},
    'mem[0x1001]: expected 0x05, got 0x00; 2 bytes differ',
  ],
  ['nop', {}, { mem: { '0x2000': '00' } }, 'mem[0x2000]: expected unmapped, got 0x00'],
])('%s, %j against %j', (asm, expected, actual, text) => {
  expect(described(asm, expected, actual).text).toBe(text);
});
