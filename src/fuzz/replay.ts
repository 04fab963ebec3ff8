import type { CorpusEntry } from '../corpus/corpus.js';
import type { Finding } from '../corpus/finding.js';
import { divergenceFor, type Divergence } from '../corpus/known.js';
import type { Llvm } from '../oracles/llvm.js';
import type { Examiner } from './campaign/examiner.js';
import type { Replayed } from './campaign/record.js';
import type { Tally } from './campaign/tally.js';
import { describeFailure } from './investigate/describe.js';
import { Judge, type Failure, type Verdict } from './verdict.js';

type Result = Pick<Replayed, 'result' | 'detail'>;

const FROM_BEST_TO_WORST: readonly Replayed['result'][] = [
  'unsupported',
  'passed',
  'known',
  'failed',
];

/**
 * Runs the cases of one corpus file. A plain case is held to its own `final` if it has one, and a
 * finding to what the reference says today. What fails is investigated, to see whether it is known.
 */
export async function replayEntry(
  judge: Judge,
  examiner: Examiner,
  { file, cases, finding }: CorpusEntry,
  tally: Tally,
): Promise<Replayed> {
  const byReference = cases.map(({ testCase }) => Judge.expect(testCase));
  const stated = cases.map(({ expected }, n) =>
    expected && !finding ? { ...expected, packets: byReference[n].packets } : byReference[n],
  );
  const verdicts = await judge.check(
    cases.map(({ testCase }) => testCase),
    stated,
  );
  let worst: Result = { result: 'unsupported' };
  for (const [n, verdict] of verdicts.entries()) {
    const { testCase } = cases[n];
    // Only a difference from the reference can be minimized, whatever the file says.
    const [own] =
      verdict.kind === 'mismatch' && stated[n] !== byReference[n]
        ? await judge.check([testCase])
        : [verdict];
    const bugs = await examiner.examine(tally, testCase, own, {});
    if (verdict.kind !== 'unsupported') tally.counts.packets += stated[n].packets;
    const known = bugs.length > 0 && bugs.every((bug) => bug.known) ? bugs[0].known : undefined;
    const result = resultOf(
      verdict,
      known,
      (failure) =>
        `${cases.length > 1 ? `${testCase.name}: ` : ''}${describeFailure(testCase, failure)}`,
    );
    if (FROM_BEST_TO_WORST.indexOf(result.result) >= FROM_BEST_TO_WORST.indexOf(worst.result))
      worst = result;
  }
  return { file, engine: judge.engine.info.name, ...worst };
}

function resultOf(
  verdict: Verdict,
  known: string | undefined,
  describe: (failure: Failure) => string,
): Result {
  if (verdict.kind === 'match') return { result: 'passed' };
  if (verdict.kind === 'unsupported') return { result: 'unsupported', detail: verdict.reason };
  if (verdict.kind === 'known')
    return { result: 'known', detail: verdict.divergences.map(({ id }) => id).join(', ') };
  return known
    ? { result: 'known', detail: known }
    : { result: 'failed', detail: describe(verdict) };
}

/** The same for a disagreement with LLVM. */
export async function replayEncoding(
  llvm: Llvm,
  divergences: readonly Divergence[],
  file: string,
  { finding }: Finding,
): Promise<Replayed> {
  const { judgeSamples } = await import('./encodings/index.js');
  const [mismatch] = await judgeSamples(llvm, [
    { words: finding.sample?.words?.slice(), asm: finding.sample?.asm?.slice() },
  ]);
  const base = { file, engine: finding.engine.name };
  if (!mismatch) return { ...base, result: 'passed' };
  const known = divergenceFor(divergences, mismatch.signature);
  return known
    ? { ...base, result: 'known', detail: known.id }
    : { ...base, result: 'failed', detail: mismatch.signature };
}
