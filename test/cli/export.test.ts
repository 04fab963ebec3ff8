import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { hvxdiff, scratchFile, scratchFolder } from '../support/cli.js';

// A count of 0x3f is 31 as the manual masks it, and -1 when it is signed.
it.each([
  [[], '0x1'],
  [['--variant', 'signed-vector-shifts'], '0x6'],
])('exports the result under %j', async (flags, v0) => {
  const source = `// hvxdiff: v1 = 0x80000003\n// hvxdiff: v2 = 0x3f\nv0.w = vlsr(v1.w,v2.w)`;
  const out = join(scratchFolder(), 'out.jsonl');
  await hvxdiff('export', scratchFile('shift.s', source), '--out', out, ...flags);
  expect(JSON.parse(readFileSync(out, 'utf8')).final).toEqual({ v0 });
});
