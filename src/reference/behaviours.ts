import type { Form } from '../isa/form.js';
import { FORMS } from '../isa/forms.js';
import type { Variant } from '../isa/variants.js';
import { ARITHMETIC } from './families/arithmetic.js';
import { LOGIC } from './families/logic.js';
import { MULTIPLY } from './families/multiply.js';
import { PERMUTE } from './families/permute.js';
import { REDUCE } from './families/reduce.js';
import { SCALAR, type ScalarBehaviour } from './families/scalar.js';
import { SHIFT, SIGNED_VECTOR_SHIFTS } from './families/shift.js';
import type { Behaviour, Behaviours } from './operands.js';

const VECTOR: Behaviours = {
  ...ARITHMETIC,
  ...LOGIC,
  ...MULTIPLY,
  ...REDUCE,
  ...SHIFT,
  ...PERMUTE,
};

const BY_VARIANT: Readonly<Record<Variant, Behaviours>> = {
  'signed-vector-shifts': SIGNED_VECTOR_SHIFTS,
};

/** A scalar predicate is the packet's business, so `if (Ps) Vd=Vu` behaves as `Vd=Vu`. */
const unguarded = (form: Form): string => form.syntax.replace(/^if \(!?P.*?\) /, '');

/** By form index. Loads, stores, branches and vhist have none: the packet carries them out. */
export const SCALAR_BEHAVIOURS: readonly (ScalarBehaviour | undefined)[] = FORMS.map(
  (form) => SCALAR[unguarded(form)],
);

const tables = new Map<string, readonly (Behaviour | undefined)[]>();

/** The same for the forms with a vector result. */
export function vectorBehaviours(variants: readonly Variant[]): readonly (Behaviour | undefined)[] {
  const key = variants.join();
  let table = tables.get(key);
  if (!table) {
    const all = variants.reduce((base, variant) => ({ ...base, ...BY_VARIANT[variant] }), VECTOR);
    tables.set(key, (table = FORMS.map((form) => all[unguarded(form)])));
  }
  return table;
}
