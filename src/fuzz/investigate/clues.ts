import { ELEMENT_BYTES, type Form, type RegisterOperand } from '../../isa/form.js';
import { registerOf } from '../../isa/program.js';
import type { Case } from '../../machine/case.js';
import type { Difference, MemoryDifference, RegisterDifference } from '../../machine/diff.js';
import type { Death } from '../../oracles/engine.js';
import { RANGE } from '../../reference/arithmetic.js';
import { Vector } from '../../reference/operands.js';
import { isStore, overlaps, traceCase, type Step } from '../trace.js';
import type { Failure, FaultProblem, Mismatch } from '../verdict.js';
import { sourcesOf, writes } from './dependence.js';

/** The ways in which a result can be wrong, from the least telling to the most. */
const VALUE_SYMPTOMS = ['wrong value', 'off by one', 'saturation'] as const;
type ValueSymptom = (typeof VALUE_SYMPTOMS)[number];

export type Symptom =
  | ValueSymptom
  | 'write though cancelled'
  | 'wrong post-increment'
  | 'stray write'
  | 'writes despite a fault'
  | FaultProblem
  | Death;

export const isValueSymptom = (symptom: Symptom): symptom is ValueSymptom =>
  VALUE_SYMPTOMS.some((each) => each === symptom);

/** How one lane is wrong. `actual` is the engine's value, or 0 where there is none to give. */
export interface WrongLane {
  readonly symptom: Symptom;
  readonly actual: number;
  /** A saturating form gave a limit of its type, or should have. */
  readonly atLimit?: boolean;
  /** A byte that a store wrote outside its own. */
  readonly astray?: boolean;
}

/** By where each lane starts, in bytes from the start of the result; 0 if there are no lanes. */
export type WrongLanes = ReadonlyMap<number, WrongLane>;

/** One thing that went wrong, as far as the final states tell without asking the engine again. */
export interface Clue {
  /** For a wrong value, the least telling of its lanes' symptoms. */
  readonly symptom: Symptom;
  /** The instruction whose result is wrong. Absent if nothing in the case explains the symptom. */
  readonly step?: Step;
  readonly lanes: WrongLanes;
  /** Instructions that feed it and whose results can no longer be checked. */
  readonly upstream: readonly Step[];
}

/** The clues of one failure, and the run that they refer to. */
export interface Evidence {
  readonly steps: readonly Step[];
  readonly clues: readonly Clue[];
}

const bare = (symptom: Symptom, step?: Step): Clue => ({
  symptom,
  step,
  lanes: new Map([[0, { symptom, actual: 0 }]]),
  upstream: [],
});

export const symptomsOf = (lanes: WrongLanes): Symptom[] =>
  [...new Set([...lanes.values()].map(({ symptom }) => symptom))].sort();

export const keepLanes = (
  lanes: WrongLanes,
  keep: (lane: number, wrong: WrongLane) => boolean,
): WrongLanes => new Map([...lanes].filter(([lane, wrong]) => keep(lane, wrong)));

function wrongLane(
  form: Form,
  { type }: RegisterOperand,
  expected: number,
  actual: number,
): WrongLane {
  if (!type) return { symptom: 'wrong value', actual };
  const limits: readonly number[] = form.syntax.includes('sat') ? RANGE[type] : [];
  const atLimit = limits.includes(expected) || limits.includes(actual);
  if (Math.abs(expected - actual) === 1) return { symptom: 'off by one', actual, atLimit };
  return { symptom: limits.includes(expected) ? 'saturation' : 'wrong value', actual, atLimit };
}

class Inquiry {
  /** The wrong lanes of each instruction, by symptom; all kinds of wrong value go together. */
  private readonly wrong = new Map<Step | undefined, Map<Symptom, Map<number, WrongLane>>>();

  constructor(
    private readonly steps: readonly Step[],
    private readonly differences: readonly Difference[],
    private readonly vectorBytes: number,
  ) {
    for (const difference of differences) {
      if (difference.kind === 'register') this.blameRegister(difference);
      else this.blameMemory(difference);
    }
  }

  private note(step: Step | undefined, symptom: Symptom, actual = 0): void {
    this.noteLane(step, 0, { symptom, actual });
  }

  private noteLane(step: Step | undefined, lane: number, wrong: WrongLane): void {
    const bySymptom = this.wrong.get(step) ?? new Map<Symptom, Map<number, WrongLane>>();
    const kind = isValueSymptom(wrong.symptom) ? 'wrong value' : wrong.symptom;
    const lanes = bySymptom.get(kind) ?? new Map<number, WrongLane>();
    this.wrong.set(step, bySymptom.set(kind, lanes.set(lane, wrong)));
  }

  private lastWriter(thread: number, register: number): Step | undefined {
    return this.steps.findLast((step) => writes(step, thread, register));
  }

  private blameRegister({ thread, register, left, right }: RegisterDifference): void {
    const last = this.lastWriter(thread, register);
    // Of two writes under opposite predicates, suspect the one that took effect.
    const step =
      this.steps.find(
        (s) => s.packetNumber === last?.packetNumber && s.enabled && writes(s, thread, register),
      ) ?? last;
    if (!step) return this.note(undefined, 'stray write');
    if (!step.enabled) return this.note(step, 'write though cancelled');
    const { instruction } = step;
    const { form } = instruction;
    const results = form.registers.filter(({ written }) => written);
    const operand = results.find((o) => (register - registerOf(instruction, o)) >>> 0 < o.count);
    const word = right[0] | (right[1] << 8) | (right[2] << 16) | (right[3] << 24);
    if (form.memory && operand?.field === form.memory.base)
      return this.note(step, 'wrong post-increment', word);
    if (!operand || (operand.file !== 'V' && operand.file !== 'Q'))
      return this.note(step, 'wrong value', word);
    const half = operand.field === 'y' ? 1 : register - registerOf(instruction, operand);
    const type = operand.type ?? 'ub';
    const [expected, actual] = [left, right].map((bytes) => new Vector(bytes)[type]);
    for (let n = 0; n < expected.length; n++) {
      if (expected[n] === actual[n]) continue;
      const lane = half * this.vectorBytes + n * ELEMENT_BYTES[type];
      this.noteLane(step, lane, wrongLane(form, operand, expected[n], actual[n]));
    }
  }

  private blameMemory({ address, left, right }: MemoryDifference): void {
    const stores = this.steps.filter(isStore);
    // A store to the wrong address leaves bytes both missing and astray, and is one bug.
    const onlyStore = stores.length === 1 && this.steps.length <= 2 ? stores[0] : undefined;
    for (let n = 0; n < Math.max(left.length, right.length); n++) {
      if (left[n] === right[n]) continue;
      const own = stores.findLast((store) => overlaps(store, address + n, 1));
      const step = own ?? (onlyStore?.enabled ? onlyStore : undefined);
      const wrong = { symptom: 'wrong value', actual: right[n], astray: !own } as const;
      if (!step) this.note(undefined, 'stray write');
      else if (step.enabled) this.noteLane(step, address + n - step.address, wrong);
      else this.note(step, 'write though cancelled');
    }
  }

  /** Undefined if one of the step's inputs is seen to be wrong, which explains its result. */
  private uncheckedProducers(step: Step, found = new Set<Step>()): Set<Step> | undefined {
    for (const { register, producer } of sourcesOf(this.steps, step)) {
      const symptoms = [...((producer && this.wrong.get(producer)?.keys()) ?? [])];
      if (symptoms.some((symptom) => symptom !== 'wrong post-increment')) return undefined;
      const visible = register !== undefined && this.lastWriter(step.thread, register) === producer;
      const differs = (d: Difference): boolean =>
        d.kind === 'register' && d.thread === step.thread && d.register === register;
      if (visible && this.differences.some(differs)) return undefined;
      if (visible || !producer || found.has(producer)) continue;
      if (!this.uncheckedProducers(producer, found.add(producer))) return undefined;
    }
    return found;
  }

  clues(): Clue[] {
    const clues: Clue[] = [];
    for (const [step, bySymptom] of this.wrong) {
      const producers = step ? this.uncheckedProducers(step) : [];
      if (!producers) continue;
      for (const [kind, lanes] of bySymptom) {
        const symptom = VALUE_SYMPTOMS.find((each) => symptomsOf(lanes).includes(each)) ?? kind;
        clues.push({ symptom, step, lanes, upstream: [...producers] });
      }
    }
    return clues;
  }
}

function faultClue({ faultProblem, expected }: Mismatch, steps: readonly Step[]): Clue | undefined {
  const faulting = expected.fault && steps.at(-1)?.length ? steps.at(-1) : undefined;
  return (
    faultProblem && bare(faultProblem, faultProblem === 'unexpected fault' ? undefined : faulting)
  );
}

/** Long enough for any generated case. A longer run gets one clue that names no instruction. */
const MOST_TRACED_PACKETS = 2000;

/** Blames each difference on the earliest instruction that could have caused it. Never empty. */
export function gatherEvidence(testCase: Case, failure: Failure): Evidence {
  const variants = failure.kind === 'mismatch' ? failure.variants : [];
  const trace = testCase.undefinedBy
    ? undefined
    : traceCase(testCase, { variants, maxPackets: MOST_TRACED_PACKETS });
  const steps = trace?.steps ?? [];
  if (failure.kind !== 'mismatch') return { steps, clues: [bare(failure.kind)] };
  if (!trace || trace.stopped) return { steps, clues: [bare('wrong value')] };
  const aboutFault = faultClue(failure, steps);
  if (aboutFault) return { steps, clues: [aboutFault] };
  const committed = steps.filter(({ packetNumber }) => packetNumber < trace.packets);
  const clues = new Inquiry(committed, failure.differences, testCase.vectorBytes)
    .clues()
    .map((clue) =>
      trace.fault && clue.symptom === 'stray write' ? bare('writes despite a fault') : clue,
    );
  return { steps, clues: clues.length > 0 ? clues : [bare('wrong value')] };
}
