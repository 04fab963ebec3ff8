import type { Corpus } from '../../corpus/corpus.js';
import { findingId, type Finding } from '../../corpus/finding.js';
import type { Divergence } from '../../corpus/known.js';
import type { Case } from '../../machine/case.js';
import { Investigator, type Origin } from '../investigate/investigator.js';
import type { Bug } from '../investigate/ledger.js';
import { isFailure, Judge, type Verdict } from '../verdict.js';
import type { Report } from './checker.js';
import { count, countReason, type Tally } from './tally.js';

/** Counts the verdicts on one engine, and has the failures among them investigated. */
export class Examiner {
  private readonly investigator: Investigator;
  /** Variant divergences that have been minimized once, which is enough. */
  private readonly illustrated = new Set<Divergence>();

  constructor(
    private readonly judge: Judge,
    private readonly report: Report,
    private readonly corpus?: Corpus,
  ) {
    this.investigator = new Investigator(judge, (finding) => this.pass(finding));
  }

  private async pass(finding: Finding): Promise<void> {
    const stored = this.corpus?.find(finding.finding)?.cases[0];
    const [verdict] = stored ? await this.judge.check([stored.testCase]) : [];
    this.report(finding, verdict?.kind === 'match');
  }

  /** Returns the bugs that a failure was put down to. `late`: time has run out. */
  async examine(
    tally: Tally,
    testCase: Case,
    verdict: Verdict,
    origin: Origin,
    late = false,
  ): Promise<Bug[]> {
    const { counts } = tally;
    if (verdict.kind === 'unsupported') countReason(tally, verdict.reason);
    counts[isCompared(verdict) ? 'compared' : (verdict.kind as 'unsupported')]++;
    if (verdict.kind === 'known')
      await this.countKnown(tally, testCase, verdict.divergences, origin);
    if (!isFailure(verdict)) return [];
    const skip = late && [...this.investigator.bugs].some(({ known }) => !known);
    const bugs = skip ? [] : await this.investigator.investigate(testCase, verdict, origin);
    if (skip) counts.unexamined++;
    if (verdict.kind === 'mismatch')
      counts[!skip && bugs.every(({ known }) => known) ? 'known' : 'mismatched']++;
    for (const { signature, known } of bugs) {
      count(tally.findings, findingId(this.judge.engine.info.name, signature));
      if (known) count(tally.divergences, known);
    }
    return bugs;
  }

  private async countKnown(
    tally: Tally,
    testCase: Case,
    divergences: readonly Divergence[],
    origin: Origin,
  ): Promise<void> {
    const { engine } = this.judge;
    tally.counts.known++;
    for (const { id } of divergences) {
      count(tally.divergences, id);
      count(tally.findings, findingId(engine.info.name, id));
    }
    const [only] = divergences;
    if (divergences.length > 1 || this.illustrated.has(only)) return;
    this.illustrated.add(only);
    const strict = new Judge(engine);
    const [verdict] = await strict.check([testCase]);
    if (isFailure(verdict))
      await new Investigator(strict, (finding) => this.pass(finding), only.id).investigate(
        testCase,
        verdict,
        origin,
      );
  }
}

export const isCompared = ({ kind }: Verdict): boolean =>
  kind === 'match' || kind === 'known' || kind === 'mismatch';
