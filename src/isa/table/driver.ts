import type { Section } from './section.js';

/** What only the test programs written for outside simulators need. No case may hold these. */
export const DRIVER: readonly Section[] = [
  { family: 'system', unit: 'trap', rows: [['0101010000000000PP0iiiii000iii00', 'trap0(#u8)']] },
  {
    // Saves a register when none is free to hold an address. Unless extended, it is relative to GP.
    family: 'system',
    unit: 'scalarStore',
    rows: [['01001ii0100iiiiiPPitttttiiiiiiii', 'memw(#u16:2*)=Rt']],
  },
];
