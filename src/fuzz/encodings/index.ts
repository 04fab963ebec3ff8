export { generateSample } from './generate.js';
export { judgeSamples } from './judge.js';
export { minimizeSample } from './minimize.js';
export type { EncodingMismatch, EncodingSample } from './sample.js';
