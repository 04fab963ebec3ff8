import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { encodeProgram } from '../../src/isa/encode.js';
import { caseToJson, resultToJson } from '../../src/machine/case-json.js';
import { parseCase, parseResult } from '../../src/machine/case-parse.js';
import { sameState } from '../../src/machine/diff.js';
import { repoFile } from '../support/cli.js';

const ADD = { vectorBytes: 128, asm: ['{ v0.h = vadd(v1.h,v2.h):sat }'] };
const parsed = (fields) => parseCase({ ...ADD, ...fields }).testCase;
const thread = (xa, asm = ['r0 = #1'], initial = {}) => ({ xa, asm, initial });
const threads = (list, more = {}) => ({ asm: undefined, threads: list, ...more });

describe('values', () => {
  test('lane 0 is at the right, and bit i of a Q belongs to byte i', () => {
    const { initial } = parsed({ initial: { v1: '0x10203', q2: '0x105', R7: 'FF', lr: '0X1' } });
    const [registers] = initial.registers;
    expect([...registers.v(1).subarray(0, 4)]).toEqual([3, 2, 1, 0]);
    expect([...registers.q(2).subarray(0, 10)]).toEqual([255, 0, 255, 0, 0, 0, 0, 0, 255, 0]);
    expect([registers.scalars[7], registers.scalars[31]]).toEqual([255, 1]);
  });

  test('memory is in address order, and any byte maps its page', () => {
    const { memory } = parsed({ initial: { mem: { '0x1fff': '00ff10' } } }).initial;
    expect([...memory.pages.keys()]).toEqual([1, 2]);
    expect([...memory.read(0x1ffe, 5)]).toEqual([0, 0, 255, 16, 0]);
  });
});

describe('writing', () => {
  test('gives asm and words, non-zero state and only what changed', () => {
    const { testCase, expected } = parseCase({
      ...ADD,
      name: 'add',
      initial: {
        ...{ r1: '0x0', v0: '0x00A', v1: '0x1' },
        mem: { '0x1000': `000001${'00'.repeat(40)}020003`, '0x3010': '0000' },
        pages: { '0x5000': 'device' },
      },
      final: { v0: '0x0', v1: '0x1', mem: { '0x1001': '000709' } },
      fault: { kind: 'unmapped', packet: 0, address: 64 },
    });
    expect(caseToJson(testCase, expected)).toEqual({
      format: 1,
      name: 'add',
      vectorBytes: 128,
      asm: [expect.stringMatching(/^\{ v0.h ?= ?vadd\(v1.h,v2.h\):sat \}$/)],
      words: ['0x1c42c160'],
      initial: {
        ...{ v0: '0xa', v1: '0x1' },
        mem: { '0x1002': '01', '0x102b': '020003', '0x3000': '00', '0x5000': '00' },
        pages: { '0x5000': 'device' },
      },
      final: { v0: '0x0', mem: { '0x1002': '0709' } },
      fault: { kind: 'unmapped', packet: 0, address: '0x40' },
    });
  });

  test('spells every recorded result as its file does, and reads its own output back', () => {
    const lines = readFileSync(repoFile('test/data/qemu.jsonl'), 'utf8').trim().split('\n');
    expect(lines).toHaveLength(500);
    for (const json of lines.map((line) => JSON.parse(line))) {
      const { testCase, expected } = parseCase(json);
      expect(resultToJson(testCase, expected)).toEqual({ final: json.final });
      expect(sameState(parseCase(caseToJson(testCase)).testCase.initial, testCase.initial)).toBe(
        true,
      );
    }
  });

  test('keeps threads apart', () => {
    const json = {
      vectorBytes: 64,
      threads: [thread(0, ['r0 = #1'], { r2: '0x5' }), thread(7, ['v0 = v1'], { v1: '0x6' })],
      initial: { mem: { '0x1000': '01' } },
      final: { threads: [{ r0: '0x1' }, { v0: '0x6' }], mem: { '0x1000': '02' } },
    };
    const { testCase, expected } = parseCase(json);
    const written = caseToJson(testCase, expected);
    expect(written).toMatchObject({ hvx: 'dual', initial: json.initial, final: json.final });
    expect(written.threads.map(({ xa, initial }) => [xa, initial])).toEqual([
      [0, { r2: '0x5' }],
      [7, { v1: '0x6' }],
    ]);
    expect(caseToJson(parseCase(written).testCase, expected)).toEqual(written);
  });

  test('handles 16 MiB of memory', () => {
    const mem = { '0x10000000': 'a5'.repeat(16 << 20) };
    const again = parseCase(caseToJson(parsed({ initial: { mem } }))).testCase.initial.memory;
    expect(again.pages.size).toBe(4096);
    expect([...again.read(0x10fffffe, 3)]).toEqual([0xa5, 0xa5, 0]);
  });
});

describe('asm beside words', () => {
  const wordsOf = (asm) => caseToJson(parsed({ asm })).words;

  test.each([
    ['order', ['{ v0 = v1; v2 = v3 }'], ['{ v2 = v3; v0 = v1 }']],
    [
      'nops, which move a branch target',
      ['jump end', 'r0 = #1', 'end: r1 = #2'],
      ['jump end', '{ nop; r0 = #1 }', 'end: r1 = #2'],
    ],
  ])('may differ in %s', (_, asm, other) => {
    const words = wordsOf(other);
    expect(encodeProgram(parsed({ asm, words }).threads[0].program)).toEqual(words.map(Number));
  });

  test('may differ in ignored bits, which are kept', () => {
    const testCase = parsed({ asm: ['v0 = vmem(r1++#1)'], words: ['0x2901e100'] });
    expect(caseToJson(testCase).words).toEqual(['0x2901e100']);
  });

  test.each([
    ['an operand', ['v0 = v1'], ['v0 = v2']],
    ['an immediate', ['r0 = #1'], ['r0 = #2']],
    ['packet ends', ['{ v0 = v1; v2 = v3 }'], ['v0 = v1', 'v2 = v3']],
    ['a loop end', ['{ v0 = v1; nop }:endloop0'], ['{ v0 = v1; nop }']],
    ['a branch target', ['jump a', 'a: nop', 'b: nop'], ['jump b', 'a: nop', 'b: nop']],
  ])('may not differ in %s', (_, asm, other) => {
    expect(() => parsed({ asm, words: wordsOf(other) })).toThrow('asm and words disagree');
  });
});

test('"undefined" lets an illegal packet through, and "finding" is left alone', () => {
  const json = { vectorBytes: 64, words: ['0x1c424160', '0x1c42c160'], finding: { id: [1] } };
  expect(() => parseCase(json)).toThrow(/^words\[0\]: illegal packet \([a-z-]+\)/);
  const { testCase, finding } = parseCase({ ...json, undefined: 'some-rule' });
  expect(caseToJson(testCase).undefined).toBe('some-rule');
  expect(finding).toEqual({ id: [1] });
});

test.each([
  [{ inital: {} }, 'inital: unknown field; did you mean "initial"?'],
  [{ vectorbytes: 64 }, 'did you mean "vectorBytes"?'],
  [{ format: 2, novelty: 1 }, 'reads format 1, not 2; upgrade'],
  [{ vectorBytes: 32 }, 'vectorBytes: expected 64 or 128, not 32'],
  [{ asm: undefined }, 'give "asm" or "words"'],
  [{ asm: [] }, 'has no instructions'],
  [{ asm: ['nop', 'v0 = vbad(v1)'] }, /^asm\[1\]: .*\(asm line 2\)$/],
  [{ words: ['0x1c42c160', '0x11c42c160'] }, 'words[1]: the value is too wide'],
  [{ initial: { v32: '0x1' } }, '"v32" is no register; the registers are r0-r31'],
  [{ initial: { vv1: '0x1' } }, 'did you mean "v1"?'],
  [{ initial: { memory: {} } }, 'did you mean "mem"?'],
  [{ initial: { r29: '0x1', SP: '0x1' } }, 'r29 is given twice'],
  [{ initial: { r0: 16 } }, 'initial.r0: expected hex in quotes'],
  [{ initial: { r0: '0x1g' } }, '"g" is no hex digit'],
  [{ initial: { r0: '0x' } }, 'it has no digits'],
  [{ initial: { p0: '0x100' } }, 'it has 9 bits, and p0 holds 8'],
  [{ vectorBytes: 64, initial: { q0: `0x8${'0'.repeat(16)}` } }, '68 bits, and q0 holds 64'],
  [{ initial: { v0: `0x1${'0'.repeat(256)}` } }, '1025 bits, and v0 holds 1024'],
  [{ initial: { mem: { '0x0': 'abc' } } }, 'odd number of digits'],
  [{ initial: { mem: { '0x1001': '00', '0xfff': '000000' } } }, 'byte at 0x1001 is given twice'],
  [{ initial: { mem: { '0xffffffff': '0000' } } }, 'past the end of the 32-bit address space'],
  [{ initial: { pages: { '0x1004': 'device' } } }, 'multiple of 0x1000'],
  [{ initial: { pages: { '0x1000': 'rom' } } }, 'expected "read-only" or "device"'],
  [{ final: { w0: '0x1' } }, 'final.w0: "w0" is no register'],
  [{ fault: { kind: 'unmapped' } }, '"final" is missing'],
  [{ final: {}, fault: { adress: '0x0' } }, 'did you mean "address"?'],
  [{ hvx: 'uni' }, 'only with "threads"'],
  [{ threads: [thread(4)] }, 'each has its own program'],
  [threads(Array(9).fill(thread(0))), '1 to 8 threads, not 9'],
  [threads([thread(3)]), 'threads[0].xa: expected 0 or 4'],
  [threads([thread(6)]), 'dual-HVX with 128-byte vectors has 2 contexts'],
  [threads([thread(5)], { hvx: 'uni' }), 'uni-HVX with 128-byte vectors has 1 context'],
  [threads([thread(4), thread(4)]), 'threads[1].xa: xa 4 names vector context 0, which thread 0'],
  [threads([thread(0, ['v0 = v1'])]), 'runs scalar code only'],
  [threads([thread(0, ['nop'], { q0: '0x1' })]), 'has no V or Q registers'],
  [threads([thread(4)], { initial: { r0: '0x1' } }), 'initial.r0: unknown field'],
  [threads([thread(4)], { final: { threads: [] } }), 'the case has 1 thread, not 0'],
])('refuses %j', (fields, message) => {
  expect(() => parsed(fields)).toThrow(message);
});

describe("an engine's answer", () => {
  const testCase = () => parsed({ initial: { v1: '0x1', mem: { '0x1000': '07' } } });
  const normal = (json) => resultToJson(testCase(), parseResult(testCase(), json));

  test('may say more than it must', () => {
    const final = { v0: '0x0001', v1: '0x1', mem: { '0x1000': `07${'00'.repeat(4094)}09` } };
    expect(normal({ final, cycles: 3, fault: { address: 4096, pc: 0, kind: null } })).toEqual({
      final: { v0: '0x1', mem: { '0x1fff': '09' } },
      fault: { address: '0x1000' },
    });
  });

  test('that writes outside the mapped pages differs, even if it writes zeros', () => {
    const json = { final: { mem: { '0x9000': '00' } } };
    expect(sameState(parseResult(testCase(), json).state, testCase().initial)).toBe(false);
    expect(normal(json)).toEqual(json);
  });

  test('cannot map pages without bound', () => {
    const entries = Array.from({ length: 5000 }, (_, n) => [`0x${(n + 2).toString(16)}000`, '01']);
    const { state } = parseResult(testCase(), { final: { mem: Object.fromEntries(entries) } });
    expect(state.memory.pages.size).toBe(65);
  });
});
