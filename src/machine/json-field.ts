import { InputError } from '../isa/input-error.js';
import { closestName, quote } from './wording.js';

/** The keys and list positions that lead to a value. */
export type JsonPath = readonly (string | number)[];
export type JsonObject = Readonly<Record<string, unknown>>;

function showPath(path: JsonPath): string {
  const steps = path.map((step) =>
    typeof step === 'string' && /^[a-z]\w{0,30}$/i.test(step) ? `.${step}` : `[${quote(step)}]`,
  );
  return steps.join('').replace(/^\./, '');
}

/** An error in parsed JSON. Whoever has the text can turn `path` into a line. */
export class FieldError extends InputError {
  constructor(
    readonly problem: string,
    readonly path: JsonPath,
  ) {
    super(path.length > 0 ? `${showPath(path)}: ${problem}` : problem);
  }
}

/** Runs `read`, and says of any error in the input that it lies under `key`. */
export function within<T>(key: string | number, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (error instanceof FieldError) throw new FieldError(error.problem, [key, ...error.path]);
    throw error instanceof InputError ? new FieldError(error.reason, [key]) : error;
  }
}

/** Reads a field that may be absent. */
export function optional<T>(
  object: JsonObject,
  key: string,
  read: (value: unknown) => T,
): T | undefined {
  const value = object[key];
  return value === undefined ? undefined : within(key, () => read(value));
}

export function expected(what: string, value: unknown): InputError {
  return new InputError(`expected ${what}, not ${quote(value)}`);
}

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function asObject(value: unknown): JsonObject {
  if (isObject(value)) return value;
  throw expected('an object in braces', value);
}

export function asList<T>(value: unknown, read: (item: unknown, index: number) => T): T[] {
  if (!Array.isArray(value)) throw expected('a list in brackets', value);
  return value.map((item, index) => within(index, () => read(item, index)));
}

export function asText(value: unknown): string {
  if (typeof value === 'string') return value;
  throw expected('text in quotes', value);
}

export function oneOf<T>(choices: readonly T[], value: unknown): T {
  if (choices.includes(value as T)) return value as T;
  throw expected(choices.map((choice) => quote(choice)).join(' or '), value);
}

export function refuseUnknownFields(object: JsonObject, known: readonly string[]): void {
  const key = Object.keys(object).find((name) => !known.includes(name));
  if (key === undefined) return;
  const guess = closestName(key, known);
  const advice = guess ? `did you mean "${guess}"?` : `the fields here are ${known.join(', ')}`;
  throw new FieldError(`unknown field; ${advice}`, [key]);
}
