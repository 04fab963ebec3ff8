import { isFailure, Judge, verdictOf } from '../../src/fuzz/verdict.js';
import type { Form } from '../../src/isa/form.js';
import type { Case, Result } from '../../src/machine/case.js';
import { indexByForm, runFaulty } from './engine.js';
import type { Fault } from './fault.js';

/** Whether a case fails, by the product's own verdict, on an engine with this fault alone. */
export function kills(
  testCase: Case,
  fault: Fault,
  expected: Result = Judge.expect(testCase),
): boolean {
  const alone = [fault];
  const actual = runFaulty(testCase, (form) => (fault.forms.includes(form) ? alone : undefined));
  return isFailure(verdictOf(testCase, expected, { kind: 'final', ...actual }));
}

function formsOf({ threads }: Case): Form[] {
  return threads.flatMap(({ program }) =>
    program.packets.flatMap(({ instructions }) => instructions.map(({ form }) => form)),
  );
}

/**
 * For each fault that the cases kill within `limit` packets, how many packets were executed up to
 * the end of the first case that does.
 */
export function packetsToKill(
  faults: readonly Fault[],
  cases: Iterable<Case>,
  limit = Infinity,
): Map<Fault, number> {
  const index = indexByForm(faults);
  const killed = new Map<Fault, number>();
  let packets = 0;
  for (const testCase of cases) {
    const expected = Judge.expect(testCase);
    if (expected.stopped) continue;
    packets += expected.packets;
    if (packets > limit || killed.size === faults.length) break;
    const live = formsOf(testCase).flatMap(
      (form) => index.get(form)?.filter((fault) => !killed.has(fault)) ?? [],
    );
    for (const fault of new Set(live)) {
      if (kills(testCase, fault, expected)) killed.set(fault, packets);
    }
  }
  return killed;
}

export function* firstCases(caseAt: (index: number) => Case, count = Infinity): Generator<Case> {
  for (let index = 0; index < count; index++) yield caseAt(index);
}
