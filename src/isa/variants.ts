/** Named readings of the architecture that differ from the manual's. Both engines offer each. */
export const VARIANTS = ['signed-vector-shifts'] as const;

/**
 * `signed-vector-shifts`: vasl, vasr and vlsr by a vector read a signed count, one bit wider than
 * the manual's, and shift the other way when it is negative.
 */
export type Variant = (typeof VARIANTS)[number];
