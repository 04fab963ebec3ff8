import { execa, type ResultPromise } from 'execa';
import { printable } from '../../machine/wording.js';
import { killGroup, type Reaper } from './reaper.js';

export const MIB = 2 ** 20;
const MAX_STDERR_MIB = 16;
const KEPT_STDERR = 600;
/** A timeout is counted in ticks, so that time for which our own thread was busy is one tick. */
const TICKS = 32;
/** How long the pipes may stay open after an exit, held by a process that left the group. */
const PIPE_GRACE_MS = 500;

const OPTIONS = {
  // In a group of its own, it can be killed with its children, and Ctrl-C does not reach it.
  detached: true,
  buffer: false,
  reject: false,
} as const;

export interface Ending {
  /** As in "the simulator exited with status 1". */
  readonly how: string;
  readonly isClean: boolean;
  /** The system's error code, if it never started. */
  readonly startError?: string;
}

/** A simulator's process. It records what happens, and `event` waits for the next thing. */
export class Child {
  /** Lines of output that are not blank, for the owner to take. */
  readonly lines: string[] = [];
  /** The output since the last line end. */
  partialLine = '';
  /** Why it was killed for writing too much. */
  flood: string | undefined;
  /** Set once the process is gone and all its output is in `lines`. */
  ending: Ending | undefined;
  inputClosed = false;

  private readonly process: ResultPromise<typeof OPTIONS>;
  private readonly ended: Promise<void>;
  private readonly ticker: NodeJS.Timeout;
  private group: number | undefined;
  /** How much output may come before the next `expect`. */
  private outputLimit = MIB;
  private stderrTail = '';
  private outputLength = 0;
  private stderrLength = 0;
  private silentTicks = 0;
  private wake: (() => void) | undefined;

  constructor(
    [command, ...args]: readonly string[],
    private readonly timeoutMs: number,
    private readonly reaper: Reaper,
  ) {
    this.process = execa(command, args, OPTIONS);
    const { stdin, stdout, stderr, pid } = this.process;
    this.group = pid;
    if (pid !== undefined) reaper.watch(pid);
    stdin?.on('drain', () => this.wake?.());
    stdout?.setEncoding('utf8').on('data', (text: string) => this.onOutput(text));
    stderr?.on('data', (bytes: Buffer) => this.onStderr(bytes));
    this.process.once('exit', () => this.onExit());
    this.ticker = setInterval(() => this.onTick(), Math.min(timeoutMs / TICKS, 2 ** 30));
    this.ended = this.process.then(({ exitCode, signal, code }) => {
      clearInterval(this.ticker);
      const how = signal ? `was killed by ${signal}` : `exited with status ${exitCode}`;
      const isClean = exitCode === 0;
      // After a crash, half a line is only the edge of a buffer.
      if (isClean) this.onOutput('\n');
      this.ending = { how, isClean, startError: pid === undefined ? String(code) : undefined };
      this.wake?.();
    });
  }

  /** A lower bound on the time since `expect`, short by any time that we were busy. */
  get silentMs(): number {
    return ((this.silentTicks - 1) * this.timeoutMs) / TICKS;
  }

  get wantsInput(): boolean {
    const { stdin } = this.process;
    return !this.inputClosed && stdin.writable && !stdin.writableNeedDrain;
  }

  /** The end of what it wrote on stderr, to close a sentence with. */
  get lastWords(): string {
    const lines = this.stderrTail.split(/[\r\n]+/).filter((line) => line.trim() !== '');
    const text = printable(lines.map((line) => line.trim().replaceAll('\t', ' ')).join(' | '));
    return text === '' ? '' : `; stderr: ${text}`;
  }

  /** Starts the clock and the flood limits again, for the next line. */
  expect(outputLimit = MIB): void {
    this.outputLimit = outputLimit;
    this.silentTicks = this.outputLength = this.stderrLength = 0;
  }

  send(text: string): void {
    this.process.stdin.write(text);
  }

  closeInput(): void {
    if (!this.inputClosed) this.process.stdin?.end();
    this.inputClosed = true;
  }

  /** Output, room for more input, the end of the process, or the passing of some time. */
  event(): Promise<void> {
    return new Promise((resolve) => (this.wake = resolve));
  }

  /** Waits until `done`, the end of the process, or the time is up. */
  async waitFor(ms: number, done: () => boolean = () => false): Promise<void> {
    let expired = false;
    const timer = afterPolling(ms, () => {
      expired = true;
      this.wake?.();
    });
    while (!expired && !this.ending && !done()) await this.event();
    clearTimeout(timer);
  }

  /** Kills the process and all that it started. */
  stop(): Promise<void> {
    this.kill();
    return this.ended;
  }

  private kill(): void {
    if (this.group === undefined) return;
    killGroup(this.group);
    this.reaper.forget(this.group);
    this.group = undefined;
  }

  private onExit(): void {
    this.kill();
    const { stdin, stdout, stderr } = this.process;
    const timer = afterPolling(PIPE_GRACE_MS, () => {
      for (const stream of [stdin, stdout, stderr]) stream.destroy();
    });
    void this.ended.then(() => clearTimeout(timer));
  }

  private onTick(): void {
    this.silentTicks++;
    this.wake?.();
  }

  private onOutput(text: string): void {
    if (this.flood) return;
    this.outputLength += text.length;
    if (this.outputLength > this.outputLimit) {
      this.partialLine = '';
      return this.onFlood(`over ${Math.floor(this.outputLimit / MIB)} MiB on stdout`);
    }
    const pieces = text.split('\n');
    pieces[0] = this.partialLine + pieces[0];
    this.partialLine = pieces.pop() ?? '';
    for (const piece of pieces) if (/\S/.test(piece)) this.lines.push(piece);
    this.wake?.();
  }

  private onStderr(bytes: Buffer): void {
    const text = bytes.toString('utf8', Math.max(0, bytes.length - KEPT_STDERR));
    this.stderrTail = (this.stderrTail + text).slice(-KEPT_STDERR);
    this.stderrLength += bytes.length;
    if (this.stderrLength > MAX_STDERR_MIB * MIB)
      this.onFlood(`over ${MAX_STDERR_MIB} MiB on stderr`);
  }

  private onFlood(what: string): void {
    this.flood ??= `wrote ${what}`;
    this.kill();
    this.wake?.();
  }
}

/** Timers fire before pipes are read, so a late timer must let waiting output in first. */
function afterPolling(ms: number, callback: () => void): NodeJS.Timeout {
  return setTimeout(() => setImmediate(callback), ms);
}
