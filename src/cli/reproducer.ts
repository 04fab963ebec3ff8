import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { writeAtomically } from '../corpus/files.js';
import { Judge } from '../fuzz/verdict.js';
import { caseToJson } from '../machine/case-json.js';
import type { Case } from '../machine/case.js';
import { exportCases } from '../oracles/export/index.js';
import { linesText } from '../report/terminal.js';
import { bugReportLines, type Triage } from '../report/triage.js';

const PROGRAMS = [
  {
    format: 'elf',
    name: 'reproducer.elf',
    about: 'a static Linux program that checks itself and exits 1 on the bug',
  },
  {
    format: 'asm',
    name: 'reproducer.s',
    about: "assembly with a main that needs only libc's write, and prints each write",
  },
] as const;

/** Writes a bug report and what it refers to, leaving out a program that cannot hold the case. */
export async function writeReproducer(
  folder: string,
  testCase: Case,
  triage: Triage,
  version: string,
): Promise<string[]> {
  mkdirSync(folder, { recursive: true });
  const files = [
    { name: 'case.json', about: 'the state and the expected result, for hvxdiff run' },
  ];
  const json = caseToJson(testCase, testCase.undefinedBy ? undefined : Judge.expect(testCase));
  writeAtomically(join(folder, files[0].name), `${JSON.stringify(json, null, 1)}\n`);
  for (const { format, name, about } of PROGRAMS) {
    const written = await exportCases(
      [{ stored: { testCase } }],
      [{ format, path: join(folder, name) }],
      () => undefined,
    );
    if (written > 0) files.push({ name, about });
  }
  const report = bugReportLines(
    triage,
    testCase,
    version,
    files.map(({ name, about }) => `${name}: ${about}`),
  );
  writeAtomically(join(folder, 'report.md'), linesText(report));
  return ['report.md', ...files.map(({ name }) => name)].map((name) => join(folder, name));
}
