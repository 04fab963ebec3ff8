import { execa } from 'execa';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Finding } from '../../src/corpus/finding.js';
import { packageFile } from '../../src/machine/package-root.js';
import { figure, markdownTable } from '../measure.js';
import { inScratch } from '../scratch.js';
import { drawFaults, hasFeatures, score, type Scored } from './draws.js';

const RATE = 1500;
const SIMULATOR = fileURLToPath(new URL('simulator.js', import.meta.url));

interface Campaign {
  readonly cases: number;
  readonly findings: readonly (Scored & { readonly seconds: number })[];
}

/** One worker, so that there is one simulator and the rate is that of the whole campaign. */
async function campaign(draw: number, seconds: number, folder: string): Promise<Campaign> {
  const features = hasFeatures(draw) ? ' --features' : '';
  const simulator = `exec:"${process.execPath}" "${SIMULATOR}" --draw ${draw} --rate ${RATE}${features}`;
  const options = {
    against: simulator,
    seed: draw,
    time: `${seconds}s`,
    jobs: 1,
    corpus: join(folder, 'corpus'),
    reports: join(folder, 'reports'),
  };
  const flags = Object.entries(options).flatMap(([name, value]) => [`--${name}`, String(value)]);
  const started = performance.now();
  const command = [packageFile('dist', 'cli', 'bin.js'), 'fuzz', '--json', ...flags];
  const child = execa(process.execPath, command, { reject: false });
  const announced = new Map<string, number>();
  for await (const line of child.iterable({ from: 'stderr' })) {
    const signature = /found new: (.*)/.exec(line)?.[1];
    if (signature) announced.set(signature, (performance.now() - started) / 1000);
  }
  const { exitCode, stdout, stderr } = await child;
  if (exitCode !== 0 && exitCode !== 1) throw new Error(`the campaign failed: ${stderr}`);
  const { cases, findings } = JSON.parse(stdout) as { cases: number; findings: { file: string }[] };
  const faults = drawFaults(draw);
  return {
    cases,
    findings: findings
      .map(({ file }) => score(JSON.parse(readFileSync(file, 'utf8')) as Finding, faults))
      .map((scored) => ({ ...scored, seconds: announced.get(scored.signature) ?? NaN })),
  };
}

/** Twenty faults at once, through the command line and the exec protocol. Returns Markdown. */
export async function benchManyFaults(draws = 4, seconds = 60): Promise<string> {
  const rows: string[][] = [];
  const misses: string[] = [];
  for (let draw = 1; draw <= draws; draw++) {
    const { cases, findings } = await inScratch((folder) => campaign(draw, seconds, folder));
    const faults = drawFaults(draw);
    const discoveries = faults.flatMap((fault) => {
      const times = findings.filter((each) => each.faults.includes(fault)).map((f) => f.seconds);
      if (times.length === 0) misses.push(`- Missed in draw ${draw}: \`${fault.name}\``);
      return times.length > 0 ? Math.min(...times) : [];
    });
    rows.push([
      `${draw}${hasFeatures(draw) ? ' (all features)' : ''}`,
      figure(cases),
      `${discoveries.length} of ${faults.length}`,
      String(findings.length),
      String(Math.max(0, ...findings.map(({ instructions }) => instructions))),
      `${figure(Math.max(0, ...discoveries))} s`,
    ]);
  }
  const heads = [
    'draw',
    'cases',
    'faults found',
    'findings',
    'most instructions',
    'last discovery',
  ];
  return [
    `Each draw is fuzzed for ${seconds} s, at no more than ${figure(RATE)} cases a second, minimizing included. The simulator is built on the reference, and on a slow machine stays below that rate.`,
    markdownTable(heads, rows),
    ...(misses.length > 0 ? [misses.join('\n')] : []),
  ].join('\n\n');
}
