import { parseCase } from '../../src/machine/case-parse.js';
import { inProcessEngine } from '../../src/oracles/in-process.js';
import { runReference } from '../../src/reference/index.js';

export const caseOf = (asm, initial = {}, more = {}) =>
  parseCase({ vectorBytes: 128, asm: [asm].flat(), initial, ...more }).testCase;

/** The reference, with `tamper` let loose on each result. */
export function tamperedEngine(tamper, options = {}) {
  return inProcessEngine('tampered', (testCase) => {
    const execution = runReference(testCase, options);
    return { ...execution, ...tamper(execution, testCase) };
  });
}
