import { registersRead } from '../../isa/dataflow.js';
import { Q0 } from '../../isa/registers.js';
import type { Case } from '../../machine/case.js';
import { isValueSymptom, type WrongLane, type WrongLanes } from './clues.js';
import { instructionsOf } from './edit.js';
import type { Probe, Quarry } from './probe.js';
import {
  halvesSwapped,
  isAliased,
  isLaneLocal,
  LAYOUTS,
  renumbered,
  resized,
  spreadOut,
  withCanonicalPredicate,
  withDoubles,
  withoutOffset,
  withPlainMasks,
  withPlainSelector,
} from './variations.js';

// Experiments on a case of one instruction. Each changes one thing that should not matter, and a
// lane whose answer changes with it depends on that thing.

export const ALIASED = 'operands alias';
export const REGISTER_NUMBERS = 'certain register numbers';
export const MIXED_PREDICATE = 'a predicate with mixed bits';
export const LANE_POSITIONS = 'certain lane positions';
const MIXED_MASK = 'a vector predicate with mixed bits';
const SELECTORS = 'certain values of Rt';
const OFFSETS = 'certain offsets';

/** A failure in this many times more lanes than another, or fewer, is another bug. */
export const MOST_RATIO = 16;

/** One reason for which some of an instruction's lanes are wrong. */
export interface Cause {
  /** What the failure needs, beyond the vector size; undefined if nothing. */
  readonly condition?: string;
  /** Takes that away from a case. */
  readonly control?: Quarry['control'];
  /** The forms that move the same bytes do not have it. */
  readonly notInDouble?: boolean;
  readonly lanes: WrongLanes;
  /** Whether the other vector size is free of the failure; undefined if it could not be tried. */
  readonly onlyThisSize: boolean | undefined;
}

export interface Conditions {
  readonly causes: readonly Cause[];
  /** The conditions that could be tried on this case. */
  readonly tried: readonly string[];
}

function experimentsOn(
  testCase: Case,
  { form, symptom }: Quarry,
): Record<Experiment, (Case | undefined)[]> {
  const [instruction] = instructionsOf(testCase);
  const aboutValues = form !== undefined && isValueSymptom(symptom);
  const masks = registersRead(instruction).filter((register) => register >= Q0);
  return {
    layouts: LAYOUTS.map((layout) => spreadOut(testCase, layout)),
    aliased: isAliased(instruction) ? [renumbered(testCase)] : [],
    canonical: [withCanonicalPredicate(testCase)],
    swapped: aboutValues && isLaneLocal(instruction) ? [halvesSwapped(testCase)] : [],
    masked: aboutValues && masks.length === 1 ? withPlainMasks(testCase) : [],
    byTwo: aboutValues ? withPlainSelector(testCase, 2) : [],
    byThree: aboutValues ? withPlainSelector(testCase, 3) : [],
    unshifted: aboutValues ? [withoutOffset(testCase)] : [],
    doubled: aboutValues ? withDoubles(testCase) : [],
    sizes: instruction.form.group === 'hvx' ? resized(testCase) : [],
  };
}

type Answers = WrongLanes | undefined;
type Experiment =
  | 'layouts'
  | 'aliased'
  | 'canonical'
  | 'swapped'
  | 'masked'
  | 'byTwo'
  | 'byThree'
  | 'unshifted'
  | 'doubled'
  | 'sizes';
type Outcomes = Readonly<Record<Experiment, readonly Answers[]>>;

/** Reads the outcomes of the experiments, a wrong lane at a time. */
class Reading {
  private readonly byRegisters: ReadonlySet<number>;
  private readonly byAliasing: boolean;
  private readonly byMask: boolean;
  /** The answers under a selector with which all, or nearly all, is well. */
  private readonly reselected: readonly Answers[] | undefined;

  constructor(
    private readonly outcomes: Outcomes,
    private readonly wrong: WrongLanes,
    private readonly vectorBytes: number,
  ) {
    const {
      aliased: [aliased],
      masked,
    } = outcomes;
    const lanes = [...wrong.keys()];
    // One layout may well run into another bug, so it takes two to blame the registers.
    const moved = lanes.filter((lane) => this.layoutsAgainst(lane).length > 1);
    this.byRegisters = new Set(moved);
    // A lane or two may come out alike by chance, so these two go by the majority.
    const most = (of: number[], test: (lane: number) => boolean): boolean =>
      2 * of.filter(test).length > of.length;
    this.byAliasing = most(
      moved,
      (lane) =>
        aliased !== undefined &&
        !this.differs(aliased, lane) &&
        this.layoutsAgainst(lane).length === LAYOUTS.length,
    );
    const isClean = (answers: Answers): boolean =>
      answers !== undefined && 4 * answers.size < lanes.length;
    this.reselected = [outcomes.byTwo, outcomes.byThree].find(
      (all) => all.length > 0 && all.every(isClean),
    );
    this.byMask = masked.length > 0 && most(lanes, (lane) => this.isRightUnmasked(lane));
  }

  private differs(answers: Answers, lane: number, at = lane): boolean {
    return answers !== undefined && answers.get(at)?.actual !== this.wrong.get(lane)!.actual;
  }

  private layoutsAgainst(lane: number): number[] {
    return LAYOUTS.filter((layout) => this.differs(this.outcomes.layouts[layout], lane));
  }

  private isRightUnmasked(lane: number): boolean {
    return this.outcomes.masked.every((answers) => answers?.has(lane) === false);
  }

  needOf(lane: number): Pick<Cause, 'condition' | 'control' | 'notInDouble'> {
    const { layouts, canonical, swapped, unshifted, doubled } = this.outcomes;
    if (this.byRegisters.has(lane)) {
      const others = this.layoutsAgainst(lane);
      const layout = others.find((each) => !layouts[each]!.has(lane)) ?? others[0];
      const condition = this.byAliasing ? ALIASED : REGISTER_NUMBERS;
      return { condition, control: (each) => spreadOut(each, layout) };
    }
    if (this.differs(canonical[0], lane)) return { condition: MIXED_PREDICATE };
    if (this.differs(swapped[0], lane, lane ^ (this.vectorBytes / 2)))
      return { condition: LANE_POSITIONS, control: halvesSwapped };
    if (this.reselected?.[0]?.has(lane) === false) return { condition: SELECTORS };
    if (this.differs(unshifted[0], lane))
      return { condition: OFFSETS, control: (each) => withoutOffset(each) ?? each };
    const condition = this.byMask && this.isRightUnmasked(lane) ? MIXED_MASK : undefined;
    const notInDouble =
      doubled.length > 0 && doubled.every((answers) => this.differs(answers, lane));
    return notInDouble
      ? { condition, control: (each) => withDoubles(each)[0], notInDouble }
      : { condition };
  }

  /** Where no lane has a counterpart at the other size, only their number can be compared. */
  areOfThisSize(count: number): boolean | undefined {
    const { sizes } = this.outcomes;
    if (!sizes.some(Boolean)) return undefined;
    return !sizes.some((answers) => answers && MOST_RATIO * answers.size >= count);
  }

  isOfThisSize(lane: number, condition: string | undefined): boolean | undefined {
    const { sizes, swapped } = this.outcomes;
    if (!sizes.some(Boolean) || !swapped[0] || condition) return undefined;
    const [register, at] = [Math.floor(lane / this.vectorBytes), lane % this.vectorBytes];
    const otherSize = this.vectorBytes === 64 ? 128 : 64;
    return this.differs(sizes[at >> 6], lane, register * otherSize + (at % 64));
  }
}

async function runExperiments(probe: Probe, testCase: Case, quarry: Quarry): Promise<Outcomes> {
  const experiments = Object.entries(experimentsOn(testCase, quarry));
  const answers = await probe.lanes(
    experiments.flatMap(([, attempts]) => attempts),
    { symptom: quarry.symptom, fault: quarry.fault, loose: true },
  );
  const outcomes = experiments.map(([name, attempts]) => [
    name,
    answers.splice(0, attempts.length),
  ]);
  return Object.fromEntries(outcomes) as Outcomes;
}

/** Sorts the wrong lanes by what they need. */
export async function findConditions(
  probe: Probe,
  testCase: Case,
  quarry: Quarry,
  wrong: WrongLanes,
): Promise<Conditions> {
  const outcomes = await runExperiments(probe, testCase, quarry);
  const reading = new Reading(outcomes, wrong, testCase.vectorBytes);
  // Two stray words are more likely two bugs than one. Swapping halves cannot tell mirror images apart.
  const wordOf = (lane: number): number => (lane % (testCase.vectorBytes / 2)) >> 2;
  const fewWords = new Set([...wrong.keys()].map(wordOf)).size <= 2;
  const causes = new Map<string, Cause & { lanes: Map<number, WrongLane> }>();
  for (const [lane, how] of wrong) {
    const need = reading.needOf(lane);
    const onlyThisSize = reading.isOfThisSize(lane, need.condition);
    const word = need.condition === LANE_POSITIONS && fewWords ? wordOf(lane) : '';
    const key = [need.condition, need.notInDouble, onlyThisSize, word].join();
    if (!causes.has(key)) causes.set(key, { ...need, onlyThisSize, lanes: new Map() });
    causes.get(key)!.lanes.set(lane, how);
  }
  const trials = {
    [REGISTER_NUMBERS]: outcomes.layouts,
    [ALIASED]: outcomes.aliased,
    [MIXED_PREDICATE]: outcomes.canonical,
    [LANE_POSITIONS]: outcomes.swapped,
    [SELECTORS]: outcomes.byTwo,
    [OFFSETS]: outcomes.unshifted,
  };
  const tried = Object.entries(trials).flatMap(([condition, [first]]) => (first ? condition : []));
  return {
    causes: [...causes.values()].map((cause) => ({
      ...cause,
      onlyThisSize: cause.onlyThisSize ?? reading.areOfThisSize(cause.lanes.size),
    })),
    tried,
  };
}
