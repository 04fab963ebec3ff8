import { basename } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { loadRecord, recordFiles, type RunRecord } from '../fuzz/campaign/record.js';
import type { Settings } from '../fuzz/campaign/settings.js';
import { InputError } from '../isa/input-error.js';

/** These choose the cases, so they pick the run. Any other that is given replaces the stored one. */
const IDENTITY = ['seed', 'mode', 'against', 'vectorBytes', 'only', 'shard'] as const;

/**
 * The latest run in the folder that agrees with the settings given, and an unfinished one before
 * any finished. Undefined if there is none but a seed is given: a requeued job can then always
 * pass `--resume`, even if it was killed before it wrote anything.
 */
export function findRun(reports: string, given: Partial<Settings>): RunRecord | undefined {
  const agrees = ({ command, settings }: RunRecord): boolean =>
    command === 'fuzz' &&
    IDENTITY.every(
      (key) => given[key] === undefined || isDeepStrictEqual(given[key], settings[key]),
    );
  // By name first, so that each of a thousand shards reads one file and not all.
  const { seed, shard } = given;
  const named = (file: string): boolean =>
    basename(file).startsWith(seed === undefined ? 'fuzz-' : `fuzz-${seed}-`) &&
    (!shard || file.endsWith(`-${shard.index}of${shard.count}.json`));
  const runs = recordFiles(reports)
    .filter(named)
    .map(loadRecord)
    .filter(agrees)
    .sort((a, b) => a.started.localeCompare(b.started));
  const run = runs.findLast(({ status }) => status !== 'finished') ?? runs.at(-1);
  if (run)
    return { ...run, settings: { ...run.settings, ...given, originals: run.settings.originals } };
  if (seed !== undefined) return undefined;
  throw new InputError('no run here can be resumed with these options; check --reports', {
    file: reports,
  });
}
