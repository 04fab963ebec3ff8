import type { Form } from '../../isa/form.js';
import type { Mode } from '../generate/plan.js';
import type { Repertoire } from '../generate/repertoire.js';
import { edgeGoals } from './edge-goals.js';
import { memoryGoals } from './memory-goals.js';
import type { Goal } from './sighting.js';
import { mixGoals, structureGoals } from './structure-goals.js';
import { valueGoals } from './value-goals.js';

export type { Goal };

/** Every form's first goal. A form counts as hit when this is. */
const EXECUTED: Goal = { name: 'executed', aim: {}, hit: ({ enabled }) => enabled };

/** The coverage model: the bins of each form that cases from this repertoire can reach. */
export function goalsByForm(
  forms: readonly Form[],
  repertoire: Repertoire,
  mode: Mode,
): Map<Form, Goal[]> {
  const goals = new Map(forms.map((form) => [form, [EXECUTED]]));
  if (mode !== 'valid') return goals;
  for (const [form, own] of goals) {
    own.push(...valueGoals(form, repertoire.vectorBytes));
    if (form.group === 'control') continue;
    own.push(
      ...structureGoals(form, repertoire),
      ...edgeGoals(form),
      ...memoryGoals(form, repertoire),
    );
  }
  for (const [form, goal] of mixGoals(repertoire)) goals.get(form)!.push(goal);
  return goals;
}
