import { caseToJson } from '../../machine/case-json.js';
import { expectedResult, type Exporter } from './format.js';

/** JSON Lines, a case with its result a line. */
export function vectorExporter(): Exporter {
  return {
    add(stored) {
      // An undefined case is a vector too: it has no result, but must not crash a simulator.
      const result = stored.testCase.undefinedBy ? stored.expected : expectedResult(stored);
      if (typeof result === 'string') return result;
      const json = { ...caseToJson(stored.testCase, result), comment: stored.comment };
      return Buffer.from(`${JSON.stringify(json)}\n`);
    },
    finish: () => new Uint8Array(),
  };
}
