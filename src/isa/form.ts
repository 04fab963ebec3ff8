import type { Row, Section, Unit } from './table/section.js';

/** The letter that ties an operand in the syntax to its bits in the encoding. */
export type Field = 'd' | 's' | 't' | 'u' | 'v' | 'x' | 'y' | 'i' | 'j';
export type RegisterFile = 'V' | 'Q' | 'R' | 'P' | 'M' | 'C';
export type ElementType = 'b' | 'ub' | 'h' | 'uh' | 'w' | 'uw';

export const ELEMENT_BYTES: Readonly<Record<ElementType, 1 | 2 | 4>> = {
  b: 1,
  ub: 1,
  h: 2,
  uh: 2,
  w: 4,
  uw: 4,
};

interface OperandBase {
  /** As the syntax spells it, without element type: `Vuu`, `Qd4`, `Os8`, `#s11:2`. */
  readonly name: string;
  readonly field: Field;
  /** Positions in the word, least significant first. */
  readonly bits: readonly number[];
}

export interface RegisterOperand extends OperandBase {
  readonly file: RegisterFile;
  /** 2 for a pair, whose field holds the even register. */
  readonly count: 1 | 2;
  readonly read: boolean;
  /** A `.tmp` load's register counts as written here, though it never reaches the register file. */
  readonly written: boolean;
  /** Reads what another instruction of the packet produces: `Os8.new`, `Pu.new`. */
  readonly isNew: boolean;
  readonly type: ElementType | undefined;
  /** The width of that type; 1 if there is none. */
  readonly laneBytes: 1 | 2 | 4;
}

export interface ImmediateOperand extends OperandBase {
  readonly signed: boolean;
  /** The value is the field shifted left by this much, unless a constant extender widens it. */
  readonly scale: number;
  /** A branch target, in bytes from the start of the packet. */
  readonly relative: boolean;
  readonly extendable: boolean;
}

/** The scalar predicate of `if (p0)`, which cancels the whole instruction. */
export interface Guard {
  readonly field: Field;
  readonly negated: boolean;
  readonly isNew: boolean;
}

export interface MemoryAccess {
  readonly direction: 'load' | 'store';
  readonly mode: 'offset' | 'increment' | 'modifier';
  readonly base: Field;
  /** Bytes moved by a scalar access; undefined for a whole vector. */
  readonly size: 1 | 2 | 4 | 8 | undefined;
  readonly unaligned: boolean;
  /** Set if the loaded value feeds the rest of the packet. */
  readonly forward: 'tmp' | 'cur' | undefined;
}

/** `scalar` and `control` are also the features that an engine needs for such a form. */
export type FormGroup = 'hvx' | 'scalar' | 'control' | 'driver';

export interface Form {
  /** Position in `FORMS`, for tables in memory. Files name a form by its syntax. */
  readonly index: number;
  /** The manual's spelling, unique to the form: `Vd.h=vadd(Vu.h,Vv.h):sat`. */
  readonly syntax: string;
  /** `vadd`, `vcmp.gt`, `memw`; for a form with none, its family. */
  readonly mnemonic: string;
  readonly family: string;
  readonly group: FormGroup;
  readonly unit: Unit;
  readonly encoding: string;
  /** A word is of this form if `(word & mask) === match`, both as signed 32-bit numbers. */
  readonly mask: number;
  readonly match: number;
  /** Operands in the order of the syntax. */
  readonly registers: readonly RegisterOperand[];
  readonly immediates: readonly ImmediateOperand[];
  readonly guard: Guard | undefined;
  readonly memory: MemoryAccess | undefined;
}

const REGISTER = /([VQRPMCO])([dstuvxy])(\2?)[48]?(?:\.(new|u?[bhw])\b)?/g;
const IMMEDIATE = /#([surSU])\d+(?::(\d))?(\*?)/g;
const GUARD = /^if \((!?)P([a-z])(\.new)?\)/;
const ACCESS = /(vmemu?|memu?[bhwd])\(R([a-z])(\+#|\+\+#|\+\+M)/;
const MODES = { '+#': 'offset', '++#': 'increment', '++M': 'modifier' } as const;
const SCALAR_SIZES = { b: 1, h: 2, w: 4, d: 8 } as const;

function bitsOf(encoding: string, letter: string): number[] {
  const bits: number[] = [];
  for (let bit = 0; bit < 32; bit++) if (encoding[31 - bit] === letter) bits.push(bit);
  return bits;
}

const maskOf = (bits: readonly number[]): number => bits.reduce((m, bit) => m | (1 << bit), 0);

function parseRegisters(encoding: string, syntax: string): RegisterOperand[] {
  return [...syntax.matchAll(REGISTER)].map(([text, file, field, doubled, suffix]) => ({
    name: text.split('.')[0],
    field: field as Field,
    bits: bitsOf(encoding, field),
    file: (file === 'O' ? 'V' : file) as RegisterFile,
    count: doubled ? 2 : 1,
    read: field !== 'd',
    written: 'dxy'.includes(field),
    isNew: suffix === 'new',
    type: suffix === 'new' ? undefined : (suffix as ElementType | undefined),
    laneBytes: ELEMENT_BYTES[suffix as ElementType] ?? 1,
  }));
}

function parseImmediates(encoding: string, syntax: string): ImmediateOperand[] {
  return [...syntax.matchAll(IMMEDIATE)].map(([text, letter, scale = '0', star]) => {
    const field = letter === letter.toLowerCase() ? 'i' : 'j';
    return {
      name: text.replace('*', ''),
      field,
      bits: bitsOf(encoding, field),
      signed: letter.toLowerCase() !== 'u',
      scale: Number(scale),
      relative: letter === 'r',
      extendable: star === '*',
    };
  });
}

function parseGuard(syntax: string): Guard | undefined {
  const match = GUARD.exec(syntax);
  if (!match) return undefined;
  return { field: match[2] as Field, negated: match[1] === '!', isNew: Boolean(match[3]) };
}

function parseAccess(syntax: string): MemoryAccess | undefined {
  const match = ACCESS.exec(syntax);
  if (!match) return undefined;
  const [, name, base, mode] = match;
  return {
    direction: syntax.indexOf('=') < match.index ? 'load' : 'store',
    mode: MODES[mode as keyof typeof MODES],
    base: base as Field,
    size: name.startsWith('v') ? undefined : SCALAR_SIZES[name.at(-1) as keyof typeof SCALAR_SIZES],
    unaligned: name === 'vmemu',
    forward: /\.(tmp|cur)=/.exec(syntax)?.[1] as MemoryAccess['forward'],
  };
}

function parseMnemonic(syntax: string): string | undefined {
  return /(?:^|[=!+-])([a-z][a-z0-9.]*)/.exec(syntax.replace(/^if \(.*?\) /, ''))?.[1];
}

/** Derives everything that a table row implies. */
export function parseForm(row: Row, section: Section, group: FormGroup, index: number): Form {
  const [encoding, marked] = row;
  const syntax = marked.replace('*', '');
  const match = maskOf(bitsOf(encoding, '1'));
  return {
    index,
    syntax,
    mnemonic: parseMnemonic(syntax) ?? section.family,
    family: section.family,
    group,
    unit: section.unit,
    encoding,
    mask: match | maskOf(bitsOf(encoding, '0')),
    match,
    registers: parseRegisters(encoding, syntax),
    immediates: parseImmediates(encoding, marked),
    guard: parseGuard(syntax),
    memory: parseAccess(syntax),
  };
}
