// A simulator with a bug that no later vector instruction can read: vadd also flips a bit of r7.
// Every failing case then has one plain cause, and tests of campaigns do not rest on the minimizer.
import { createInterface } from 'node:readline';
import { runCase } from '../../dist/index.js';

const say = (message) => console.log(JSON.stringify(message));

say({ protocol: 1, name: 'stray', version: '1.0', vectorBytes: [64, 128], features: [] });
for await (const line of createInterface({ input: process.stdin })) {
  const { asm, ...testCase } = JSON.parse(line);
  const { final } = await runCase(testCase);
  if (asm.join().includes('vadd'))
    final.r7 = `0x${(BigInt(testCase.initial.r7 ?? 0) ^ 1n).toString(16)}`;
  say({ final });
}
