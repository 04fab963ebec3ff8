import type { Section } from './section.js';

/** What only the test programs written for outside simulators need. No case may hold these. */
export const DRIVER: readonly Section[] = [
  { family: 'system', unit: 'trap', rows: [['0101010000000000PP0iiiii000iii00', 'trap0(#u8)']] },
];
