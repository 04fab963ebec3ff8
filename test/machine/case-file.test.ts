import fc from 'fast-check';
import { writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/isa/input-error.js';
import { loadCases, readCaseFile } from '../../src/machine/case-file.js';
import { caseToJson } from '../../src/machine/case-json.js';
import { parseJson } from '../../src/machine/json-text.js';
import { readTextFile } from '../../src/machine/text-file.js';
import { scratchFile, scratchFolder } from '../support/cli.js';

const CASE = {
  name: 'größe',
  vectorBytes: 64,
  asm: ['v0 = v1', 'v2 = v3'],
  initial: { v1: '0xab', mem: { '0x1000': '00ff' } },
  final: { v0: '0xab' },
};
const PRETTY = `${JSON.stringify(CASE, null, 2)}\n`;
const SOURCE = `// hvxdiff: vectorBytes = 64
// hvxdiff: r0 = 0x10000000
/* HVXDIFF: R1 = -2 */
// hvxdiff: mem[0x10000001] = 00ff 10
// hvxdiff: map 0x10000000 8192
// hvxdiff: map 0x20000000 1 read-only
v0 = vmem(r0) // hvxdiff: v3 = 256 // a note
`;

async function entriesOf(path) {
  const entries = [];
  for await (const entry of readCaseFile(path)) entries.push(entry);
  return entries;
}
const firstCase = async (name, text, options) =>
  (await loadCases(scratchFile(name, text), options))[0].testCase;
const utf16be = (text) => Buffer.from(text, 'utf16le').swap16();

describe('text', () => {
  test.each([
    ['a byte-order mark', (text) => `\ufeff${text}`],
    ['UTF-16LE', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['UTF-16BE', (text) => utf16be(`\ufeff${text}`)],
    ['unmarked UTF-16LE', (text) => Buffer.from(text, 'utf16le')],
    ['unmarked UTF-16BE', utf16be],
    ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
    ['CR', (text) => text.replaceAll('\n', '\r')],
  ])('with %s reads the same', async (_, save) => {
    expect(readTextFile(scratchFile('a', save(PRETTY)))).toBe(PRETTY);
    const cases = await loadCases(
      scratchFile('A.JSONL', save(`${JSON.stringify(CASE)}\n`.repeat(2))),
    );
    expect(cases.map(({ testCase }) => testCase.name)).toEqual(['größe', 'größe']);
  });

  test.each(['\r\n', 'é'])('keeps %j whole across two reads', (seam) => {
    const text = `${'a'.repeat(65535)}${seam}b`;
    expect(readTextFile(scratchFile('a', text))).toBe(text.replace('\r', ''));
  });

  test.each([
    ['a.json', '', 'the file is empty'],
    ['a.jsonl', '\n \n', 'the file is empty'],
    ['a.jsonl', PRETTY, 'a whole case on each line'],
    ['a.txt', '{}', 'ends in .json'],
    ['a.jsonl', Buffer.from('1f8b0800', 'hex'), 'gunzip'],
    ['a.s', Buffer.from('7f454c46010100000000', 'hex'), 'binary'],
    ['a.json', Buffer.from(PRETTY, 'latin1'), 'save the file as UTF-8'],
  ])('%s of %j is refused', async (name, content, message) => {
    await expect(loadCases(scratchFile(name, content))).rejects.toThrow(message);
  });

  test('a missing file is named', async () => {
    const path = `${scratchFolder()}/none.jsonl`;
    await expect(loadCases(path)).rejects.toThrow(`${path}: no such file`);
  });
});

test.each([
  ['"v1"', '"v41"', 9, 'no register'],
  ['"00ff"', '"0ff"', 11, 'odd number'],
  ['"v2 = v3"', '"v2 = w3"', 6, '(asm line 2)'],
  ['"v0": "0xab"', '"v0": "0xab",\n"v0": "0x1"', 16, '"v0" is given twice'],
  ['"v0": "0xab"', '"v0": "0xab",', 15, 'remove the comma'],
  ['"0xab"', '0xab', 9, 'put hex numbers in quotes'],
  ['"final"', '// note\n"final"', 14, 'JSON has no comments'],
  [/\}\n$/, '', 16, 'cut off'],
  [/$/, '{}', 18, 'a .jsonl file holds one a line'],
])('in a .json file, %s as %j is an error at line %i', async (from, to, line, reason) => {
  const file = scratchFile('a.json', PRETTY.replace(from, to));
  const [{ error }] = await entriesOf(file);
  expect(error.place).toMatchObject({ file, line });
  expect(error.reason).toContain(reason);
});

test('a bad line of a .jsonl file costs only its own case', async () => {
  const lines = [
    { ...CASE, asm: ['oops'] },
    { ...CASE, name: undefined },
  ].map((c) => JSON.stringify(c));
  const entries = await entriesOf(scratchFile('a.jsonl', `${lines[0]}\n\n{"cut\n${lines[1]}`));
  expect(entries.map(({ name, error }) => [name, error?.place.line])).toEqual([
    ['größe', 1],
    ['a.jsonl:3', 3],
    ['a.jsonl:4', undefined],
  ]);
});

describe('a .s file', () => {
  test('declares its state in comments', async () => {
    const json = caseToJson(await firstCase('loop.S', SOURCE));
    expect(json).toMatchObject({ name: 'loop.S', vectorBytes: 64, words: ['0x2800c000'] });
    expect(json.initial).toEqual({
      ...{ r0: '0x10000000', r1: '0xfffffffe', v3: '0x100' },
      mem: { '0x10000002': 'ff10', '0x10001000': '00', '0x20000000': '00' },
      pages: { '0x20000000': 'read-only' },
    });
  });

  test('has 128-byte vectors by default, and the option has the last word', async () => {
    expect((await firstCase('a.s', 'nop')).vectorBytes).toBe(128);
    expect((await firstCase('a.s', SOURCE, { vectorBytes: 128 })).vectorBytes).toBe(128);
  });

  test.each([
    ['// hvxdiff: r0 = ff', 'hex after 0x'],
    ['// hvxdiff: r0 = -2147483649', 'too wide'],
    ['// hvxdiff: r0', 'REGISTER = VALUE'],
    ['// hvxdiff: vectorByte = 64', 'did you mean "vectorBytes"?'],
    ['// hvxdiff: map 0 0x7fffffff', 'at most 64 MiB'],
    ['v0 = vnothing(v1)', 'vnothing'],
  ])('refuses %s by line', async (text, reason) => {
    const [{ error }] = await entriesOf(scratchFile('a.s', `nop\n${text}\n`));
    expect(error.place.line).toBe(2);
    expect(error.reason).toContain(reason);
  });
});

describe('any text', () => {
  const SEEDS = [
    ['a.json', PRETTY],
    ['a.jsonl', `${JSON.stringify({ ...CASE, asm: undefined, words: ['0x1c42c160'] })}\n`],
    ['a.json', JSON.stringify({ vectorBytes: 64, threads: [{ xa: 4, asm: 'nop' }], final: {} })],
    ['a.s', SOURCE],
  ];
  const piece = fc.oneof(
    fc.constantFrom(...'"{}[],:\\\n-09fx ', 'null', '1e999', '"__proto__":', '[[', '""', '\ud800'),
    fc.string({ maxLength: 4, unit: 'binary' }),
  );
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(4), piece), { minLength: 1, maxLength: 3 });
  const edit = (text, changes) =>
    changes.reduce((old, [where, cut, added]) => {
      const at = where % (old.length + 1);
      return old.slice(0, at) + added + old.slice(at + cut);
    }, text);

  test('gives a case or a located error', async () => {
    const folder = scratchFolder();
    const property = fc.asyncProperty(
      fc.constantFrom(...SEEDS),
      edits,
      async ([name, seed], changes) => {
        const [file, text] = [`${folder}/${name}`, edit(seed, changes)];
        writeFileSync(file, text);
        const entries = await entriesOf(file).catch((error) => {
          expect(error).toBeInstanceOf(InputError);
          expect(error.place.file).toBe(file);
          return [];
        });
        for (const { error, stored } of entries) {
          if (stored) expect(caseToJson(stored.testCase).format).toBe(1);
          else expect(error.place.line).toBeLessThanOrEqual(text.split(/\r\n?|\n/).length);
        }
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 1500 });
  });

  test('is JSON to us exactly when it is to JSON.parse, repeated keys aside', () => {
    const errorOf = (parse, text) => {
      try {
        parse(text);
        return undefined;
      } catch (error) {
        return error;
      }
    };
    const property = fc.property(fc.json(), edits, (json, changes) => {
      const text = edit(json, changes);
      const ours = errorOf(parseJson, text);
      if (errorOf(JSON.parse, text)) expect(ours).toBeInstanceOf(InputError);
      else expect(ours?.reason ?? 'given twice').toContain('given twice');
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
    expect(() => parseJson('['.repeat(100_000))).toThrow('nested');
  });
});
