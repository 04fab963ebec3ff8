import { describe, expect, it } from 'vitest';
import { runFast } from '../../src/fast/index.js';
import { loadCases } from '../../src/machine/case-file.js';
import { diffStates } from '../../src/machine/diff.js';
import { repoFile } from '../support/cli.js';

const stored = await loadCases(repoFile('test/data/qemu.jsonl'));

describe.each(['cold', 'compiled'])('the %s tier', (tier) => {
  it('reproduces every case that QEMU recorded', () => {
    const wrong = stored.filter(({ testCase, expected }) => {
      const { state, fault } = runFast(testCase, { tier });
      return fault !== undefined || diffStates(state, expected.state).length > 0;
    });
    expect(stored).toHaveLength(500);
    expect(wrong.map(({ testCase }) => testCase.name)).toEqual([]);
  });
});
