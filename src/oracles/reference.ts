import { runReference } from '../reference/index.js';
import type { Engine, EngineOptions } from './engine.js';
import { inProcessEngine } from './in-process.js';

export function openReference({ variants, maxPackets }: EngineOptions): Engine {
  return inProcessEngine('reference', (testCase) =>
    runReference(testCase, { variants, maxPackets }),
  );
}
