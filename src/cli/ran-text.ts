import { resultToJson } from '../machine/case-json.js';
import { resultLines } from '../report/state-text.js';
import type { Ran } from './case-runner.js';

const MOST_DIGITS = 300;
const NO_MEMORY =
  '  The case has no memory. In a .s file, add lines such as "// hvxdiff: map 0x1000 8192" and "// hvxdiff: r0 = 0x1000".';

/** The line of `run --json`. */
export function ranJson({ name, status, remark, testCase, result, first }: Ran): object {
  if (!testCase || !result)
    return { name, error: remark, ...(status === 'unsupported' && { unsupported: true }) };
  const mismatch =
    status === 'failed' || status === 'known'
      ? { mismatch: { known: status === 'known', summary: remark, first } }
      : {};
  return { name, ...resultToJson(testCase, result), ...mismatch };
}

/** A result that was checked is a verdict. One that was not is shown whole. */
export function ranLines({ name, status, remark, testCase, result, first }: Ran): string[] {
  if (status === 'refused') return [];
  const heading = {
    ran: '',
    passed: 'ok, ',
    known: 'known divergence: ',
    failed: 'MISMATCH: ',
    unsupported: 'unsupported: ',
  }[status];
  const shown =
    testCase && result && (status === 'ran' || (status === 'passed' && !remark?.includes('final')));
  const state = shown ? resultLines(resultToJson(testCase, result)) : [];
  return [
    `${name}: ${heading}${remark ?? ''}`.trimEnd(),
    ...(first
      ? [`  first differs after packet ${first.packet}: ${first.asm}`, `  ${first.summary}`]
      : []),
    ...state.map(
      (line) =>
        `  ${line.length > MOST_DIGITS ? `${line.slice(0, MOST_DIGITS)}… (--json has it all)` : line}`,
    ),
    ...(shown && result.fault && testCase.initial.memory.pages.size === 0 ? [NO_MEMORY] : []),
  ];
}
