/** An illegal packet is one that assemblers refuse; an undefined one has no agreed result. */
export interface Violation {
  readonly kind: 'illegal' | 'undefined';
  /** A stable name, listed in docs/instruction-set.md. */
  readonly rule: string;
  readonly reason: string;
}

export type Verdict = { readonly kind: 'legal' } | Violation;

export const illegal = (rule: string, reason: string): Violation => ({
  kind: 'illegal',
  rule,
  reason,
});

export const undefinedResult = (rule: string, reason: string): Violation => ({
  kind: 'undefined',
  rule,
  reason,
});

export const describeViolation = ({ kind, rule, reason }: Violation): string =>
  `${kind} packet (${rule}): ${reason}`;
