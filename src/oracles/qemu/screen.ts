import { runFast } from '../../fast/index.js';
import type { Case, Fault } from '../../machine/case.js';
import { pageAddress } from '../../machine/memory.js';
import { formatNumber } from '../../machine/values.js';
import { runReference } from '../../reference/index.js';
import { isStraight, someInstruction } from './branches.js';
import { codeGranules, dataGranules, granuleOf, PROTECTION } from './guest.js';
import { DRIVER_CODE, DRIVER_END } from './layout.js';
import type { PlacedCase, Refusal } from './place.js';
import { ADDRESS_LIMIT } from './script.js';

/** Longer runs are screened by `fast`, lest the screen take longer than QEMU. */
const REFERENCE_PACKETS = 2000;

function isOccupied(placed: PlacedCase, address: number, imageEnd: number): boolean {
  if (address >= DRIVER_CODE && address < imageEnd) return true;
  return codeGranules(placed).includes(granuleOf(address));
}

function predictFault(testCase: Case): Fault | undefined {
  const [{ program }] = testCase.threads;
  if (isStraight(program) && !someInstruction(program, ({ form }) => !!form.memory)) return;
  const run = runReference(testCase, { maxPackets: REFERENCE_PACKETS });
  return run.stopped === 'limit' ? runFast(testCase).fault : run.fault;
}

/** Refuses a case whose pages lie on the driver, which ends at `imageEnd`, or on its own code. */
export function screenPages(placed: PlacedCase, imageEnd = DRIVER_END): Refusal | undefined {
  for (const number of placed.testCase.initial.memory.pages.keys()) {
    const address = pageAddress(number);
    if (address >= ADDRESS_LIMIT) return `QEMU cannot map the page at ${formatNumber(address)}`;
    if (isOccupied(placed, address, imageEnd)) {
      return `the page at ${formatNumber(address)} is taken by the driver or the code`;
    }
  }
  return undefined;
}

/** Whether QEMU allows what the case forbids, because of the other pages of the granule. */
function isMasked({ initial }: Case, kind: Fault['kind'], address: number): boolean {
  const protection = dataGranules(initial.memory).get(granuleOf(address));
  return kind === 'unmapped' ? protection !== undefined : protection === PROTECTION.write;
}

/**
 * Refuses a case whose fault QEMU could not see: at the driver, at its own code, or beside one of
 * its pages. Our engines are asked only where the case faults, and nothing of their answer goes
 * into QEMU's.
 */
export function screenAccesses(placed: PlacedCase, imageEnd = DRIVER_END): Refusal | undefined {
  if (placed.testCase.undefinedBy) return undefined;
  const fault = predictFault(placed.testCase);
  if (fault?.address === undefined) return undefined;
  const { kind, address } = fault;
  if (kind === 'fetch') return 'a loop goes back to an address that starts no packet';
  if (isOccupied(placed, address, imageEnd)) {
    return `it touches ${formatNumber(address)}, which is taken by the driver or the code`;
  }
  if (kind === 'misaligned' || !isMasked(placed.testCase, kind, address)) return undefined;
  return 'it faults in the same 64 KiB as a page that it may use, and QEMU has 64 KiB pages';
}
