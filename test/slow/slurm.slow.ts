import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, it, vi } from 'vitest';
import { isRecordFile } from '../../src/fuzz/campaign/record.js';
import { repoFile, scratchFolder } from '../support/cli.js';
import { STRAY, outcomeOf, readJson, recorded, scratchRun } from '../support/runs.js';

// These submit jobs, so they run only beside the cluster that .ci/slurm-cluster starts.

const CASES = 12_000;
const PATIENCE = { timeout: 240_000, interval: 200 };

const slurm = async (command, ...args) => (await execa(command, args, { timeout: 30_000 })).stdout;
const recordsIn = (folder) =>
  readdirSync(folder)
    .filter(isRecordFile)
    .map((name) => readJson(join(folder, name)));

it('merges a job array, one shard of it requeued, into the unsharded result', async () => {
  expect(process.env.SLURM_CONF, 'run this under .ci/slurm-cluster').toContain('hvxdiff-slurm');
  const { folder, reports, corpus } = scratchRun(scratchFolder());
  const shards = join(reports, 'shards-11');
  const campaign = [...STRAY, '--cases', String(CASES)];
  const { stdout: merge, stderr } = await execa(
    repoFile('examples/slurm/submit.sh'),
    ['3', ...campaign],
    { cwd: folder, env: { SEED: '11', HVXDIFF: repoFile('dist/cli/bin.js') } },
  );
  const first = `${/job array (\d+)/.exec(stderr)[1]}_1`;

  await vi.waitFor(() => {
    const own = recordsIn(shards).find(({ settings }) => settings.shard.index === 1);
    expect(own.cases).toBeGreaterThan(0);
  }, PATIENCE);
  await slurm('scontrol', 'requeue', first);
  // A requeued job is held back until its credential has expired.
  await vi.waitFor(async () => expect(await slurm('squeue', '--noheader')).toBe(''), PATIENCE);

  expect(readFileSync(join(shards, 'shard-1.log'), 'utf8')).toMatch(/going on after \d+ cases/);
  expect(await slurm('scontrol', 'show', 'job', merge)).toContain('ExitCode=1:0');
  expect(readFileSync(join(reports, 'merge-11.log'), 'utf8')).toMatch(/FAIL: 1 new finding\n$/);
  const whole = await recorded('fuzz', ...campaign, '--seed', 11, ...scratchRun().options);
  expect(whole.summary.compared).toBe(CASES);
  expect(recordsIn(reports).map(outcomeOf)).toEqual([outcomeOf(whole.record)]);
  expect(readdirSync(corpus).map((name) => readJson(join(corpus, name)))).toEqual(
    whole.record.findings,
  );
});
