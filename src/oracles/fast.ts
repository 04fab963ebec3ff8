import { runFast, type Tier } from '../fast/index.js';
import { VECTOR_SIZES } from '../isa/registers.js';
import type { Case } from '../machine/case.js';
import { FEATURES } from '../machine/features.js';
import { packageVersion } from '../machine/package-root.js';
import type { Engine, EngineOptions, Outcome } from './engine.js';

/** One case in this many is compiled whole when both tiers are to be exercised. */
const COMPILED_SHARE = 40;

/** Depends on the name alone, which the minimizer keeps, so a bug of one tier stays in that tier. */
function tierOfCase(name: string): Tier {
  let hash = 0x811c9dc5;
  for (let n = 0; n < name.length; n++) hash = Math.imul(hash ^ name.charCodeAt(n), 0x01000193);
  // Names differ in their last digits, which the top bits of one more product all depend on.
  const mixed = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b) >>> 0;
  return mixed < 2 ** 32 / COMPILED_SHARE ? 'compiled' : 'auto';
}

export function openFast(options: EngineOptions): Engine {
  const { variants, maxPackets, exerciseTiers } = options;
  const totals = { coldPackets: 0, compiledPackets: 0 };

  function answer(testCase: Case): Outcome {
    if (testCase.undefinedBy) {
      return { kind: 'unsupported', reason: `the result is undefined (${testCase.undefinedBy})` };
    }
    const tier = exerciseTiers ? tierOfCase(testCase.name) : 'auto';
    const { state, fault, stopped, packets, compiledPackets } = runFast(testCase, {
      variants,
      maxPackets,
      tier,
    });
    totals.coldPackets += packets - compiledPackets;
    totals.compiledPackets += compiledPackets;
    if (!stopped) return fault ? { kind: 'final', state, fault } : { kind: 'final', state };
    const reason =
      stopped === 'limit'
        ? `still running after ${packets} packets; raise --max-packets to go further`
        : `the result is undefined: packet ${packets} writes one register twice`;
    return { kind: 'unsupported', reason };
  }

  function answerOrCrash(testCase: Case): Outcome {
    try {
      return answer(testCase);
    } catch (error) {
      return { kind: 'crash', reason: error instanceof Error ? error.message : String(error) };
    }
  }

  return {
    info: {
      name: 'fast',
      version: packageVersion(),
      vectorBytes: VECTOR_SIZES,
      features: FEATURES,
    },
    run: (cases) => Promise.resolve(cases.map(answerOrCrash)),
    counters: () => ({ ...totals }),
    close: () => Promise.resolve(),
  };
}
