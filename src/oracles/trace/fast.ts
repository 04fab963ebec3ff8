import { runFast } from '../../fast/index.js';
import { InputError } from '../../isa/input-error.js';
import type { Case } from '../../machine/case.js';
import type { ExecutionOptions } from '../../machine/execution.js';
import { quote } from '../../machine/wording.js';
import type { TraceWriter } from './write.js';

/** The case is run again for each packet, so the cost is quadratic. */
const MOST_FAST_PACKETS = 10_000;

/** `fast` can stop after any packet, so it traces loops and threads as well. */
export function traceOnFast(trace: TraceWriter, testCase: Case, options: ExecutionOptions): void {
  const { packets } = runFast(testCase, options);
  if (packets > MOST_FAST_PACKETS) {
    throw new InputError(
      `${quote(testCase.name)} runs for over ${MOST_FAST_PACKETS} packets; trace it with --engine reference`,
    );
  }
  let before = testCase.initial;
  for (let n = 0; n < packets; n++) {
    const { state } = runFast(testCase, { ...options, maxPackets: n + 1 });
    trace.addPacket(testCase, n, before, state);
    before = state;
  }
}
