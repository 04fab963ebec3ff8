import { expect, it } from 'vitest';
import { divergencesOf, loadDivergences } from '../../src/corpus/known.js';
import { scratchFile } from '../support/cli.js';

function load(fields, encoding) {
  const divergence = { id: 'a', versions: ['1'], signature: 's', reason: 'r', source: 's' };
  const text = JSON.stringify({ format: 1, divergences: [{ ...divergence, ...fields }] });
  return loadDivergences(undefined, [scratchFile('known.json', Buffer.from(text, encoding))]);
}

it("matches an engine's name in any letter case, and with spaces round it", () => {
  const known = load({ engine: ' MySim ' }, 'utf8');
  expect(divergencesOf(known, { name: 'mysim', version: '1.2' })).toHaveLength(1);
  expect(divergencesOf(known, { name: 'mysim2', version: '1.2' })).toEqual([]);
});

it('refuses text in a legacy code page, which reports would show garbled', () => {
  expect(() => load({ engine: 'mysim', reason: 'Müller' }, 'latin1')).toThrow(
    /known\.json:1: divergences\[0\]\.reason: this is not UTF-8/,
  );
});
