import type { Section } from './section.js';

/** Hardware loops and jumps. Encodings are those that llvm-mc emits. */
export const CONTROL: readonly Section[] = [
  {
    family: 'loop',
    unit: 'loop',
    rows: [
      ['01101001000jjjjjPP0iiiiijjjii0jj', 'loop0(#r7:2*,#U10)'],
      ['01100000000sssssPP0iiiii000ii000', 'loop0(#r7:2*,Rs)'],
      ['01101001001jjjjjPP0iiiiijjjii0jj', 'loop1(#r7:2*,#U10)'],
      ['01100000001sssssPP0iiiii000ii000', 'loop1(#r7:2*,Rs)'],
    ],
  },
  {
    family: 'jump',
    unit: 'jump',
    rows: [
      ['0101100iiiiiiiiiPPiiiiiiiiiiiii0', 'jump #r22:2*'],
      ['01011100ii0iiiiiPPi000uuiiiiiii0', 'if (Pu) jump:nt #r15:2*'],
      ['01011100ii0iiiiiPPi100uuiiiiiii0', 'if (Pu) jump:t #r15:2*'],
      ['01011100ii1iiiiiPPi000uuiiiiiii0', 'if (!Pu) jump:nt #r15:2*'],
      ['01011100ii1iiiiiPPi100uuiiiiiii0', 'if (!Pu) jump:t #r15:2*'],
      ['01011100ii0iiiiiPPi010uuiiiiiii0', 'if (Pu.new) jump:nt #r15:2*'],
      ['01011100ii0iiiiiPPi110uuiiiiiii0', 'if (Pu.new) jump:t #r15:2*'],
      ['01011100ii1iiiiiPPi010uuiiiiiii0', 'if (!Pu.new) jump:nt #r15:2*'],
      ['01011100ii1iiiiiPPi110uuiiiiiii0', 'if (!Pu.new) jump:t #r15:2*'],
    ],
  },
  {
    family: 'jump',
    unit: 'jumpRegister',
    rows: [
      ['01010010100sssssPP00000000000000', 'jumpr Rs'],
      ['01010011010sssssPP0000uu00000000', 'if (Pu) jumpr:nt Rs'],
      ['01010011010sssssPP0100uu00000000', 'if (Pu) jumpr:t Rs'],
      ['01010011011sssssPP0000uu00000000', 'if (!Pu) jumpr:nt Rs'],
      ['01010011011sssssPP0100uu00000000', 'if (!Pu) jumpr:t Rs'],
      ['01010011010sssssPP0010uu00000000', 'if (Pu.new) jumpr:nt Rs'],
      ['01010011010sssssPP0110uu00000000', 'if (Pu.new) jumpr:t Rs'],
      ['01010011011sssssPP0010uu00000000', 'if (!Pu.new) jumpr:nt Rs'],
      ['01010011011sssssPP0110uu00000000', 'if (!Pu.new) jumpr:t Rs'],
    ],
  },
];
