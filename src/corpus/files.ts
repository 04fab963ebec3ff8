import { randomBytes } from 'node:crypto';
import {
  closeSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../isa/input-error.js';
import { FieldError } from '../machine/json-field.js';
import { lineOfPath, parseJson } from '../machine/json-text.js';
import { readTextFile } from '../machine/text-file.js';

/** A reader sees the old file or the new one, never a part, whatever happens to this process. */
export function writeAtomically(path: string, text: string): void {
  mkdirSync(dirname(path), { recursive: true });
  const temporary = join(dirname(path), `.${basename(path)}.${randomBytes(4).toString('hex')}.tmp`);
  try {
    const descriptor = openSync(temporary, 'w');
    try {
      writeFileSync(descriptor, text);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    renameSync(temporary, path);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}

/** Reads a JSON file through `read`, and gives any error in it a file and a line. */
export function readJsonFile<T>(file: string, read: (json: unknown) => T): T {
  const text = readTextFile(file);
  try {
    return read(parseJson(text));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw error.at({
      file,
      ...(error instanceof FieldError && { line: lineOfPath(text, error.path) }),
    });
  }
}

/** The files below a folder in name order, without hidden ones; none if it does not exist. */
export function filesBelow(folder: string): string[] {
  const stats = statSync(folder, { throwIfNoEntry: false });
  if (!stats) return [];
  if (!stats.isDirectory())
    throw new InputError('this is a file, where a folder is needed', { file: folder });
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) =>
      entry.isDirectory() ? filesBelow(join(folder, entry.name)) : join(folder, entry.name),
    );
}

export function checkStoredFormat(format: unknown, newest: number): void {
  if (format === newest) return;
  const newer = typeof format === 'number' && format > newest;
  throw new FieldError(
    newer ? `this hvxdiff reads format ${newest}, not ${format}; upgrade it` : `expected ${newest}`,
    ['format'],
  );
}
