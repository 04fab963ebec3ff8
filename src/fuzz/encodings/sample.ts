/** One packet to put before both sides: words to decode, or text to assemble. */
export interface EncodingSample {
  readonly words?: string[];
  readonly asm?: string[];
}

export interface EncodingMismatch {
  /** Names the cause. Known divergences are listed by it. */
  readonly signature: string;
  readonly ours: string;
  readonly theirs: string;
}
