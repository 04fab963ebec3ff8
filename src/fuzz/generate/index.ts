import type { Form } from '../../isa/form.js';
import type { VectorBytes } from '../../isa/registers.js';
import type { Case } from '../../machine/case.js';
import { FEATURES, featuresNeeded, type Feature } from '../../machine/features.js';
import { goalsByForm, type Goal } from '../coverage/goals.js';
import { Random } from '../random.js';
import { joinAims } from './aim.js';
import type { Materials } from './builder.js';
import { faultingCase } from './faults.js';
import { loopingCase } from './loops.js';
import { mutatedCase } from './mutate.js';
import { OperandData } from './operand-data.js';
import { Palette } from './palette.js';
import { repertoiresFor, targetForms, type GeneratorOptions } from './plan.js';
import type { Repertoire } from './repertoire.js';
import { directedCase, freeCase, type Errand } from './straight.js';
import { threadedCase } from './threads.js';
import { undefinedCase } from './undefined.js';
import { Walk } from './walk.js';

export type { GeneratorOptions };

type Kind = 'directed' | 'free' | 'looping' | 'threaded' | 'mutated';

/** Of every sixteen cases. A kind that the engine or the options rule out becomes `free`. */
const ROUND = 16;
const DIRECTED_PER_ROUND = 11;
const OTHER_KINDS: readonly Kind[] = ['free', 'looping', 'looping', 'threaded', 'mutated'];

function errandsOf(form: Form, goals: readonly Goal[]): Errand[] {
  const aims = new Set(goals.map(({ aim }) => aim));
  return [...aims].map((aim) => ({ form, aim: joinAims(aim) }));
}

export function materialsFor(
  repertoire: Repertoire,
  palette: Palette,
  features: readonly Feature[],
): Materials {
  const control = features.includes('control') && features.includes('scalar');
  return { repertoire, palette, control, data: new OperandData(palette, repertoire.vectorBytes) };
}

/** Everything about one vector size. */
class Stream {
  readonly materials: Materials;
  readonly targets: readonly Form[];
  readonly goals: ReadonlyMap<Form, readonly Goal[]>;
  readonly walk: Walk;
  readonly originals: readonly Case[];

  constructor(
    options: GeneratorOptions,
    features: readonly Feature[],
    repertoire: Repertoire,
    palette: Palette,
  ) {
    const { seed, mode = 'valid' } = options;
    this.materials = materialsFor(repertoire, palette, features);
    this.targets = targetForms(repertoire, mode);
    this.goals = goalsByForm(this.targets, repertoire, mode);
    const errands = repertoire.straight.map((form) => errandsOf(form, this.goals.get(form) ?? []));
    this.walk = new Walk(errands, [seed, repertoire.vectorBytes]);
    this.originals = (options.originals ?? []).filter(
      (original) =>
        original.vectorBytes === repertoire.vectorBytes &&
        !original.undefinedBy &&
        [...featuresNeeded(original)].every((feature) => features.includes(feature)),
    );
  }
}

/** The cases of a campaign. `caseAt(i)` depends on the options and i alone. */
export class Generator {
  private readonly streams: readonly Stream[];
  private readonly features: readonly Feature[];

  constructor(private readonly options: GeneratorOptions) {
    this.features = options.features ?? FEATURES;
    const palette = new Palette(options.seed);
    this.streams = repertoiresFor(options).map(
      (repertoire) => new Stream(options, this.features, repertoire, palette),
    );
  }

  /** The options leave no form to generate. */
  get isEmpty(): boolean {
    return this.streams.length === 0;
  }

  /** What these cases can cover, for each vector size. */
  get goals(): Map<VectorBytes, ReadonlyMap<Form, readonly Goal[]>> {
    return new Map(
      this.streams.map(({ materials, goals }) => [materials.repertoire.vectorBytes, goals]),
    );
  }

  /** How many cases it takes to aim once at every bin. */
  get sweepLength(): number {
    const directed = Math.max(...this.streams.map(({ walk }) => walk.casesPerSweep));
    return Math.ceil(directed / DIRECTED_PER_ROUND) * ROUND * this.streams.length;
  }

  caseAt(index: number): Case {
    const { seed, mode = 'valid', prefix = '' } = this.options;
    const count = this.streams.length;
    const ordinal = Math.floor(index / count);
    // Sizes and kinds rotate, so that every n-th case, which is what a shard gets, has them all.
    const stream = this.streams[(index + new Random(ordinal).below(count)) % count];
    const name = `${prefix}${mode === 'valid' ? 'case' : mode}-${seed}-${index}`;
    for (let attempt = 0; ; attempt++) {
      const random = new Random(seed, index, attempt);
      const made =
        mode === 'valid'
          ? this.validCase(name, random, stream, ordinal, attempt)
          : this.unruly(name, random, stream, ordinal + attempt);
      if (made?.threads.every(({ program }) => program.packets.length > 0)) return made;
      if (attempt > 1000) throw new Error(`the generator can make nothing of case ${index}`);
    }
  }

  private validCase(
    name: string,
    random: Random,
    stream: Stream,
    ordinal: number,
    attempt: number,
  ): Case | undefined {
    const { materials, walk, originals } = stream;
    const { repertoire } = materials;
    const round = Math.floor(ordinal / ROUND);
    const turn = (ordinal + round) % ROUND;
    const kind = attempt > 0 ? 'free' : (OTHER_KINDS[turn - DIRECTED_PER_ROUND] ?? 'directed');
    const branches = repertoire.forms.length > repertoire.straight.length;
    if (repertoire.straight.length === 0 || (kind === 'looping' && branches))
      return loopingCase(name, random, materials);
    if (kind === 'directed')
      return directedCase(
        name,
        random,
        materials,
        walk.errandsAt(round * DIRECTED_PER_ROUND + turn),
      );
    if (kind === 'threaded' && this.features.includes('threads'))
      return threadedCase(name, random, materials);
    if (kind === 'mutated' && originals.length > 0)
      return mutatedCase(name, random, materials, random.pick(originals));
    return freeCase(name, random, materials);
  }

  private unruly(
    name: string,
    random: Random,
    { materials, targets }: Stream,
    ordinal: number,
  ): Case | undefined {
    const form = targets[(ordinal + Math.floor(ordinal / targets.length)) % targets.length];
    if (this.options.mode === 'undefined') return undefinedCase(name, random, materials, form);
    return faultingCase(name, random, materials, form, this.features.includes('permissions'));
  }
}
