import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { packageFile } from '../src/machine/package-root.js';
import type { Summary } from '../src/report/summary.js';
import { figure, markdownTable, median, sideBySide } from './measure.js';
import { qemuBaseRate } from './qemu-base.js';
import { inScratch } from './scratch.js';

// Whole commands, as users run them.

const BIN = packageFile('dist', 'cli', 'bin.js');
const ROUNDS = 3;
/** The length of a default campaign. */
const SECONDS = 60;
/** Makes a Node process say at its end how much memory it ever held, in kilobytes. */
const REPORT_PEAK = `--import=data:text/javascript,process.on('exit',()=>console.error('peak',process.resourceUsage().maxRSS))`;

/** A run that does not pass is an error, so every figure is of checked results. */
function hvxdiff(...args: string[]): Promise<Summary & { peakMb: number }> {
  return inScratch(async (cwd) => {
    const { stdout, stderr } = await execa(
      process.execPath,
      [REPORT_PEAK, BIN, ...args, '--json'],
      { cwd },
    );
    const peak = [...stderr.matchAll(/^peak (\d+)/gm)].at(-1)![1];
    return { ...(JSON.parse(stdout) as Summary), peakMb: Number(peak) / 1024 };
  });
}

async function rateOf(engine: string, jobs: number): Promise<number> {
  const { packets, seconds } = await hvxdiff(
    'fuzz',
    '--against',
    engine,
    '--jobs',
    `${jobs}`,
    '--time',
    `${SECONDS}s`,
    '--seed',
    '1',
  );
  return packets / seconds;
}

/** Packets checked a second, beside QEMU running alone. Returns Markdown. */
export async function benchCampaigns(): Promise<string> {
  const contenders: [string, () => Promise<number>][] = [
    ['QEMU alone, fresh one-packet cases (the base)', qemuBaseRate],
    ['`fuzz --against fast`, one worker', () => rateOf('fast', 1)],
    ['`fuzz --against fast`, two workers', () => rateOf('fast', 2)],
    ['`fuzz --against qemu`, one worker', () => rateOf('qemu', 1)],
  ];
  const rates = contenders.map((): number[] => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [n, [, rate]] of contenders.entries()) rates[n].push(await rate());
  }
  const medians = rates.map(median);
  const rows = contenders.map(([name], n) => [
    name,
    figure(medians[n]),
    figure(medians[n] / medians[0]),
  ]);
  const table = markdownTable(
    [`median of ${ROUNDS} runs of ${SECONDS} s`, 'packets a second', 'times the base'],
    rows,
  );
  return `${table}\n\nTwo workers check ${figure(medians[2] / medians[1])} times as many packets as one.`;
}

/** Peak memory of one worker at ten times the cases, and the time that a gate takes. */
export async function benchFootprint(): Promise<string> {
  const rows: string[][] = [];
  for (const args of [
    ['fuzz', '--jobs', '1', '--seed', '1', '--cases', '80000'],
    ['fuzz', '--jobs', '1', '--seed', '1', '--cases', '800000'],
    ['gate'],
    ['gate', '--against', 'qemu'],
  ]) {
    const { packets, seconds, peakMb, bins } = await hvxdiff(...args);
    rows.push([
      `\`${args.join(' ')}\``,
      figure(packets),
      `${figure(bins.hit)}/${figure(bins.total)}`,
      figure(seconds),
      figure(peakMb),
    ]);
  }
  return markdownTable(
    ['command, each with no new mismatch', 'packets', 'bins hit', 'seconds', 'peak MB'],
    rows,
  );
}

/** `run` on a one-packet case, beside a Node process that does nothing. */
export function benchStartUp(): Promise<string> {
  return inScratch(async (cwd) => {
    writeFileSync(join(cwd, 'add.s'), '// hvxdiff: v1 = 0x7fff\nv0.h = vadd(v1.h,v1.h):sat\n');
    const commands: [string, string[]][] = [
      ['empty Node process', ['-e', '']],
      ['`run`', [BIN, 'run', 'add.s']],
      ['`run --engine fast`', [BIN, 'run', 'add.s', '--engine', 'fast']],
    ];
    const times = await sideBySide(
      commands.map(
        ([, args]) =>
          () =>
            execa(process.execPath, args, { cwd }),
      ),
      11,
    );
    const rows = commands.map(([name], n) => [
      name,
      figure(times[n].milliseconds),
      figure(times[n].milliseconds - times[0].milliseconds),
    ]);
    return markdownTable(['median of 11', 'ms', 'ms more than Node'], rows);
  });
}
