import type { Packet } from '../isa/program.js';
import type { Case } from '../machine/case.js';
import { describeFailure } from './investigate/describe.js';
import { Windows } from './investigate/window.js';
import { isFailure, type Judge } from './verdict.js';

export interface Location {
  /** Counts executed packets from 0. */
  readonly packetNumber: number;
  readonly packet: Packet;
  /** What is wrong right after it. */
  readonly summary: string;
}

const BATCH = 32;

/**
 * The first packet after which an engine differs from the reference, found by running ever longer
 * beginnings of the run. A search by halves would miss a wrong value that is overwritten later.
 * Undefined if no beginning differs once its branches and other threads are taken out.
 */
export async function firstDifference(judge: Judge, testCase: Case): Promise<Location | undefined> {
  const windows = new Windows(testCase, []);
  for (let start = 0; start < windows.length; start += BATCH) {
    const beginnings = Array.from(
      { length: Math.min(BATCH, windows.length - start) },
      (_, n) => start + n,
    ).flatMap((last) => {
      const cut = windows.cut(0, last);
      return cut && !testCase.hvx ? [{ last, cut }] : [];
    });
    const verdicts = await judge.check(beginnings.map(({ cut }) => cut));
    for (const [n, verdict] of verdicts.entries()) {
      const { last, cut } = beginnings[n];
      if (isFailure(verdict))
        return {
          packetNumber: last,
          packet: windows.packetAt(last),
          summary: describeFailure(cut, verdict),
        };
    }
  }
  return undefined;
}
