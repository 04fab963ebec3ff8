import { resolve } from 'node:path';
import { Corpus, type CorpusEntry } from '../corpus/corpus.js';
import { loadDivergences } from '../corpus/known.js';
import { packageFile } from '../machine/package-root.js';
import type { Engine } from '../oracles/engine.js';
import { CaseChecker, generatorFor, type Scope } from './campaign/case-checker.js';
import type { Report } from './campaign/checker.js';
import {
  addChecked,
  addFinding,
  engineRecord,
  newRecord,
  type Replayed,
  type RunRecord,
} from './campaign/record.js';
import { dealBlocks } from './campaign/schedule.js';
import type { Settings } from './campaign/settings.js';
import { localStation } from './campaign/station.js';
import type { Generator } from './generate/index.js';
import { replayEntry } from './replay.js';

/** Changing any of these, or the generator, changes the suite. */
const GATE_SEED = 60;
const SWEEPS = 5;
const FAULT_CASES = 3000;
const FEWEST_CASES = 1000;

export type GateSettings = Pick<
  Settings,
  'vectorBytes' | 'only' | 'corpus' | 'known' | 'timeoutMs'
>;

/** The first so many cases of one generator. */
export interface SuitePart {
  readonly scope: Scope;
  readonly length: (generator: Generator) => number;
}

/** Several sweeps of the coverage model, and then faults if the engine has them. */
export function gateSuite(
  engine: Engine,
  { vectorBytes, only }: Pick<Scope, 'vectorBytes' | 'only'> = {},
): SuitePart[] {
  const valid: Scope = { seed: GATE_SEED, prefix: 'gate-', vectorBytes, only };
  const faults: Scope = { ...valid, mode: 'faults' };
  const canFault = engine.info.features.includes('faults') && !generatorFor(engine, faults).isEmpty;
  return [
    { scope: valid, length: ({ sweepLength }) => Math.max(SWEEPS * sweepLength, FEWEST_CASES) },
    ...(canFault ? [{ scope: faults, length: () => (only ? FEWEST_CASES : FAULT_CASES) }] : []),
  ];
}

/** The user's corpus, and the one that ships with the package. */
async function corpusEntries(own: string): Promise<CorpusEntry[]> {
  const shipped = packageFile('corpus');
  const folders = resolve(own) === shipped ? [own] : [own, shipped];
  const entries = await Promise.all(folders.map((folder) => new Corpus(folder).entries()));
  // A crash on an undefined packet is worth knowing of, but is no matter of conformance.
  return entries
    .flat()
    .filter(
      ({ cases, file }) =>
        cases.length > 0 && !(cases[0].testCase.undefinedBy && file.startsWith(shipped)),
    );
}

/** Runs the fixed suite and the corpus on each engine, in this thread. It writes nothing. */
export async function runGate(
  engines: ReadonlyMap<string, Engine>,
  settings: GateSettings,
): Promise<RunRecord> {
  const record = newRecord('gate', {
    ...settings,
    seed: GATE_SEED,
    mode: 'valid',
    against: [...engines.keys()],
  });
  const known = loadDivergences(settings.corpus, settings.known);
  const entries = await corpusEntries(settings.corpus);
  const report: Report = (finding) => addFinding(record, finding);
  const started = Date.now();
  const replayed: Replayed[] = [];
  for (const [spec, engine] of engines) {
    const suite = gateSuite(engine, settings);
    const checkers = suite.map(({ scope }) => new CaseChecker(engine, scope, known, report));
    const own = engineRecord(spec, checkers[0].subject);
    record.engines.push(own);
    for (const [n, checker] of checkers.entries()) {
      const end = suite[n].length(checker.generator);
      // The coverage map is that of the first part.
      await dealBlocks([localStation([checker])], { end }, (_, [{ tally, hits }]) =>
        addChecked(own, { tally, hits: n === 0 ? hits : [] }),
      );
      record.cases += end;
    }
    for (const entry of entries) {
      replayed.push(await replayEntry(checkers[0].judge, checkers[0].examiner, entry, own.tally));
      record.cases += entry.cases.length;
    }
  }
  return { ...record, replayed, status: 'finished', seconds: (Date.now() - started) / 1000 };
}
