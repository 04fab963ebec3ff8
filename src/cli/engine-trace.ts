import { InputError } from '../isa/input-error.js';
import { makeProgram } from '../isa/program.js';
import type { Case } from '../machine/case.js';
import { featuresNeeded } from '../machine/features.js';
import { quote } from '../machine/wording.js';
import { EngineError, type Engine } from '../oracles/engine.js';
import type { TraceWriter } from '../oracles/trace/write.js';

const MOST_PACKETS = 1000;

/** An engine tells only its final state, so it is run on each beginning of the program in turn. */
export async function traceOnEngine(
  trace: TraceWriter,
  engine: Engine,
  testCase: Case,
): Promise<void> {
  const [{ program, xa }] = testCase.threads;
  const needed = featuresNeeded(testCase);
  if (needed.has('control') || needed.has('threads') || program.packets.length > MOST_PACKETS) {
    throw new InputError(
      `${quote(testCase.name)} has branches, threads or over ${MOST_PACKETS} packets; trace it with --engine reference or fast`,
    );
  }
  const beginnings = program.packets.map((_, n) => ({
    ...testCase,
    threads: [{ xa, program: makeProgram(program.packets.slice(0, n + 1)) }],
  }));
  let before = testCase.initial;
  for (const [n, outcome] of (await engine.run(beginnings)).entries()) {
    if (outcome.kind !== 'final')
      throw new EngineError(
        `no trace of ${quote(testCase.name)} after packet ${n}: ${outcome.reason}`,
      );
    trace.addPacket(testCase, n, before, outcome.state);
    before = outcome.state;
  }
}
