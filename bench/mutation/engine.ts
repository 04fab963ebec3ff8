import type { Form } from '../../src/isa/form.js';
import type { Case } from '../../src/machine/case.js';
import type { Execution } from '../../src/machine/execution.js';
import { FEATURES, type Feature } from '../../src/machine/features.js';
import type { Engine } from '../../src/oracles/engine.js';
import { inProcessEngine } from '../../src/oracles/in-process.js';
import { startReference } from '../../src/reference/index.js';
import type { Fault } from './fault.js';
import { Site, type Step } from './site.js';

/** A fault can make a loop endless. */
const MOST_PACKETS = 20_000;

export type FaultsIn = (form: Form) => readonly Fault[] | undefined;

export function indexByForm(faults: readonly Fault[]): Map<Form, Fault[]> {
  const index = new Map<Form, Fault[]>();
  for (const fault of faults) {
    for (const form of fault.forms) index.set(form, [...(index.get(form) ?? []), fault]);
  }
  return index;
}

/** Steps the unchanged reference through a case, and lets faults meddle with each packet. */
export function runFaulty(testCase: Case, faultsIn: FaultsIn): Execution {
  const steps: Step[] = [];
  let step: Step;
  const run = startReference(testCase, {
    maxPackets: MOST_PACKETS,
    observer: {
      packet(packet, thread) {
        const { registers, memory } = run.state;
        const before = { packet, registers: registers[thread].clone(), memory: memory.clone() };
        step = steps[thread] = { ...before, previous: steps[thread], afterCommit: [] };
      },
      instruction(instruction, file, enabled) {
        for (const { act, seesCancelled } of faultsIn(instruction.form) ?? []) {
          if (enabled || seesCancelled) act(new Site(instruction, file, enabled, step));
        }
      },
    },
    onPacket({ registers, memory }, _, thread) {
      for (const action of step.afterCommit) action(registers[thread], memory);
    },
  });
  while (run.step());
  const registers = run.state.registers.map((live) => live.clone());
  return { state: { registers, memory: run.state.memory }, packets: run.packets, fault: run.fault };
}

export function faultyEngine(
  faults: readonly Fault[],
  features: readonly Feature[] = FEATURES,
): Engine {
  const index = indexByForm(faults);
  const engine = inProcessEngine('mutant', (testCase) =>
    runFaulty(testCase, (form) => index.get(form)),
  );
  return { ...engine, info: { ...engine.info, features } };
}
