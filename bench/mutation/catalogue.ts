import type { Fault } from './fault.js';
import { arithmeticFaults } from './faults/arithmetic.js';
import { equivalenceOf } from './faults/equivalent.js';
import { memoryFaults } from './faults/memory.js';
import { operandFaults } from './faults/operands.js';
import { packetFaults } from './faults/packets.js';
import { predicateFaults } from './faults/predicates.js';
import { scalarFaults } from './faults/scalar.js';
import { valueFaults } from './faults/values.js';

const MADE: readonly Fault[] = [
  arithmeticFaults,
  valueFaults,
  operandFaults,
  memoryFaults,
  predicateFaults,
  packetFaults,
  scalarFaults,
].flatMap((make) => make());

/** What the rules make that can change no result. */
export const EQUIVALENT: readonly Fault[] = MADE.filter(equivalenceOf);
export const FAULTS: readonly Fault[] = MADE.filter((fault) => !equivalenceOf(fault));

/** A simulator with no features cannot show it. */
export const needsFeatures = ({ forms }: Fault): boolean =>
  forms.some(({ group }) => group !== 'hvx');

export function faultNamed(name: string): Fault {
  const fault = FAULTS.find((each) => each.name === name);
  if (!fault) throw new Error(`no fault is named "${name}"`);
  return fault;
}
