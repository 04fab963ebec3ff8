import type { Form } from '../../isa/form.js';
import { makeProgram } from '../../isa/program.js';
import { makeCase, type Case } from '../../machine/case.js';
import type { Random } from '../random.js';
import { NO_AIM, type Aim } from './aim.js';
import { Builder, type Materials } from './builder.js';
import { DataMemory } from './data-memory.js';
import { place } from './place.js';
import type { Repertoire } from './repertoire.js';

export interface Errand {
  readonly form: Form;
  readonly aim: Aim;
}

export function startBuilder(random: Random, materials: Materials, memory?: DataMemory): Builder {
  const { palette, repertoire } = materials;
  return new Builder(
    random,
    materials,
    memory ?? new DataMemory(random, palette, repertoire.vectorBytes),
  );
}

export function finishCase(name: string, builder: Builder): Case {
  builder.endPacket();
  return makeCase(name, makeProgram(builder.packets), builder.registers, builder.memory.memory);
}

/** Places an instruction, and ends its packet often enough for all packet sizes to be common. */
export function runErrand(builder: Builder, { form, aim }: Errand): void {
  place(builder, form, aim);
  if (builder.random.oneIn(3)) builder.endPacket();
}

/** Vector forms are the point, so they get most of the draws however many scalar ones there are. */
function drawForm(random: Random, { straight }: Repertoire): Form {
  const form = random.pick(straight);
  return form.group === 'hvx' || random.oneIn(2) ? form : random.pick(straight);
}

export function addRandomInstructions(builder: Builder, count: number): void {
  const { repertoire } = builder.materials;
  for (let n = 0; n < count && repertoire.straight.length > 0; n++) {
    runErrand(builder, { form: drawForm(builder.random, repertoire), aim: NO_AIM });
  }
}

/** Every result is kept to the end, where the comparison sees it. */
export function directedCase(
  name: string,
  random: Random,
  materials: Materials,
  errands: readonly Errand[],
): Case {
  const builder = startBuilder(random, materials);
  // vhist writes every vector register, which leaves none to set for the others.
  for (const last of [false, true]) {
    for (const errand of errands)
      if ((errand.form.unit === 'histogram') === last) runErrand(builder, errand);
  }
  return finishCase(name, builder);
}

/** Results feed later instructions and are overwritten, as in real code. */
export function freeCase(name: string, random: Random, materials: Materials): Case {
  const builder = startBuilder(random, materials);
  builder.chooser.free = true;
  addRandomInstructions(builder, random.between(4, 48));
  return finishCase(name, builder);
}
