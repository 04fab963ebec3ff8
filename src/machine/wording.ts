/** Escapes what could move a terminal's cursor or break a message's line. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Someone else's value, short and safe to show in a message. */
export function quote(value: unknown, limit = 60): string {
  if (typeof value === 'string') {
    return printable(JSON.stringify(value.length > limit ? `${value.slice(0, limit)}…` : value));
  }
  if (Array.isArray(value)) return 'a list';
  if (value === undefined) return 'nothing';
  return typeof value === 'object' && value !== null ? 'an object' : JSON.stringify(value);
}

export const counted = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? '' : 's'}`;

/** Insertions, deletions, replacements and swaps of neighbours. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const [above, row] = [rows[i - 1], (rows[i] = [i])];
    for (let j = 1; j <= b.length; j++) {
      const replaced = above[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1);
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      row[j] = Math.min(above[j] + 1, row[j - 1] + 1, swapped ? rows[i - 2][j - 2] + 1 : replaced);
    }
  }
  return rows[a.length][b.length];
}

/** The known name that `typed` most likely stands for, if any is close. */
export function closestName(typed: string, known: readonly string[]): string | undefined {
  if (typed.length > 40) return undefined;
  const lower = typed.toLowerCase();
  let best: string | undefined;
  let least = Math.max(1, Math.floor(typed.length / 3)) + 1;
  for (const name of known) {
    const other = name.toLowerCase();
    const begins = other.length > 2 && lower.length > 2 && lower.startsWith(other);
    const distance = Math.min(editDistance(lower, other), begins ? 2 : Infinity);
    if (distance < least) [best, least] = [name, distance];
  }
  return best;
}
