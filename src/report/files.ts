import { join } from 'node:path';
import { writeAtomically } from '../corpus/files.js';
import { saveRecord, stemOf, type RunRecord } from '../fuzz/campaign/record.js';
import { historyOf, keepPrevious, type Baseline } from './history.js';
import { htmlReport } from './html/page.js';
import { junitReport } from './junit.js';
import { markdownReport } from './markdown.js';
import { summarize } from './summary.js';

/** Writes the reports of a record that is in `folder`, at `stem`, and returns their paths. */
export function writeViews(
  folder: string,
  stem: string,
  record: RunRecord,
  baseline?: Baseline,
): string[] {
  const summary = summarize(record, folder);
  const history = historyOf(folder, record, baseline);
  const junit = junitReport(record, summary);
  const markdown = markdownReport(record, summary, history);
  const files = new Map([
    [`${stem}.html`, htmlReport(record, summary, history)],
    [`${stem}.xml`, junit],
    [`${stem}.md`, markdown],
  ]);
  // CI configurations need names that do not change with the options.
  if (record.command === 'gate')
    files.set(join(folder, 'junit.xml'), junit).set(join(folder, 'summary.md'), markdown);
  for (const [path, text] of files) writeAtomically(path, text);
  return [...files.keys()];
}

/** Writes the record of a run and its reports, and returns their paths. */
export function writeReports(folder: string, record: RunRecord): string[] {
  const stem = stemOf(folder, record);
  keepPrevious(folder, record);
  saveRecord(folder, record);
  return [`${stem}.json`, ...writeViews(folder, stem, record)];
}
