import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { hvxdiff, repoFile, scratchFolder } from './support/cli.js';

// What users stored with a release opens in every later one. Never rewrite these files.

function stored() {
  const folder = scratchFolder();
  cpSync(repoFile('test/data/format-1'), folder, { recursive: true });
  return { folder, corpus: join(folder, 'corpus'), reports: join(folder, 'reports') };
}

async function json(...args) {
  const { stdout, stderr } = await hvxdiff(...args, '--json');
  expect(stdout, stderr).not.toBe('');
  return JSON.parse(stdout);
}

it('runs cases of format 1', async () => {
  expect(await hvxdiff('run', join(stored().folder, 'cases.jsonl'))).toMatchObject({
    exitCode: 0,
    stderr: '3 cases: 3 passed\n',
  });
});

it('replays a corpus and known divergences of format 1', async () => {
  const { corpus } = stored();
  expect(
    (await json('corpus', 'list', '--corpus', corpus)).entries.map(({ kind }) => kind),
  ).toEqual(['encoding', 'mismatch']);
  const buggy = `exec:node "${repoFile('examples/simulator.mjs')}" --bug`;
  expect(
    (await json('corpus', 'replay', '--corpus', corpus, '--against', buggy)).replayed,
  ).toMatchObject([{ result: 'known', detail: 'by-signature' }]);
});

it('merges and resumes a run of format 1', async () => {
  const { corpus, reports } = stored();
  const options = ['--corpus', corpus, '--jobs', '1'];
  expect(
    await json('merge', reports, '--corpus', corpus, '--reports', scratchFolder()),
  ).toMatchObject({ cases: 20, compared: 20, findings: [{ cases: 20 }] });
  expect(
    await json('fuzz', '--resume', '--cases', '30', '--reports', reports, ...options),
  ).toMatchObject({ seed: 1, cases: 30, compared: 30 });
});
