import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { Corpus } from '../../src/corpus/corpus.js';
import { findingId } from '../../src/corpus/finding.js';
import { loadDivergences } from '../../src/corpus/known.js';
import { repoFile, scratchFolder } from '../support/cli.js';

function finding(seed, index, forms = ['Vd=Vu']) {
  const info = {
    format: 1,
    id: 'sim-copy-12345678',
    kind: 'mismatch',
    signature: 's',
    summary: 'm',
    forms,
    flaky: false,
    engine: { name: 'sim', version: '1' },
    seed,
    index,
  };
  return {
    format: 1,
    name: `case-${seed}-${index}`,
    vectorBytes: 64,
    asm: ['v0 = v1'],
    initial: {},
    finding: info,
  };
}

async function afterSaving(...saves) {
  const corpus = new Corpus(join(scratchFolder(), 'new'));
  for (const save of saves) corpus.save(...save);
  expect(readdirSync(corpus.folder)).toEqual(['sim-copy-12345678.json']);
  const [entry] = await corpus.entries();
  return {
    names: entry.cases.map(({ testCase }) => testCase.name),
    forms: entry.finding.finding.forms,
  };
}

it('keeps the earliest case of a seed, and the forms of all', async () => {
  const saves = [[finding(1, 9, ['b'])], [finding(1, 4, ['a'])], [finding(1, 6, ['c'])]];
  expect(await afterSaving(...saves)).toEqual({ names: ['case-1-4'], forms: ['a', 'b', 'c'] });
});

it("leaves another campaign's file alone", async () => {
  expect((await afterSaving([finding(1, 9)], [finding(2, 0)])).names).toEqual(['case-1-9']);
});

it('keeps a case that stopped failing when the bug comes back', async () => {
  expect(
    (await afterSaving([finding(1, 9)], [finding(2, 5), true], [finding(2, 3)])).names,
  ).toEqual(['case-2-3', 'case-1-9']);
});

it('names the file and line of a damaged finding', async () => {
  const corpus = new Corpus(scratchFolder());
  const path = corpus.save(finding(1, 1));
  writeFileSync(path, readFileSync(path, 'utf8').replace('sim-copy-12345678', '../elsewhere'));
  await expect(corpus.entries()).rejects.toThrow(/12345678.json:11: finding.id/);
});

it('makes a plain file name of any engine name', () => {
  expect(findingId('../<b>\u0000é', 'Vd.h=vadd(Vu.h,Vv.h):sat | saturation')).toMatch(
    /^b-vadd-sat-saturation-[0-9a-f]{8}$/,
  );
});

it('ships a minimized case for every known divergence, and lists each in the docs', async () => {
  // Fuzzing in the checkout adds findings of one's own to this folder.
  const shown = (await new Corpus(repoFile('corpus')).entries()).flatMap(
    ({ finding }) => finding?.finding.known ?? [],
  );
  const page = readFileSync(repoFile('docs/known-divergences.md'), 'utf8');
  const ids = loadDivergences().map(({ id }) => id);
  expect(new Set(shown)).toEqual(new Set(ids));
  expect(ids.filter((id) => !page.includes(`\`${id}\``))).toEqual([]);
});
