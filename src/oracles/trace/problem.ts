import type { Description } from '../../machine/describe.js';

/**
 * `unknown-digits`: x or z from RTL. `cut-off`: the rows of a case, or the file, end too early.
 * `missing`: a case that writes something has no rows. `surplus`: rows that no packet explains.
 */
export type ProblemKind = 'mismatch' | 'unknown-digits' | 'cut-off' | 'missing' | 'surplus';

/** The first thing that is wrong with a case's rows. */
export interface Problem extends Partial<Omit<Description, 'text'>> {
  readonly kind: ProblemKind;
  /** Unknown only for a row that is cut off. */
  readonly case?: string;
  /** In the trace. */
  readonly line?: number;
  readonly packet?: number;
  /** The packet, as assembly. */
  readonly asm?: string;
  readonly message: string;
}
