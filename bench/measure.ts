/** Timing and formatting that the benchmarks share. */

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

export interface Timed<T> {
  readonly milliseconds: number;
  readonly result: T;
}

export async function timed<T>(work: () => T | Promise<T>): Promise<Timed<T>> {
  const start = performance.now();
  const result = await work();
  return { milliseconds: performance.now() - start, result };
}

/**
 * Runs the contenders in turn, several times over, so that a busy machine slows all alike.
 * Returns the median time of each, with its last result.
 */
export async function sideBySide<T>(
  contenders: readonly (() => T | Promise<T>)[],
  rounds: number,
): Promise<Timed<T>[]> {
  const runs = contenders.map((): Timed<T>[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, contender] of contenders.entries()) runs[index].push(await timed(contender));
  }
  return runs.map((own) => ({
    milliseconds: median(own.map((run) => run.milliseconds)),
    result: own[rounds - 1].result,
  }));
}

/** Three significant digits, or a whole number. */
export function figure(value: number): string {
  return value >= 99.95 ? Math.round(value).toLocaleString('en-US') : value.toPrecision(3);
}

/** The first column is text, and the others are aligned as numbers. */
export function markdownTable(
  heads: readonly string[],
  rows: readonly (readonly string[])[],
): string {
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  const rule = heads.map((_, column) => (column === 0 ? '---' : '---:'));
  return [heads, rule, ...rows].map(line).join('\n');
}
