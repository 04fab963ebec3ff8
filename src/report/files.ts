import { saveRecord, stemOf, type RunRecord } from '../fuzz/campaign/record.js';

/** Writes the record of a run and its reports, and returns the reports' paths. */
export function writeReports(folder: string, record: RunRecord): string[] {
  saveRecord(folder, record);
  return [`${stemOf(folder, record)}.json`];
}
