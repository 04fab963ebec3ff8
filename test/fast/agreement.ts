import { runFast } from '../../src/fast/index.js';
import { printProgram } from '../../src/isa/print.js';
import { REGISTER_NAMES } from '../../src/isa/registers.js';
import { diffStates } from '../../src/machine/diff.js';
import { runReference } from '../../src/reference/index.js';

const summary = ({ packets, fault, stopped }) =>
  JSON.stringify([packets, stopped, fault?.kind, fault?.packet, fault?.address]);

/** A line for each tier that does not end exactly as the reference does. */
export function disagreements(testCase, options = {}, tiers = ['cold', 'compiled']) {
  const expected = runReference(testCase, options);
  return tiers.flatMap((tier) => {
    const actual = runFast(testCase, { ...options, tier });
    const problems = diffStates(expected.state, actual.state).map((difference) =>
      difference.kind === 'register' ? REGISTER_NAMES[difference.register] : difference.address,
    );
    if (summary(actual) !== summary(expected)) {
      problems.push(`${summary(actual)} for ${summary(expected)}`);
    }
    if (problems.length === 0) return [];
    const code = testCase.threads.flatMap(({ program }) => printProgram(program)).join('\n');
    return [`${testCase.name}, ${tier} tier: ${problems.join(', ')}\n${code}`];
  });
}
