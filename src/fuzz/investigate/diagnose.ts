import { registersWritten } from '../../isa/dataflow.js';
import type { Form } from '../../isa/form.js';
import type { Instruction } from '../../isa/program.js';
import type { Case } from '../../machine/case.js';
import { featuresNeeded } from '../../machine/features.js';
import { traceCase, type Step } from '../trace.js';
import { isFailure } from '../verdict.js';
import {
  isValueSymptom,
  keepLanes,
  symptomsOf,
  type Clue,
  type Symptom,
  type WrongLanes,
} from './clues.js';
import {
  ALIASED,
  findConditions,
  LANE_POSITIONS,
  MIXED_PREDICATE,
  REGISTER_NUMBERS,
  type Cause,
} from './conditions.js';
import { couldReach, tiesOf } from './dependence.js';
import { editInstructions, instructionsOf } from './edit.js';
import { notMimicked, type Impostor } from './impostor.js';
import { sceneOf, type Scene } from './isolate.js';
import { answeredOtherwise, lanesShowing, type Probe, type Quarry } from './probe.js';
import { profileOf } from './profile.js';
import { Shrinker } from './shrink.js';
import { doublesOf, spreadOut } from './variations.js';
import { Windows } from './window.js';

const IN_CONTROL = 'in a loop or after a jump';
const IN_THREADS = 'with several threads';

/** One bug, in a case that has only the instructions that it needs. */
export interface Diagnosis {
  readonly testCase: Case;
  readonly quarry: Quarry;
  /** The instruction at fault. Absent if the bug lies in loops, threads or an undefined packet. */
  readonly culprit?: Instruction;
  /** How it fails, where that tells it from other bugs. */
  readonly symptom?: Symptom;
  /** What else it needs, in the words of a signature. */
  readonly conditions: readonly string[];
  /** The operands, and if it is one the value, that it needs. */
  readonly pin?: string;
  /** A form that is known not to have it. */
  readonly spares?: Form;
}

/** The traits of a whole case that a bug may need. */
export function settingOf(testCase: Case): string[] {
  const needed = featuresNeeded(testCase);
  return [
    ...(needed.has('control') ? [IN_CONTROL] : []),
    ...(needed.has('threads') ? [IN_THREADS] : []),
  ];
}

/** With a condition, how a value is wrong is a matter of chance, and stays out of the signature. */
function conditional(
  testCase: Case,
  quarry: Quarry,
  culprit: Instruction | undefined,
  conditions: string[],
): Diagnosis {
  const symptom =
    isValueSymptom(quarry.symptom) || quarry.loose === 'any' ? undefined : quarry.symptom;
  return { testCase, quarry: { loose: true, ...quarry }, culprit, symptom, conditions };
}

function culpritAmong(instructions: readonly Instruction[], form: Form | undefined): Instruction {
  return (
    (form
      ? instructions.findLast((each) => each.form === form)
      : instructions.findLast((each) => each.form.memory)) ?? instructions.at(-1)!
  );
}

/** The last instruction of a form by itself, on the values that it saw. */
function withoutCompany(testCase: Case, form: Form | undefined): Case | undefined {
  const { steps } = traceCase(testCase);
  const step = steps.findLast(({ instruction }) => instruction.form === form);
  return step && new Windows(testCase, []).alone(steps, step);
}

/** Two instructions are tied in one way that matters; any other tie between them is chance. */
export function tiesThatMatter(testCase: Case, culprit: Instruction): string[] {
  const { steps } = traceCase(testCase);
  const step = steps.find(({ instruction }) => instruction === culprit);
  const ties = step ? tiesOf(steps, step) : [];
  if (steps.length > 2) return ties;
  return ties
    .toSorted((a, b) => Number(b.includes('.new')) - Number(a.includes('.new')))
    .slice(0, 1);
}

const needsRegisters = ({ condition }: Cause): boolean =>
  condition === ALIASED || condition === REGISTER_NUMBERS;

const startsOf = (lanes: WrongLanes): Set<number> => new Set(lanes.keys());

/** Works out what clues need in order to show. */
export class Diagnostician {
  /** The forms in which impostors accounted for some lanes, which then get no diagnosis. */
  readonly explained: Form[] = [];

  constructor(
    private readonly probe: Probe,
    private readonly impostorsOf: (form: Form) => readonly Impostor[],
  ) {}

  /** The clue's lanes may turn out to have several causes. */
  async diagnose({ testCase, failure, steps }: Scene, clue: Clue): Promise<Diagnosis[]> {
    const { symptom, step, lanes } = clue;
    const quarry = { symptom, form: step?.instruction.form, fault: failure.expected.fault?.kind };
    const variants = failure.kind === 'mismatch' ? failure.variants : [];
    const alone =
      step && settingOf(testCase).length === 0
        ? new Windows(testCase, variants).alone(steps, step)
        : undefined;
    if (!alone) return this.together(testCase, quarry);
    const solo = { ...quarry, form: instructionsOf(alone)[0].form };
    const isAlone = instructionsOf(testCase).length === 1 && solo.form === quarry.form;
    const [wrongAlone] = isAlone
      ? [lanes]
      : await this.probe.lanes([alone], { ...solo, loose: true });
    const inCompany = answeredOtherwise(lanes, wrongAlone);
    return [
      ...(wrongAlone?.size ? await this.single(alone, solo, wrongAlone) : []),
      ...(inCompany.size > 0
        ? await this.together(testCase, { ...quarry, control: withoutCompany })
        : []),
    ];
  }

  private async single(testCase: Case, given: Quarry, wrong: WrongLanes): Promise<Diagnosis[]> {
    const [culprit] = instructionsOf(testCase);
    const { symptom, form, fault } = given;
    const quarry = { symptom, form, fault };
    if (symptom === 'hang' || culprit.form.group === 'control')
      return [{ testCase, quarry, culprit, symptom, conditions: [] }];
    const diagnoses: Diagnosis[] = [];
    for (const [shown, cause] of await this.causesIn(testCase, quarry, wrong)) {
      const spares = cause.notInDouble ? doublesOf(culprit.form)[0] : undefined;
      for (const found of await this.fromCause(shown, quarry, cause))
        diagnoses.push({ ...found, spares });
    }
    return diagnoses;
  }

  /** A bug that needs these registers would blur the other experiments, so they are run on others. */
  private async causesIn(
    testCase: Case,
    quarry: Quarry,
    wrong: WrongLanes,
  ): Promise<[Case, Cause][]> {
    const { causes } = await findConditions(this.probe, testCase, quarry, wrong);
    const own = causes.filter(needsRegisters);
    if (own.length === 0 || own.length === causes.length)
      return causes.map((each) => [testCase, each]);
    const moved = own[0].control!(testCase, undefined)!;
    const [lanes = new Map()] = await this.probe.lanes([moved], { ...quarry, loose: true });
    const rest = (await findConditions(this.probe, moved, quarry, lanes)).causes;
    return [
      ...own.map((each): [Case, Cause] => [testCase, each]),
      ...rest.filter((each) => !needsRegisters(each)).map((each): [Case, Cause] => [moved, each]),
    ];
  }

  private async fromCause(testCase: Case, given: Quarry, cause: Cause): Promise<Diagnosis[]> {
    const [culprit] = instructionsOf(testCase);
    const { condition, control, onlyThisSize } = cause;
    const flip = condition === LANE_POSITIONS ? testCase.vectorBytes / 2 : 0;
    const quarry = { ...given, lanes: startsOf(cause.lanes), control, flip };
    const elsewhere = condition === REGISTER_NUMBERS && (await this.strayInto(testCase, control!));
    if (elsewhere) return elsewhere;
    // The same lanes need not exist at the other size, so it tells nothing about a position.
    const sized = onlyThisSize && condition !== LANE_POSITIONS;
    const size = sized ? [`only with ${testCase.vectorBytes}-byte vectors`] : [];
    // A misread predicate shows as a write too many or too few, by the sense of the form.
    if (condition === MIXED_PREDICATE)
      return [conditional(testCase, { ...given, loose: 'any' }, culprit, [condition, ...size])];
    if (condition) return [conditional(testCase, quarry, culprit, [condition, ...size])];
    if (!isValueSymptom(quarry.symptom))
      return [{ testCase, quarry, culprit, symptom: quarry.symptom, conditions: size }];
    if (sized) return [{ ...conditional(testCase, quarry, culprit, size), symptom: 'wrong value' }];
    return this.byData(testCase, { ...given, control }, cause.lanes);
  }

  /** A stray write to one register looks like a wrong result whenever that is the destination. */
  private async strayInto(
    testCase: Case,
    control: NonNullable<Quarry['control']>,
  ): Promise<Diagnosis[] | undefined> {
    const moved = control(testCase, undefined)!;
    const [verdict] = await this.probe.verdicts([moved]);
    if (verdict.kind !== 'mismatch') return undefined;
    const [before, now] = [testCase, moved].map((each) =>
      instructionsOf(each).flatMap(registersWritten),
    );
    const strays = verdict.differences.some(
      (each) =>
        each.kind === 'register' && before.includes(each.register) && !now.includes(each.register),
    );
    const scene = sceneOf(moved, verdict);
    const clue = scene.clues.find(({ step }) => !step);
    return strays && clue ? this.diagnose(scene, clue) : undefined;
  }

  /** For lanes that are wrong wherever they lie and whatever the registers. */
  private async byData(testCase: Case, given: Quarry, wrong: WrongLanes): Promise<Diagnosis[]> {
    const [culprit] = instructionsOf(testCase);
    const impostors = this.impostorsOf(culprit.form);
    const unexplained = notMimicked(wrong, testCase, impostors);
    if (unexplained.size < wrong.size) this.explained.push(culprit.form);
    const diagnoses: Diagnosis[] = [];
    for (const seen of symptomsOf(unexplained)) {
      const alike = keepLanes(unexplained, (_, lane) => lane.symptom === seen);
      const quarry = { ...given, symptom: seen, lanes: startsOf(alike), impostors };
      const profile = await profileOf(this.probe, testCase, quarry, alike);
      // Only the first lane was looked at closely, and the others may have another cause.
      const first = { ...quarry, lanes: new Set([...alike.keys()].slice(0, 1)) };
      diagnoses.push(
        'condition' in profile
          ? { testCase, quarry: first, culprit, conditions: [profile.condition], pin: profile.pin }
          : { testCase, quarry, culprit, symptom: profile.symptom, conditions: [] },
      );
    }
    // Lanes that show a symptom as the bug's own make the better example.
    const isTypical = ({ quarry, symptom }: Diagnosis): number =>
      Number(quarry.symptom === symptom);
    return diagnoses.sort((a, b) => isTypical(b) - isTypical(a));
  }

  /**
   * The culprit may only be passing on what went wrong before it, where a later write hid that.
   * So the others run by themselves, and then ever longer beginnings of the case without it.
   */
  private async upstream(
    testCase: Case,
    steps: readonly Step[],
    culprit: Instruction,
  ): Promise<Diagnosis[] | undefined> {
    const windows = new Windows(testCase, []);
    const others = steps.filter(({ instruction }) => instruction !== culprit);
    // Of two instructions of one form, either may be the one whose lanes were counted.
    const isPair = others.length === 1 && others[0].instruction.form !== culprit.form;
    const beginnings = Array.from({ length: windows.length }, (_, last) =>
      editInstructions(windows.cut(0, last)!, (each) => (each === culprit ? undefined : each)),
    );
    const parts = [...others.map((step) => windows.alone(steps, step)), ...beginnings];
    for (const [n, verdict] of (await this.probe.verdicts(parts)).entries()) {
      if (!isFailure(verdict) || (isPair && !couldReach(verdict, steps, culprit))) continue;
      const scene = sceneOf(parts[n]!, verdict);
      return this.diagnose(scene, scene.clues[0]);
    }
    return undefined;
  }

  /** For a failure that no single instruction is known to show by itself. */
  private async together(start: Case, quarry: Quarry): Promise<Diagnosis[]> {
    // In a loop the blame moves from form to form as instructions go, so any wrong value will do.
    const wide = settingOf(start).length > 0;
    const held: Quarry = {
      ...(wide ? { symptom: quarry.symptom, fault: quarry.fault } : quarry),
      loose: true,
    };
    const testCase = await new Shrinker(this.probe, held, start).shrinkProgram();
    if (testCase.undefinedBy)
      return [conditional(testCase, held, undefined, [`undefined by ${testCase.undefinedBy}`])];
    const instructions = instructionsOf(testCase);
    const setting = settingOf(testCase);
    const [verdict] = quarry.symptom === 'hang' ? [] : await this.probe.verdicts([testCase]);
    if (quarry.symptom === 'stray write' && setting.length === 0 && isFailure(verdict)) {
      const scene = sceneOf(testCase, verdict);
      const store = scene.clues.find(({ lanes }) =>
        [...lanes.values()].some(({ astray }) => astray),
      );
      if (store) return this.diagnose(scene, store);
    }
    if (instructions.length === 1 && !testCase.hvx) {
      const wrong = verdict ? lanesShowing(held, testCase, verdict) : new Map();
      return this.single(testCase, { ...held, form: quarry.form && instructions[0].form }, wrong);
    }
    if (setting.length > 0) return [conditional(testCase, held, undefined, setting)];
    const culprit = culpritAmong(instructions, quarry.form);
    const simpler = await this.upstream(testCase, traceCase(testCase).steps, culprit);
    return simpler ?? [await this.byTies(testCase, held, culprit)];
  }

  private async byTies(start: Case, quarry: Quarry, suspect: Instruction): Promise<Diagnosis> {
    // Shared registers that the failure can do without are no part of it.
    let testCase = start;
    for (const file of quarry.symptom === 'hang' ? [] : (['V', 'R', 'Q', 'P'] as const)) {
      const untied = spreadOut(testCase, 0, file);
      if ((await this.probe.shows([untied], quarry))[0]) testCase = untied!;
    }
    const instructions = instructionsOf(testCase);
    const culprit = instructions[instructionsOf(start).indexOf(suspect)];
    const ties = tiesThatMatter(testCase, culprit);
    const apart =
      testCase.threads[0].program.packets.length > 1
        ? 'after another packet'
        : 'beside another instruction';
    return conditional(
      testCase,
      quarry,
      culprit,
      ties.length < Math.min(2, instructions.length - 1) ? [...ties, apart] : ties,
    );
  }
}
