import { closeSync, openSync, writeFileSync } from 'node:fs';
import type { Case, State } from '../../machine/case.js';
import { changedRegisters, changedRuns } from '../../machine/changes.js';
import type { Execution, ExecutionOptions } from '../../machine/execution.js';
import { formatNumber, formatRegister } from '../../machine/values.js';
import { COLUMNS, nameToCell, registerTarget } from './names.js';
import { Replay } from './replay.js';

const FLUSH_LENGTH = 64 * 1024;

/** Writes a trace file as it goes, in constant memory. It must be closed. */
export class TraceWriter {
  private readonly descriptor: number;
  private pending = `${COLUMNS.join(',')}\n`;

  constructor(path: string) {
    this.descriptor = openSync(path, 'w');
  }

  /** Runs a case on the reference, adds its rows, and returns what `runReference` would. */
  addCase(testCase: Case, options: ExecutionOptions = {}): Execution {
    const replay = new Replay(testCase, options);
    const { run, copy } = replay;
    while (replay.step()) {
      this.addPacket(testCase, run.packets - 1, copy, run.state, replay.pages);
      const { thread } = run.last!;
      copy.registers[thread].bytes.set(run.state.registers[thread].bytes);
      for (const number of replay.pages) {
        const page = run.state.memory.pages.get(number);
        if (page) copy.memory.writable(number).set(page.bytes);
      }
    }
    return { state: copy, packets: run.packets, fault: run.fault, stopped: run.stopped };
  }

  /** Adds a row for each change. `pages`, in order, are those to look at: by default all. */
  addPacket(testCase: Case, packet: number, before: State, after: State, pages?: number[]): void {
    const start = `${nameToCell(testCase.name)},${packet},`;
    after.registers.forEach((own, thread) => {
      for (const register of changedRegisters(before.registers[thread], own)) {
        const target = registerTarget(testCase, thread, register);
        this.pending += `${start}${target},${formatRegister(own, register)}\n`;
      }
    });
    for (const { address, hex } of changedRuns(before.memory, after.memory, pages)) {
      this.pending += `${start}mem[${formatNumber(address)}],${hex}\n`;
    }
    if (this.pending.length >= FLUSH_LENGTH) this.flush();
  }

  close(): void {
    try {
      this.flush();
    } finally {
      closeSync(this.descriptor);
    }
  }

  private flush(): void {
    const text = this.pending;
    this.pending = '';
    writeFileSync(this.descriptor, text);
  }
}
