import { Random } from '../random.js';
import type { Errand } from './straight.js';

/** About as many instructions as can each have fresh sources and keep their results. */
const ERRANDS_PER_CASE = 14;

/**
 * The directed schedule: sweep after sweep through the aims of the coverage model, each sweep in a
 * new order. Within a sweep every form has its first turn before any has its second, so even a
 * short run on a slow simulator reaches the whole instruction set.
 */
export class Walk {
  readonly casesPerSweep: number;
  private sweep = -1;
  private order: readonly Errand[] = [];

  /** `byForm` holds each form's errands, and `keys` seed the order. */
  constructor(
    private readonly byForm: readonly (readonly Errand[])[],
    private readonly keys: readonly number[],
  ) {
    const total = byForm.reduce((sum, errands) => sum + errands.length, 0);
    this.casesPerSweep = Math.ceil(total / ERRANDS_PER_CASE);
  }

  /** What the `ordinal`-th directed case is to do. */
  errandsAt(ordinal: number): readonly Errand[] {
    const sweep = Math.floor(ordinal / this.casesPerSweep);
    if (sweep !== this.sweep) [this.sweep, this.order] = [sweep, this.orderOf(sweep)];
    const start = (ordinal % this.casesPerSweep) * ERRANDS_PER_CASE;
    return this.order.slice(start, start + ERRANDS_PER_CASE);
  }

  /**
   * After the first turn a form's errands are spread evenly over the sweep. Taking turns
   * throughout would leave its end to the few forms with the most, all wanting the same registers.
   */
  private orderOf(sweep: number): Errand[] {
    const random = new Random(...this.keys, sweep);
    const longest = Math.max(...this.byForm.map((errands) => errands.length));
    const rounds = Array.from({ length: longest }, (): Errand[] => []);
    for (const errands of this.byForm) {
      const shift = random.below(longest);
      random.shuffled(errands).forEach((errand, turn) => {
        rounds[turn === 0 ? 0 : Math.floor((turn * longest + shift) / errands.length)].push(errand);
      });
    }
    return ([] as Errand[]).concat(...rounds.map((round) => random.shuffled(round)));
  }
}
