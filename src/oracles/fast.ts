import { runFast, type Tier } from '../fast/index.js';
import type { Engine, EngineOptions } from './engine.js';
import { inProcessEngine } from './in-process.js';

/**
 * One case in this many is compiled whole when both tiers are to be exercised. That costs as much
 * as some sixty cold runs: a campaign can spread it over a night, but a gate has one chance.
 */
const COMPILED_SHARE = { campaign: 256, gate: 16 };

/** Depends on the name alone, which the minimizer keeps, so a bug of one tier stays in that tier. */
function tierOfCase(name: string): Tier {
  let hash = 0x811c9dc5;
  for (let n = 0; n < name.length; n++) hash = Math.imul(hash ^ name.charCodeAt(n), 0x01000193);
  // Names differ in their last digits, which the top bits of one more product all depend on.
  const mixed = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b) >>> 0;
  const share = COMPILED_SHARE[name.startsWith('gate-') ? 'gate' : 'campaign'];
  return mixed < 2 ** 32 / share ? 'compiled' : 'auto';
}

export function openFast({ variants, maxPackets, exerciseTiers }: EngineOptions): Engine {
  const totals = { coldPackets: 0, compiledPackets: 0 };
  const engine = inProcessEngine('fast', (testCase) => {
    const tier = exerciseTiers ? tierOfCase(testCase.name) : 'auto';
    const execution = runFast(testCase, { variants, maxPackets, tier });
    totals.coldPackets += execution.packets - execution.compiledPackets;
    totals.compiledPackets += execution.compiledPackets;
    return execution;
  });
  return { ...engine, counters: () => ({ ...totals }) };
}
