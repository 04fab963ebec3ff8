import { resolve } from 'node:path';
import { InputError } from '../../isa/input-error.js';
import type { VectorBytes } from '../../isa/registers.js';
import { readCaseFile, type CaseEntry } from '../../machine/case-file.js';
import { DEFAULT_MAX_PACKETS } from '../../machine/execution.js';
import { counted, printable } from '../../machine/wording.js';
import { withEngine } from '../../oracles/open.js';
import { CaseRunner, type Ran, type RunOptions } from '../case-runner.js';
import { EXIT, withExamples, type Context, type DefineCommand, type ExitCode } from '../context.js';
import {
  engineOption,
  variantOption,
  vectorBytesOption,
  wholeNumber,
  withJudgingOptions,
  type JudgingOptions,
} from '../options.js';
import { ranJson, ranLines } from '../ran-text.js';

interface Options extends Omit<RunOptions, 'maxPackets'>, JudgingOptions {
  readonly engine?: string;
  readonly maxPackets?: number;
  readonly vectorBytes?: VectorBytes;
}

const BATCH = 64;
/** The other engines are so much quicker that they can go on for longer in the same time. */
const DEFAULT_FAST_PACKETS = 1_000_000_000;

async function* batchesOf(entries: AsyncIterable<CaseEntry>): AsyncGenerator<CaseEntry[]> {
  let batch: CaseEntry[] = [];
  for await (const entry of entries) {
    if (batch.push(entry) < BATCH) continue;
    yield batch;
    batch = [];
  }
  yield batch;
}

type Counts = Map<Ran['status'], number>;

function exitCodeOf(counts: Counts): ExitCode {
  if (counts.has('refused')) return EXIT.badInput;
  if (counts.has('failed')) return EXIT.mismatch;
  return counts.size === 1 && counts.has('unsupported') ? EXIT.noVerdict : EXIT.conforms;
}

async function run(
  file: string,
  runner: CaseRunner,
  options: Options,
  context: Context,
): Promise<void> {
  const counts: Counts = new Map();
  for await (const batch of batchesOf(readCaseFile(file, { vectorBytes: options.vectorBytes }))) {
    for (const ran of await runner.run(batch)) {
      counts.set(ran.status, (counts.get(ran.status) ?? 0) + 1);
      if (ran.status === 'refused') context.stderr.write(`hvxdiff: ${printable(ran.remark!)}\n`);
      context.stdout.write(
        options.json
          ? `${JSON.stringify(ranJson(ran))}\n`
          : ranLines(ran)
              .map((line) => `${printable(line)}\n`)
              .join(''),
      );
    }
  }
  const total = [...counts.values()].reduce((a, b) => a + b);
  if (total > 1)
    context.stderr.write(
      `${counted(total, 'case')}: ${[...counts].map(([status, count]) => `${count} ${status}`).join(', ')}\n`,
    );
  context.exitCode = exitCodeOf(counts);
}

export const define: DefineCommand = (command, context) => {
  withJudgingOptions(command)
    .argument('<file>', 'a .json, .jsonl or .s file')
    .addOption(engineOption('reference'))
    .option(
      '--max-packets <n>',
      'stop a longer run (default: ten million on the reference, else a billion)',
      wholeNumber(1),
    )
    .option('--trace <file.csv>', 'write a row for each register or memory write')
    .option('--check', 'compare with the reference even a run of over 10,000 packets')
    .addOption(vectorBytesOption('the size for a .s file (default: 128)'))
    .addOption(variantOption())
    .action(async (file: string, options: Options) => {
      const { engine: spec = 'reference', variant: variants, timeout: timeoutMs, trace } = options;
      const maxPackets =
        options.maxPackets ?? (spec === 'reference' ? DEFAULT_MAX_PACKETS : DEFAULT_FAST_PACKETS);
      if (trace !== undefined && resolve(trace) === resolve(file))
        throw new InputError('--trace would overwrite the cases', { file });
      await withEngine(spec, { variants, maxPackets, timeoutMs }, async (engine) => {
        const runner = new CaseRunner(spec, engine, { ...options, maxPackets });
        await run(file, runner, options, context).finally(() => runner.close());
      });
    });
  withExamples(command, 'run examples/kernels/blur.s', 'run cases.jsonl --engine qemu --json');
};
