import { basename, extname } from 'node:path';
import { InputError, type Place } from '../isa/input-error.js';
import type { VectorBytes } from '../isa/registers.js';
import { parseAssemblyCase } from './assembly-case.js';
import { parseCase, type StoredCase } from './case-parse.js';
import { FieldError, isObject } from './json-field.js';
import { lineOfPath, parseJson } from './json-text.js';
import { readTextFile, streamLines } from './text-file.js';

export type CaseEntry = { readonly name: string; readonly place: Place } & (
  { readonly stored: StoredCase } | { readonly error: InputError }
);

export interface CaseFileOptions {
  /** For assembly; a JSON case states its own. */
  readonly vectorBytes?: VectorBytes;
}

const emptyFile = (file: string): InputError =>
  new InputError('the file is empty: it holds no case', { file });

/** `text` starts at `firstLine` of the file. */
function jsonEntry(text: string, defaultName: string, file: string, firstLine: number): CaseEntry {
  const place = { file, line: firstLine };
  let json: unknown;
  try {
    json = parseJson(text);
    const stored = parseCase(json, defaultName);
    return { name: stored.testCase.name, place, stored };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const line = error instanceof FieldError ? lineOfPath(text, error.path) : error.place.line;
    const name = isObject(json) && typeof json.name === 'string' ? json.name : defaultName;
    return { name, place, error: error.at({ file, line: firstLine + (line ?? 1) - 1 }) };
  }
}

function assemblyEntry(text: string, file: string, options: CaseFileOptions): CaseEntry {
  const place = { file, line: 1 };
  try {
    const testCase = parseAssemblyCase(text, basename(file), options.vectorBytes);
    return { name: testCase.name, place, stored: { testCase } };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { name: basename(file), place, error: error.at({ ...place, ...error.place }) };
  }
}

async function* jsonLines(file: string): AsyncGenerator<CaseEntry, void> {
  const name = basename(file);
  let empty = true;
  for await (const [text, line] of streamLines(file)) {
    if (text.trim() === '') continue;
    if (empty && /^\s*[[{]\s*$/.test(text)) {
      const advice = 'a .jsonl file has a whole case on each line, and no list around them';
      throw new InputError(`the JSON spans several lines; ${advice}`, { file, line });
    }
    empty = false;
    // Files joined with `cat` keep a byte-order mark at each seam.
    yield jsonEntry(text.replace(/^\ufeff/, ''), `${name}:${line}`, file, line);
  }
  if (empty) throw emptyFile(file);
}

/**
 * The cases of a `.json`, `.jsonl` or `.s` file. A bad case is an entry with an error, and reading
 * goes on; a file that cannot be read at all, or is empty, throws.
 */
export async function* readCaseFile(
  file: string,
  options: CaseFileOptions = {},
): AsyncGenerator<CaseEntry, void> {
  const extension = extname(file).toLowerCase();
  if (extension === '.jsonl' || extension === '.ndjson') return yield* jsonLines(file);
  if (!['.json', '.s', '.asm', '.i'].includes(extension)) {
    const kinds = '.json (one case), .jsonl (one a line) or .s (assembly)';
    throw new InputError(`a case file's name ends in ${kinds}`, { file });
  }
  const text = readTextFile(file);
  if (text.trim() === '') throw emptyFile(file);
  yield extension === '.json'
    ? jsonEntry(text, basename(file), file, 1)
    : assemblyEntry(text, file, options);
}

/** Every case of a file, or its first error. */
export async function loadCases(file: string, options?: CaseFileOptions): Promise<StoredCase[]> {
  const cases: StoredCase[] = [];
  for await (const entry of readCaseFile(file, options)) {
    if ('error' in entry) throw entry.error;
    cases.push(entry.stored);
  }
  return cases;
}
