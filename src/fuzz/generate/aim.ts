import type { Field, Form, RegisterOperand } from '../../isa/form.js';

/** One register of an operand: for a pair, 0 is the even one and 1 the odd. */
export interface Half {
  readonly operand: RegisterOperand;
  readonly half: number;
}

/**
 * Where a source's value comes from: a `.tmp` or `.cur` load, or the previous packet. `sibling` is
 * the opposite of forwarding: the same packet writes the register, and the old value must be read.
 * `increment` is the same for Rt, with an access that steps it.
 */
export type Feed = 'tmp' | 'cur' | 'previous' | 'sibling' | 'increment';
export type MaskShape = 'none' | 'all' | 'mixed' | 'partial' | 'last' | 'prefix';
export type DataStyle = 'boundaries' | 'mostNegative' | 'equal';
export type Corner = 'min' | 'max' | 'zero' | 'ones';
/** `stored` and `loaded` repeat the address of the latest store or load. */
export type Placement =
  'aligned' | 'lowBits' | 'pageStart' | 'pageEnd' | 'crossing' | 'stored' | 'loaded';

/** What an instruction should be made to do. Whatever an aim leaves open is drawn at random. */
export interface Aim {
  /** Operands that share a register. Empty: no two do. */
  readonly alias?: readonly Half[];
  readonly feed?: Half & { readonly by: Feed };
  /** The result that a `.new` store takes. */
  readonly stored?: Half;
  /** A second write to the same register: under the opposite predicate, or ANDed into a P. */
  readonly twin?: boolean;
  /** The value of the register that selects a shift, a rotation or a table. */
  readonly selector?: number;
  /** For an edge that chance would not find: by field, the value of Rt or of a vector's words. */
  readonly witness?: Readonly<Partial<Record<Field, number>>>;
  /** The whole of Rt, where it is data. */
  readonly scalar?: number;
  readonly immediate?: number;
  readonly extended?: boolean;
  /** The value of the scalar predicate. */
  readonly guard?: number;
  readonly mask?: MaskShape;
  readonly data?: DataStyle;
  /** For the first and the last lane, or `throughout`. */
  readonly corner?: {
    readonly operand: RegisterOperand;
    readonly value: Corner;
    readonly throughout?: boolean;
  };
  /** A number is the effective address itself, which is then not mapped for the instruction. */
  readonly address?: Placement | number;
  /** In the same packet as the access whose address it repeats. */
  readonly beside?: boolean;
  readonly modifier?: number;
  /** A form of each of these lists shares the packet. */
  readonly companions?: readonly (readonly Form[])[];
}

/** Register numbers that are already decided. */
export type Pins = Partial<Record<Field, number>>;
