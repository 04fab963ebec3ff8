import type { Form } from '../../isa/form.js';
import { EXECUTABLE_FORMS } from '../../isa/forms.js';
import type { Instruction } from '../../isa/program.js';
import type { Case } from '../../machine/case.js';
import { substitute } from './edit.js';
import type { Probe, Quarry } from './probe.js';

// Finds which other forms share a bug, by giving them the input that shows it.

export const ANY_INSTRUCTION = 'any instruction';

/** What tells a form from the others of its family. Signatures leave out those after `named`. */
function traitsOf(form: Form): { named: string[]; unnamed: string[] } {
  const { syntax, memory, guard } = form;
  const types = [...new Set(form.registers.flatMap(({ type }) => type ?? []))]
    .map((type) => `.${type}`)
    .join('');
  const predicate = guard
    ? `predicated${guard.isNew ? ' (.new)' : ''}`
    : syntax.startsWith('if')
      ? 'masked'
      : '';
  const named = memory
    ? [
        memory.size ? form.mnemonic : '',
        predicate,
        memory.unaligned ? 'unaligned' : '',
        /\.(tmp|cur)|8\.new/.exec(syntax)?.[0].replace('8', '') ?? '',
        `(${memory.mode})`,
      ]
    : [
        form.mnemonic,
        types,
        /[-+&|^]=/.exec(syntax)?.[0] ?? '',
        /\):.*/.exec(syntax)?.[0].slice(1) ?? '',
        predicate,
      ];
  const shape =
    form.registers
      .filter((o) => 'VR'.includes(o.file))
      .map((o) => `${o.file}${o.count}`)
      .join() + form.immediates.length;
  return {
    named,
    unnamed: [memory ? String(syntax.includes(':nt')) : shape, String(syntax.includes('!'))],
  };
}

const familyOf = ({ memory, family }: Form): string =>
  memory ? `${memory.size ? 'scalar' : 'vector'} ${memory.direction}` : family;

/** The forms of its family that differ from it in one trait. */
function neighboursOf(form: Form): Form[] {
  const flat = (each: Form): string[] => Object.values(traitsOf(each)).flat();
  const own = flat(form);
  return EXECUTABLE_FORMS.filter(
    (other) =>
      other !== form &&
      familyOf(other) === familyOf(form) &&
      flat(other).filter((trait, n) => trait !== own[n]).length <= 1,
  );
}

/** What the forms have in common, such as `vavg :rnd` or `vector store masked`. */
function nameOf(forms: readonly Form[]): string {
  const [first, ...rest] = forms.map((form) => traitsOf(form).named);
  const shared = first.map((trait, n) => (rest.every((other) => other[n] === trait) ? trait : ''));
  return [forms[0].memory || !shared[0] ? familyOf(forms[0]) : '', ...shared]
    .filter(Boolean)
    .join(' ');
}

const SAMPLED = 8;

/** Unrelated forms that read the same vectors: half on the same unit, each with its own mnemonic. */
function strangersTo(form: Form): Form[] {
  const names = (each: Form): string[] => each.registers.map(({ name }) => name);
  const sources = form.registers
    .filter(({ file, read }) => file === 'V' && read)
    .map(({ name }) => name);
  const candidates = EXECUTABLE_FORMS.filter(
    (other) =>
      other.group === form.group &&
      !other.memory &&
      !other.guard &&
      other.unit !== 'extract' &&
      other.registers.length > 1 &&
      familyOf(other) !== familyOf(form) &&
      sources.every((name) => names(other).includes(name)),
  ).sort(
    (a, b) =>
      Number(names(b).join() === names(form).join()) -
      Number(names(a).join() === names(form).join()),
  );
  const distinct = candidates.filter(
    (each, n) => candidates.findIndex(({ mnemonic }) => mnemonic === each.mnemonic) === n,
  );
  const near = distinct.filter(({ unit }) => unit === form.unit).slice(0, SAMPLED / 2);
  return [...new Set([...near, ...distinct])].slice(0, SAMPLED);
}

export interface Kin {
  /** How a signature names them. */
  readonly subject: string;
  readonly forms: readonly Form[];
}

/**
 * A bug is said to be in `any instruction` if half of a sample of unrelated forms show it too.
 * Otherwise it spreads through the family from neighbour to neighbour. Two forms alone count as
 * one bug only if they do the same to the same types: two bugs could well lie side by side.
 */
export async function findKin(
  probe: Probe,
  testCase: Case,
  instruction: Instruction,
  quarry: Quarry,
): Promise<Kin> {
  const { form } = instruction;
  const failing = async (forms: readonly Form[]): Promise<Form[]> => {
    const attempts = forms.map((other) => substitute(testCase, instruction, other));
    const results = await probe.lanes(attempts, (n) => ({
      ...quarry,
      lanes: undefined,
      form: quarry.form && forms[n],
    }));
    // A form that is wrong in far more lanes, or far fewer, has a bug of its own.
    const ratio = (lanes?: Set<number>): number =>
      (lanes?.size ?? 0) / (quarry.lanes?.size ?? lanes?.size ?? 1);
    return forms.filter((_, n) => ratio(results[n]) >= 1 / 16 && ratio(results[n]) <= 16);
  };
  const strangers = form.memory || form.group === 'control' ? [] : await failing(strangersTo(form));
  if (strangers.length >= SAMPLED / 2)
    return { subject: ANY_INSTRUCTION, forms: [form, ...strangers] };

  const forms = [form];
  const tried = new Set(forms);
  for (let frontier = [form]; frontier.length > 0; forms.push(...frontier)) {
    const next = [...new Set(frontier.flatMap(neighboursOf))].filter((other) => !tried.has(other));
    for (const other of next) tried.add(other);
    frontier = await failing(next);
  }
  const operation = (each: Form): string => traitsOf(each).named.slice(0, 2).join();
  const oneBug =
    forms.length > 2 || (forms.length === 2 && operation(forms[0]) === operation(forms[1]));
  return oneBug ? { subject: nameOf(forms), forms } : { subject: form.syntax, forms: [form] };
}
