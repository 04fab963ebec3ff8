/** A `.s` file as a case: its state is declared in `// hvxdiff:` comments. */
import { assemble } from '../isa/assemble.js';
import { InputError } from '../isa/input-error.js';
import { REGISTER_NAMES, registerBits, VECTOR_SIZES, type VectorBytes } from '../isa/registers.js';
import { readName } from './case-parse.js';
import { makeCase, type Case } from './case.js';
import { expected, oneOf } from './json-field.js';
import { MemoryBuilder } from './memory-builder.js';
import { checkRunnable } from './program-parse.js';
import { Registers } from './registers.js';
import { PAGE_KINDS } from './state-parse.js';
import { parseBytes, parseRegisterName, parseWord, setRegister } from './values.js';

interface Declaration {
  readonly line: number;
  /** What stands before `=`, in lower case, or `map`. */
  readonly subject: string;
  readonly value: string;
}

const MARKER = /(\/\/|\/\*)[ \t]*hvxdiff[ \t]*:/i;
const SHAPES = 'REGISTER = VALUE, mem[ADDRESS] = BYTES, map ADDRESS LENGTH or vectorBytes = 64';

function onLine<T>(line: number, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError ? error.at({ line }) : error;
  }
}

function findDeclarations(source: string): Declaration[] {
  return source.split('\n').flatMap((text, index): Declaration[] => {
    const marker = MARKER.exec(text);
    if (!marker) return [];
    const line = index + 1;
    const [rest] = text.slice(marker.index + marker[0].length).split(/\/\/|\*\//, 1);
    const body = rest.trim();
    if (/^map\s/i.test(body)) return [{ line, subject: 'map', value: body.slice(3).trim() }];
    const equals = body.indexOf('=');
    if (equals < 0) throw expected(SHAPES, body).at({ line });
    const subject = body.slice(0, equals).replace(/\s/g, '').toLowerCase();
    return [{ line, subject, value: body.slice(equals + 1).trim() }];
  });
}

/** As in the assembly around it, a number is decimal unless it starts with 0x. */
function toHex(number: string, bits = 32): string {
  if (/^0x/i.test(number)) return number;
  if (!/^-?(0|[1-9]\d{0,399})$/.test(number)) {
    throw expected('a decimal number, or hex after 0x', number);
  }
  const value = BigInt(number);
  if (value < -(1n << BigInt(bits - 1))) {
    throw new InputError(`the value is too wide: it does not fit in ${bits} bits`);
  }
  return (value < 0 ? BigInt.asUintN(bits, value) : value).toString(16);
}

function declareMap(builder: MemoryBuilder, value: string): void {
  const parts = value.split(/[\s,]+/);
  if (parts.length < 2 || parts.length > 3) {
    throw expected('map ADDRESS LENGTH, then read-only or device if need be', value);
  }
  const length = parseWord(toHex(parts[1]), 'a length');
  if (length === 0) throw expected('a length of at least 1', parts[1]);
  const kind = parts[2] ? oneOf(PAGE_KINDS, parts[2].toLowerCase()) : undefined;
  builder.map(parseWord(toHex(parts[0]), 'an address'), length, kind);
}

function declareState(declarations: Declaration[], registers: Registers): MemoryBuilder {
  const builder = new MemoryBuilder();
  const seen = new Set<number>();
  const declare = ({ subject, value }: Declaration): void => {
    if (subject === 'map') return declareMap(builder, value);
    const address = /^mem\[(.*)\]$/.exec(subject)?.[1];
    if (address !== undefined) {
      const bytes = parseBytes(value.replace(/\s/g, ''));
      return builder.write(parseWord(toHex(address), 'an address'), bytes);
    }
    const register = parseRegisterName(subject, ['vectorBytes', 'name']);
    if (seen.has(register)) throw new InputError(`${REGISTER_NAMES[register]} is given twice`);
    seen.add(register);
    setRegister(registers, register, toHex(value, registerBits(register, registers.vectorBytes)));
  };
  for (const declaration of declarations) onLine(declaration.line, () => declare(declaration));
  return builder;
}

/** `vectorBytes`, from the command line, overrides the size that the file declares. */
export function parseAssemblyCase(source: string, name: string, vectorBytes?: VectorBytes): Case {
  const declarations = findDeclarations(source);
  const setting = <T>(subject: string, read: (value: string) => T): T | undefined => {
    const [first, second] = declarations.filter((declared) => declared.subject === subject);
    if (second) throw new InputError(`line ${first.line} already sets this`, { line: second.line });
    return first && onLine(first.line, () => read(first.value));
  };
  const size = setting('vectorbytes', (value) => oneOf(VECTOR_SIZES, Number(value) || value));
  const registers = new Registers(vectorBytes ?? size ?? 128);
  const state = declarations.filter(({ subject }) => !['vectorbytes', 'name'].includes(subject));
  const { memory } = declareState(state, registers);
  const program = checkRunnable(assemble(source));
  return makeCase(setting('name', readName) ?? name, program, registers, memory);
}
