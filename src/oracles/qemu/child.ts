import { execa, type Options, type ResultPromise } from 'execa';
import { DEFAULT_TIMEOUT_MS, type Death } from '../engine.js';
import { qemuEnvironment } from './locate.js';

/** The driver writes this byte on standard output when it is ready, and after each case. */
export const DONE = 0x06;

/** More than this on standard output and error, for one case, is a flood. */
const FLOOD_BYTES = 1 << 20;
const KEPT_MESSAGE_BYTES = 400;
/** A timeout is counted in ticks, so that time for which our own thread was busy is one tick. */
const TICKS = 8;

export interface Ending {
  readonly kind: Death;
  readonly reason: string;
  readonly exitCode?: number;
}

export interface Listener {
  /** Whether a `DONE` is due. */
  isWaiting(): boolean;
  onDone(): void;
}

/** A QEMU process, watched for every way in which it can die. */
export class Child {
  /** Settles when the process is gone. */
  readonly ended: Promise<Ending>;
  private readonly process: ResultPromise;
  private readonly timer: NodeJS.Timeout;
  private verdict: Ending | undefined;
  private exited = false;
  private started = false;
  private idleTicks = 0;
  private noiseBytes = 0;
  private garbled = false;
  private message = '';

  /** The first of the inherited descriptors, the child's 3, is the program. */
  constructor(
    command: string,
    inherited: readonly number[],
    private readonly timeoutMs: number,
    private readonly listener: Listener,
  ) {
    this.process = execa(command, ['/dev/fd/3'], {
      stdio: ['pipe', 'pipe', 'pipe', ...inherited] as Options['stdio'],
      env: qemuEnvironment(),
      extendEnv: false,
      // In a group of its own, Ctrl-C at the terminal does not reach it and look like a crash.
      detached: true,
      buffer: false,
      reject: false,
    } as Options);
    this.process.stdout?.on('data', (chunk: Buffer) => this.onOutput(chunk));
    this.process.stderr?.on('data', (chunk: Buffer) => this.onNoise(chunk));
    // A wrapper script may leave children that hold the pipes open.
    this.process.once('exit', () => this.killGroup());
    this.timer = setInterval(() => this.onTick(), Math.min(timeoutMs / TICKS, 2 ** 30));
    this.ended = this.process.then(({ exitCode, signal, code }) => {
      clearInterval(this.timer);
      const how = signal ? `was killed by ${signal}` : `exited with ${exitCode ?? code}`;
      const death: Ending = { kind: 'crash', reason: this.explain(`QEMU ${how}`), exitCode };
      // A failed assertion prints on standard output too, and is a crash all the same.
      return this.verdict ?? death;
    });
  }

  send(bytes: Uint8Array): void {
    // The copy is because a stream may hold on to what it is given.
    if (this.process.stdin?.writable) this.process.stdin.write(Buffer.from(bytes));
  }

  /** Nothing is heard from the process after this. */
  stop(verdict: Ending): void {
    this.verdict ??= verdict;
    this.killGroup();
  }

  private killGroup(): void {
    // Once the group is gone its number may be given to another.
    if (this.exited || this.process.pid === undefined) return;
    this.exited = true;
    try {
      process.kill(-this.process.pid, 'SIGKILL');
    } catch {
      // The group is empty already.
    }
  }

  private onOutput(chunk: Buffer): void {
    for (let at = 0; at < chunk.length && !this.verdict; at++) {
      if (this.garbled || chunk[at] !== DONE || !this.listener.isWaiting()) {
        this.garbled = true;
        this.onNoise(chunk.subarray(at));
        if (chunk.includes(DONE, at)) this.stop(this.garbage());
        return;
      }
      this.started = true;
      this.idleTicks = this.noiseBytes = 0;
      this.listener.onDone();
    }
  }

  private onNoise(chunk: Buffer): void {
    this.noiseBytes += chunk.length;
    const text = chunk.toString('latin1', Math.max(0, chunk.length - KEPT_MESSAGE_BYTES));
    this.message = (this.message + text).slice(-KEPT_MESSAGE_BYTES);
    if (this.noiseBytes <= FLOOD_BYTES) return;
    this.stop({ kind: 'flood', reason: `QEMU printed over ${FLOOD_BYTES >> 20} MiB for one case` });
  }

  private onTick(): void {
    if (!this.listener.isWaiting()) return;
    const allowed = this.started ? this.timeoutMs : Math.max(this.timeoutMs, DEFAULT_TIMEOUT_MS);
    if (++this.idleTicks <= (allowed / this.timeoutMs) * TICKS) return;
    const hang: Ending = { kind: 'hang', reason: `QEMU gave no answer within ${allowed} ms` };
    this.stop(this.garbled ? this.garbage() : hang);
  }

  private garbage(): Ending {
    return { kind: 'garbage', reason: this.explain('QEMU printed something that is no answer') };
  }

  private explain(what: string): string {
    const said = this.message.replace(/[^!-~]+/g, ' ').trim();
    return said ? `${what}: ${said}` : what;
  }
}
