import type { Form } from '../../isa/form.js';
import type { VectorBytes } from '../../isa/registers.js';

/** A bin that no case has hit. */
export const NEVER = -1;

interface FormCoverage {
  readonly syntax: string;
  readonly family: string;
  readonly vectorBytes: VectorBytes;
  /** Positions in `names`. The first is `executed`. */
  readonly bins: readonly number[];
}

/** What a campaign covered. It names its own bins, so it stays readable when the model changes. */
export interface CoverageMap {
  readonly names: readonly string[];
  readonly forms: readonly FormCoverage[];
  /** For each bin of each form in turn, the index of the first case that hit it. */
  readonly firstHit: number[];
}

interface NamedBin {
  readonly form: Form;
  readonly vectorBytes: VectorBytes;
  readonly goal: { readonly name: string };
}

/** The bins of one form and size must be next to each other. */
export function emptyMap(bins: readonly NamedBin[]): CoverageMap {
  const names = new Map<string, number>();
  const forms: (FormCoverage & { bins: number[] })[] = [];
  for (const { form, vectorBytes, goal } of bins) {
    const { syntax, family } = form;
    if (forms.at(-1)?.syntax !== syntax || forms.at(-1)?.vectorBytes !== vectorBytes)
      forms.push({ syntax, family, vectorBytes, bins: [] });
    if (!names.has(goal.name)) names.set(goal.name, names.size);
    forms.at(-1)!.bins.push(names.get(goal.name)!);
  }
  return { names: [...names.keys()], forms, firstHit: bins.map(() => NEVER) };
}

export function noteHit({ firstHit }: CoverageMap, bin: number, index: number): void {
  if (index !== NEVER && (firstHit[bin] === NEVER || index < firstHit[bin])) firstHit[bin] = index;
}

export interface BinView extends Omit<FormCoverage, 'bins'> {
  readonly name: string;
  readonly firstHit: number;
}

export function binsOf({ names, forms, firstHit }: CoverageMap): BinView[] {
  let id = 0;
  return forms.flatMap(({ syntax, family, vectorBytes, bins }) =>
    bins.map((name) => ({
      syntax,
      family,
      vectorBytes,
      name: names[name],
      firstHit: firstHit[id++],
    })),
  );
}

export const nameOfBin = ({ syntax, vectorBytes, name }: BinView): string =>
  `${syntax}, ${vectorBytes} bytes: ${name}`;

/** Adds the hits of another map to the bins of the same name. */
export function addHits(map: CoverageMap, other: CoverageMap): void {
  const theirs = new Map(binsOf(other).map((bin) => [nameOfBin(bin), bin.firstHit]));
  binsOf(map).forEach((bin, id) => noteHit(map, id, theirs.get(nameOfBin(bin)) ?? NEVER));
}

export interface Ratio {
  readonly hit: number;
  readonly total: number;
}

export function binRatio(maps: readonly CoverageMap[]): Ratio {
  let [hit, total] = [0, 0];
  for (const { firstHit } of maps) {
    total += firstHit.length;
    for (const index of firstHit) if (index !== NEVER) hit++;
  }
  return { hit, total };
}

/** For each form, whether it was executed and compared, at any size and on any of the engines. */
export function formsHit(maps: readonly CoverageMap[]): Map<string, boolean> {
  const hit = new Map<string, boolean>();
  for (const { forms, firstHit } of maps) {
    let id = 0;
    for (const { syntax, bins } of forms) {
      hit.set(syntax, hit.get(syntax) === true || firstHit[id] !== NEVER);
      id += bins.length;
    }
  }
  return hit;
}
