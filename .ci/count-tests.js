// Adds up vitest's JSON results. A missing result, or a file that failed to load, is a failure.
import { existsSync, readFileSync } from 'node:fs';

const counts = { passed: 0, failed: 0, skipped: 0 };
for (const file of process.argv.slice(2)) {
  const run = existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : { success: false };
  counts.passed += run.numPassedTests ?? 0;
  counts.failed += run.numFailedTests || Number(!run.success);
  counts.skipped += run.numPendingTests ?? 0;
}
const { passed, failed, skipped } = counts;
console.log(`${passed} passed, ${failed} failed${skipped > 0 ? `, ${skipped} skipped` : ''}`);
process.exitCode = failed > 0 || passed === 0 ? 1 : 0;
