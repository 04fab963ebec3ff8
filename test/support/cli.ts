import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import { main } from '../../src/cli/main.js';

export const repoFile = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** The compiled command, for tests that need a process of their own. */
export const BIN = repoFile('dist/cli/bin.js');

/** Runs a command line in this process. */
export async function hvxdiff(...args) {
  const captured = { stdout: '', stderr: '' };
  const into = (name) => ({ write: (text) => (captured[name] += Buffer.from(text).toString()) });
  const exitCode = await main(args, { stdout: into('stdout'), stderr: into('stderr') });
  return { exitCode, ...captured };
}

/** A folder that is removed when the running test ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'hvxdiff-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function scratchFile(name, content) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content);
  return path;
}
