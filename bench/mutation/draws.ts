import type { Finding } from '../../src/corpus/finding.js';
import { instructionsOf } from '../../src/fuzz/investigate/edit.js';
import { Random } from '../../src/fuzz/random.js';
import { parseCase } from '../../src/machine/case-parse.js';
import { FAULTS, needsFeatures } from './catalogue.js';
import { indexByForm } from './engine.js';
import type { Fault, Kind } from './fault.js';
import { kills } from './kills.js';

const FAULTS_PER_DRAW = 20;
const FAMILY_WIDE = 2;
const PAIRS = 3;
const PACKET_LOGIC: readonly Kind[] = ['forwarding', 'packet order', 'back to back'];

/** Every fourth draw is for a simulator with all features, and may hold scalar and loop faults. */
export const hasFeatures = (draw: number): boolean => draw % 4 === 0;

/**
 * Twenty faults: two family-wide, three of the packet logic, three pairs that share a form, and the
 * rest of any kind, each kind as likely as another.
 */
export function drawFaults(draw: number): Fault[] {
  const random = new Random(draw);
  const pool = FAULTS.filter((fault) => hasFeatures(draw) || !needsFeatures(fault));
  const ofKind = (kind: Kind): Fault => random.pick(pool.filter((fault) => fault.kind === kind));
  const byForm = [...indexByForm(pool.filter(({ forms }) => forms.length === 1)).values()];
  const crowded = byForm.filter((faults) => faults.length > 1);
  const drawn = new Set(PACKET_LOGIC.map(ofKind));
  for (let n = 0; n < FAMILY_WIDE; n++) drawn.add(ofKind('family-wide'));
  for (let n = 0; n < PAIRS; n++) {
    for (const fault of random.shuffled(random.pick(crowded)).slice(0, 2)) drawn.add(fault);
  }
  const kinds = [...new Set(pool.map(({ kind }) => kind))];
  while (drawn.size < FAULTS_PER_DRAW) drawn.add(ofKind(random.pick(kinds)));
  return [...drawn];
}

export interface Scored {
  readonly signature: string;
  readonly instructions: number;
  /** Those with which, alone, the minimized case fails. */
  readonly faults: readonly Fault[];
}

export function score(finding: Finding, faults: readonly Fault[]): Scored {
  const { testCase } = parseCase(finding);
  return {
    signature: finding.finding.signature,
    // A packet that ends a loop needs nops to carry its parse bits.
    instructions: instructionsOf(testCase).filter(({ form }) => form.syntax !== 'nop').length,
    faults: faults.filter((fault) => kills(testCase, fault)),
  };
}
