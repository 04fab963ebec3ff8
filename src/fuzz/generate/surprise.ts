import type { Form } from '../../isa/form.js';
import { joinAims, type Aim } from './aim.js';
import type { Builder } from './builder.js';
import { aliasings, feedings, storables } from './relations.js';
import type { Repertoire } from './repertoire.js';

const STRUCTURES = new WeakMap<Repertoire, (readonly Aim[])[]>();

function structuresOf(form: Form, repertoire: Repertoire): readonly Aim[] {
  let byForm = STRUCTURES.get(repertoire);
  if (!byForm) STRUCTURES.set(repertoire, (byForm = []));
  return (byForm[form.index] ??= [
    ...aliasings(form).map((alias) => ({ alias })),
    ...feedings(form, repertoire).map((feed) => ({ feed })),
    ...storables(form, repertoire).map((stored) => ({ stored })),
    ...(form.immediates.some((operand) => operand.extendable) ? [{ extended: true }] : []),
  ].map((aim: Aim) => joinAims(aim)));
}

/**
 * Now and then adds aliasing, forwarding or an extender to an aim that says nothing of them, so
 * that such structure also meets the values that other aims call for.
 */
export function surprise(builder: Builder, form: Form, aim: Aim): Aim {
  const structured =
    aim.alias ?? aim.feed ?? aim.stored ?? aim.twin ?? aim.extended ?? aim.companions ?? aim.beside;
  if (structured !== undefined || !builder.random.oneIn(builder.chooser.free ? 2 : 5)) return aim;
  const structures = structuresOf(form, builder.materials.repertoire);
  return structures.length > 0 ? joinAims(aim, builder.random.pick(structures)) : aim;
}
