import type { Form, RegisterOperand } from './form.js';

const C_TYPES: Readonly<Record<string, string>> = {
  V: 'HVX_Vector',
  W: 'HVX_VectorPair',
  Q: 'HVX_VectorPred',
  R: 'Word32',
};

const ACCUMULATIONS: Readonly<Record<string, string>> = {
  '+=': 'acc',
  '-=': 'nac',
  '&=': 'and',
  '|=': 'or',
  '^=': 'xacc',
};

const letterOf = ({ file, count }: RegisterOperand): string => (count === 2 ? 'W' : file);

function codeOf(operand: RegisterOperand, { syntax }: Form): string {
  const negated = syntax.includes(`!${operand.name}`) ? 'n' : '';
  return letterOf(operand) + (operand.type ?? '') + negated;
}

function operationOf({ syntax, mnemonic, family }: Form): string {
  const accumulation = ACCUMULATIONS[/[-+&|^]=/.exec(syntax)?.[0] ?? ''] ?? '';
  if (family === 'conditional accumulate') return `cond${accumulation}`;
  return syntax === 'Vd=Vu' ? 'equals' : mnemonic.replace('.', '_') + accumulation;
}

/** Undefined for a form that C cannot name: the compiler chooses those itself. */
function resultOf({ group, guard, memory, registers }: Form): RegisterOperand | undefined {
  const results = registers.filter(({ written }) => written);
  return group === 'hvx' && !guard && !memory && results.length === 1 ? results[0] : undefined;
}

/** The manual has no intrinsic for memory, but compilers have one for byte-enabled stores. */
function storeIntrinsic({ syntax, family, memory }: Form): string | undefined {
  if (family !== 'byte-enabled store' || memory?.mode !== 'offset') return undefined;
  return `Q6_vmem_Q${syntax.includes('!') ? 'n' : ''}RIV${syntax.includes(':nt') ? '_nt' : ''}`;
}

/** The C name spells out the syntax: result, operation, operands, modifiers. */
export function intrinsicOf(form: Form): string | undefined {
  const result = resultOf(form);
  if (!result) return storeIntrinsic(form);
  const sources = form.registers.filter(({ read }) => read).map((source) => codeOf(source, form));
  const operands = sources.join('') + 'I'.repeat(form.immediates.length);
  const modifiers = form.syntax.replace('<<', 's').split(':').slice(1);
  return ['Q6', codeOf(result, form), operationOf(form), operands, ...modifiers].join('_');
}

/** The intrinsic as a C declaration. */
export function prototypeOf(form: Form): string | undefined {
  const name = intrinsicOf(form);
  const result = resultOf(form);
  if (!result) return name && `void ${name}(HVX_VectorPred Qv, HVX_Vector *Rt, HVX_Vector Vs)`;
  const parameters = [
    ...form.registers
      .filter(({ read }) => read)
      .map((source) => `${C_TYPES[letterOf(source)]} ${source.name.replace('4', '')}`),
    ...form.immediates.map((immediate) => `Word32 I${immediate.name.slice(1)}`),
  ];
  return `${C_TYPES[letterOf(result)]} ${name}(${parameters.join(', ')})`;
}
