import type { Finding } from '../corpus/finding.js';
import { writes } from '../fuzz/investigate/dependence.js';
import { editState } from '../fuzz/investigate/edit.js';
import { isLaneLocal } from '../fuzz/investigate/variations.js';
import { Windows } from '../fuzz/investigate/window.js';
import { isStore, overlaps, traceCase, type Step } from '../fuzz/trace.js';
import { Judge, verdictOf, type Mismatch } from '../fuzz/verdict.js';
import { ELEMENT_BYTES, type ElementType } from '../isa/form.js';
import { registerOf } from '../isa/program.js';
import { Q0, REGISTER_NAMES, V0 } from '../isa/registers.js';
import { parseCase, parseResult } from '../machine/case-parse.js';
import type { Case, State } from '../machine/case.js';
import { elementTypeOf } from '../machine/describe.js';
import type { Difference } from '../machine/diff.js';
import { formatBytes, formatNumber } from '../machine/values.js';

export interface Lane {
  readonly lane: number;
  readonly expected: string;
  readonly actual: string;
  readonly wrong: boolean;
  /** What the lane is made from, such as `v2.h[3] = 0x7fff`. Only the first wrong lanes have them. */
  readonly inputs: readonly string[];
}

/** One register, or one run of memory, that differs, lane by lane. */
export interface LaneTable {
  /** `v0.h`, `q1`, `r5` or `mem[0x10000040]`. */
  readonly target: string;
  readonly lanes: readonly Lane[];
}

const MOST_TABLES = 8;
const MOST_EXPLAINED_LANES = 16;

const hex = (bytes: Uint8Array, at: number, size: number): string =>
  at < bytes.length ? `0x${formatBytes(bytes.subarray(at, at + size).toReversed())}` : 'unmapped';

const laneText = (
  register: number | undefined,
  bytes: Uint8Array,
  at: number,
  size: number,
): string =>
  register !== undefined && register >= Q0 ? String(bytes[at] & 1) : hex(bytes, at, size);

interface Element {
  readonly register: number;
  readonly type: ElementType;
  readonly at: number;
}

/** The elements of a step's vector sources, and its scalar sources whole. */
function sourceElements({ instruction }: Step, vectorBytes: number): Element[] {
  return instruction.form.registers
    .filter(({ read }) => read)
    .flatMap((operand) =>
      Array.from(
        { length: operand.count },
        (_, half) => registerOf(instruction, operand) + half,
      ).flatMap((register) => {
        const type = register < V0 ? 'uw' : (operand.type ?? 'b');
        const count = register < V0 ? 1 : vectorBytes / ELEMENT_BYTES[type];
        return Array.from({ length: count }, (_, n) => ({
          register,
          type,
          at: n * ELEMENT_BYTES[type],
        }));
      }),
    );
}

function elementText(state: State, { register, type, at }: Element): string {
  const size = ELEMENT_BYTES[type];
  const index = register < V0 ? '' : `${register < Q0 ? `.${type}` : ''}[${at / size}]`;
  return `${REGISTER_NAMES[register]}${index} = ${laneText(register, state.registers[0].view(register), at, size)}`;
}

/** Which inputs make each lane: those in its own place, or for a permute those that change it. */
function inputFinder(
  alone: Case,
  step: Step,
  difference: Difference,
): (at: number, size: number) => string[] {
  const resultOf = (testCase: Case): Uint8Array => {
    const { state } = Judge.expect(testCase);
    return difference.kind === 'register'
      ? state.registers[0].view(difference.register)
      : state.memory.read(difference.address, difference.left.length);
  };
  const elements = sourceElements(step, alone.vectorBytes);
  const plain = resultOf(alone);
  const flipped = (element: Element): Uint8Array =>
    resultOf(
      editState(alone, ({ registers: [own] }) =>
        own
          .view(element.register)
          .subarray(element.at, element.at + ELEMENT_BYTES[element.type])
          .forEach((byte, n, bytes) => (bytes[n] = ~byte)),
      ),
    );
  const changes = isLaneLocal(step.instruction)
    ? undefined
    : elements.map((element) => (element.register < V0 ? plain : flipped(element)));
  return (at, size) => {
    const feeds = (element: Element, n: number): boolean =>
      changes
        ? hex(changes[n], at, size) !== hex(plain, at, size)
        : element.at < at + size && at < element.at + ELEMENT_BYTES[element.type];
    return [
      ...new Set(
        elements
          .filter((element, n) => element.register < V0 || feeds(element, n))
          .map((element) => elementText(alone.initial, element)),
      ),
    ];
  };
}

function tableOf(
  testCase: Case,
  steps: readonly Step[],
  windows: Windows,
  difference: Difference,
): LaneTable {
  const { left, right } = difference;
  const register = difference.kind === 'register' ? difference.register : undefined;
  const step = steps.findLast((each) =>
    difference.kind === 'register'
      ? writes(each, difference.thread, difference.register)
      : isStore(each) && overlaps(each, difference.address, 1),
  );
  const type =
    register === undefined || register >= Q0
      ? undefined
      : register < V0
        ? 'uw'
        : elementTypeOf(register, step?.packet);
  const size = ELEMENT_BYTES[type ?? 'b'];
  const alone = step && windows.alone(steps, step);
  const inputsAt = alone && inputFinder(alone, step, difference);
  let explained = 0;
  const lanes = Array.from(
    { length: Math.max(left.length, right.length) / size },
    (_, lane): Lane => {
      const [expected, actual] = [left, right].map((bytes) =>
        laneText(register, bytes, lane * size, size),
      );
      const wrong = expected !== actual;
      return {
        lane,
        expected,
        actual,
        wrong,
        inputs:
          (wrong && explained++ < MOST_EXPLAINED_LANES && inputsAt?.(lane * size, size)) || [],
      };
    },
  );
  if (difference.kind === 'memory')
    return { target: `mem[${formatNumber(difference.address)}]`, lanes };
  const thread = testCase.hvx ? `t${difference.thread}.` : '';
  return {
    target: `${thread}${REGISTER_NAMES[difference.register]}${type && difference.register >= V0 ? `.${type}` : ''}`,
    lanes,
  };
}

export function laneTables(testCase: Case, { differences, variants }: Mismatch): LaneTable[] {
  const windows = new Windows(testCase, variants);
  const { steps, stopped } = traceCase(testCase, { variants, maxPackets: windows.length });
  return differences
    .slice(0, MOST_TABLES)
    .map((difference) => tableOf(testCase, stopped ? [] : steps, windows, difference));
}

/** From the answer that a finding has stored; none if it is not about a wrong result. */
export function storedLaneTables(found: Finding): LaneTable[] {
  if (!found.finding.answer) return [];
  const { testCase } = parseCase(found);
  const verdict = verdictOf(testCase, Judge.expect(testCase), {
    kind: 'final',
    ...parseResult(testCase, found.finding.answer),
  });
  return verdict.kind === 'mismatch' ? laneTables(testCase, verdict) : [];
}
