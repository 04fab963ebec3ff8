import { Corpus } from '../../corpus/corpus.js';
import type { Finding } from '../../corpus/finding.js';
import { addHits } from '../coverage/map.js';
import type { Checked, Report, Subject } from './checker.js';
import { addChecked, addFinding, engineRecord, saveRecord, type RunRecord } from './record.js';
import { dealBlocks, LONGEST_BLOCK } from './schedule.js';
import { casesOf } from './settings.js';
import { openLocalStation, type Block, type Station } from './station.js';
import { addTally } from './tally.js';
import { openWorkerStation } from './worker-station.js';

const CHECKPOINT_MS = 1000;
/** llvm-mc starts anew for each block, so its blocks are longer. */
const ENCODINGS_BLOCK = 2000;

export interface CampaignOptions {
  readonly jobs: number;
  /** Where the record is kept up to date. */
  readonly reports: string;
  /** Ends the campaign early, in a state that can be resumed. */
  readonly signal?: AbortSignal;
  onFinding?(finding: Finding): void;
  /** In place of this thread or workers, for tests. */
  openStation?(record: RunRecord, report: Report): Promise<Station>;
}

async function openStations(
  record: RunRecord,
  options: CampaignOptions,
  report: Report,
): Promise<Station[]> {
  const left = casesOf(record.settings) - record.cases;
  const jobs = Math.max(1, Math.min(options.jobs, Math.ceil(left / LONGEST_BLOCK)));
  const open = jobs === 1 ? openLocalStation : openWorkerStation;
  const opened = await Promise.allSettled(
    Array.from(
      { length: jobs },
      () => options.openStation?.(record, report) ?? open(record.settings, report),
    ),
  );
  const stations = opened.flatMap((each) => (each.status === 'fulfilled' ? each.value : []));
  const refusal = opened.find((each) => each.status === 'rejected');
  if (!refusal) return stations;
  await Promise.all(stations.map((station) => station.close()));
  throw refusal.reason;
}

/** A resumed run goes on with today's engines and bins, and keeps what it had counted. */
function adopt(record: RunRecord, subjects: readonly Subject[]): void {
  record.engines = subjects.map((subject, n) => {
    const engine = engineRecord(record.settings.against[n], subject);
    const before = record.engines.at(n);
    if (before) {
      addTally(engine.tally, before.tally);
      addHits(engine.coverage, before.coverage);
    }
    return engine;
  });
}

function addBlock(record: RunRecord, { length }: Block, results: readonly Checked[]): void {
  record.cases += length;
  results.forEach((checked, n) => addChecked(record.engines[n], checked));
}

/**
 * Runs a campaign from where its record stands, and updates the record as it goes. A finding is on
 * disk before the case that showed it is counted, so whenever the run ends, nothing is lost.
 */
export async function runCampaign(record: RunRecord, options: CampaignOptions): Promise<void> {
  const { settings } = record;
  const corpus = new Corpus(settings.corpus);
  const halt = new AbortController();
  const signal = options.signal ? AbortSignal.any([options.signal, halt.signal]) : halt.signal;
  /** Callbacks cannot throw to this function, so an error in one, such as a full disk, halts it. */
  const guarded = (action: () => void): void => {
    try {
      if (!signal.aborted) action();
    } catch (error) {
      halt.abort(error);
    }
  };
  const report: Report = (finding, obsolete) =>
    guarded(() => {
      const isNew = addFinding(record, finding);
      if (isNew) options.onFinding?.(finding);
      corpus.save(finding, obsolete && isNew);
    });

  const stations = await openStations(record, options, report);
  const origin = Date.now() - 1000 * record.seconds;
  let nextCheckpoint = 0;
  const checkpoint = setInterval(() => {
    const now = Date.now();
    record.seconds = (now - origin) / 1000;
    if (now < nextCheckpoint) return;
    guarded(() => saveRecord(options.reports, record));
    // On a slow disk, or with many findings, saving still takes no more than a fiftieth of the time.
    nextCheckpoint = now + Math.max(CHECKPOINT_MS, 50 * (Date.now() - now));
  }, CHECKPOINT_MS / 10);
  try {
    adopt(record, stations[0].subjects);
    record.status = 'running';
    saveRecord(options.reports, record);
    const extent = {
      start: record.cases,
      end: casesOf(settings),
      deadline: origin + 1000 * (settings.seconds ?? Infinity),
      fixedLength: settings.mode === 'encodings' ? ENCODINGS_BLOCK : undefined,
    };
    await dealBlocks(
      stations,
      extent,
      (block, results) => addBlock(record, block, results),
      signal,
    );
    if (halt.signal.aborted) throw halt.signal.reason;
    if (!signal.aborted) record.status = 'finished';
  } finally {
    halt.abort();
    clearInterval(checkpoint);
    record.seconds = (Date.now() - origin) / 1000;
    if (record.status === 'running') record.status = 'interrupted';
    await Promise.all(stations.map((station) => station.close()));
  }
}
