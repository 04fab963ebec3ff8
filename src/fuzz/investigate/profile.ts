import { ELEMENT_BYTES, type RegisterOperand } from '../../isa/form.js';
import type { Case } from '../../machine/case.js';
import type { Symptom, WrongLane, WrongLanes } from './clues.js';
import { LANE_POSITIONS } from './conditions.js';
import { editState, instructionsOf } from './edit.js';
import { impostorsFor, notMimicked, type Impostor } from './impostor.js';
import type { Probe, Quarry } from './probe.js';
import { withNoise } from './redraw.js';
import { isLaneLocal, remapped, spreadOut, withPlainMasks } from './variations.js';

// How a wrong value depends on the data. One lane says little: any bug is now and then off by one,
// or wrong at a limit. What its neighbours in the space of inputs do says more.

const CERTAIN_VALUES = 'certain operand values';

/** The share of wrong lanes that a symptom must have, or an impostor explain, to be the bug's own. */
const MOST = 0.85;
const FEWEST_MIMICKED = 8;
/** More wrong lanes than this in a vector are not a matter of one value or one position. */
const FEW_LANES = 4;
const NOISY_TURNS = [0, 1, 2];

/** The bug's own symptom, or else what it needs. */
export type Profile =
  { readonly symptom: Symptom } | { readonly condition: string; readonly pin?: string };

const countOf = (wrong: readonly WrongLane[], symptom: Symptom): number =>
  wrong.filter((lane) => lane.symptom === symptom).length;

/** `all` are the wrong lanes on like data, and `far` those on noise. */
function profileFrom(all: readonly WrongLane[], far: readonly WrongLane[], pin?: string): Profile {
  // A change to a bit that the lane does not read only repeats it.
  const near = [...new Map(all.map((lane) => [`${lane.symptom} ${lane.actual}`, lane])).values()];
  const atLimit = near.filter((lane) => lane.atLimit).length;
  if (atLimit >= MOST * near.length) return { symptom: 'saturation' };
  if (pin) return { condition: CERTAIN_VALUES, pin };
  const isSlight =
    countOf(near, 'off by one') >= MOST * near.length &&
    countOf(far, 'off by one') >= countOf(far, 'wrong value');
  return { symptom: isSlight ? 'off by one' : 'wrong value' };
}

/** One register of an operand, with bit `first + n` flipped in its word n. */
interface Flips {
  readonly operand: RegisterOperand;
  readonly half: number;
  readonly first: number;
}

/** Copies the lane's word of every register into all words, and flips another bit in each. */
async function flipBits(
  probe: Probe,
  testCase: Case,
  quarry: Quarry,
  lane: number,
): Promise<{ near: WrongLane[]; pin?: string }> {
  const { vectorBytes } = testCase;
  const words = vectorBytes / 4;
  const start = (lane % vectorBytes) & ~3;
  const even = remapped(spreadOut(testCase) ?? testCase, vectorBytes, (at) => start + (at % 4));
  const [instruction] = instructionsOf(even);
  const sources = instruction.form.registers.filter(({ file, read }) => file === 'V' && read);
  const plans = sources.flatMap((operand) =>
    [0, 1]
      .slice(0, operand.count)
      .flatMap((half) =>
        [0, 16].slice(0, 32 / words).map((first): Flips => ({ operand, half, first })),
      ),
  );
  const attempts = plans.map(({ operand, half, first }) =>
    editState(even, ({ registers: [own] }) => {
      const bytes = own.v(instruction[operand.field] + half);
      for (let n = 0; n < words; n++) bytes[4 * n + ((first + n) >> 3)] ^= 1 << (n & 7);
    }),
  );
  const results = await probe.lanes(attempts, quarry);
  /** For each register of each source, how the lane is wrong once each of the 32 bits is flipped. */
  const byBit = plans.flatMap((_, n) =>
    Array.from({ length: words }, (__, word) => results[n]?.get(lane - start + 4 * word)),
  );
  const registers = sources.flatMap((operand) =>
    [0, 1].slice(0, operand.count).map((half) => ({ operand, half })),
  );
  // An element is pinned if the lane comes right whichever of its bits is flipped.
  const pinned = registers.flatMap(({ operand, half }, n) => {
    const width = ELEMENT_BYTES[operand.type ?? 'b'];
    const bytes = even.initial.registers[0].v(instruction[operand.field] + half);
    return [0, 1, 2, 3]
      .filter(
        (at) =>
          at % width === 0 &&
          !byBit.slice(32 * n + 8 * at, 32 * n + 8 * (at + width)).some(Boolean),
      )
      .map((at) => ({ name: operand.name, value: bytes.subarray(at, at + width).join() }));
  });
  // Several may be bound to each other and not to values, as when two lanes must be equal.
  const pin =
    pinned.length === 1
      ? `${pinned[0].name} ${pinned[0].value}`
      : [...new Set(pinned.map(({ name }) => name))].join();
  return { near: byBit.filter((wrong) => wrong !== undefined), pin };
}

/** Whether the same few lanes are wrong on any data, under the mask that lets all lanes through. */
async function staysPut(
  probe: Probe,
  noisy: Case,
  quarry: Quarry,
  wrong: WrongLanes,
): Promise<boolean> {
  const masked = withPlainMasks(noisy);
  const results = await probe.lanes(masked.length > 0 ? masked : [noisy], quarry);
  return results.some(
    (lanes) =>
      lanes && lanes.size <= FEW_LANES && [...wrong.keys()].some((lane) => lanes.has(lane)),
  );
}

/** For lanes of a one-instruction case that are wrong in one way. */
export async function profileOf(
  probe: Probe,
  testCase: Case,
  quarry: Quarry,
  wrong: WrongLanes,
): Promise<Profile> {
  const [instruction] = instructionsOf(testCase);
  const { group, memory, unit } = instruction.form;
  const isAstray = [...wrong.values()].every(({ astray }) => astray);
  if (group !== 'hvx' || unit === 'extract' || isAstray) return { symptom: quarry.symptom };
  const loose = { ...quarry, loose: true, lanes: undefined };
  const noisy = NOISY_TURNS.map((turn) => withNoise(testCase, turn));
  const results = await probe.lanes(noisy, loose);
  const far = results.flatMap((lanes) => [...(lanes?.values() ?? [])]);
  if (isLaneLocal(instruction)) {
    const [[lane, own]] = wrong;
    // A few lanes that are wrong on any data belong to a bug of position, and would blur the picture.
    const isStuck = (at: number): boolean =>
      results.every((lanes) => lanes?.has(at) && lanes.size <= FEW_LANES);
    const free = new Set(
      Array.from({ length: 2 * testCase.vectorBytes }, (_, at) => at).filter((at) => !isStuck(at)),
    );
    const { near, pin } = await flipBits(probe, testCase, { ...loose, lanes: free }, lane);
    return profileFrom([own, ...near], far, pin);
  }
  // Where lanes move about, all that can be tried is other data altogether.
  const near = results.flatMap((lanes) =>
    [...wrong.keys()].flatMap((lane) => lanes?.get(lane) ?? []),
  );
  const isSparse = far.length <= FEW_LANES * noisy.length;
  const persists = near.length > wrong.size;
  // How many bytes of an unaligned access go wrong follows from its address.
  if (isSparse && persists && !memory?.unaligned && (await staysPut(probe, noisy[0], loose, wrong)))
    return { condition: LANE_POSITIONS };
  return profileFrom([...wrong.values(), ...near], far, isSparse && !persists ? 'some' : undefined);
}

/** The impostors that account for nearly all wrong lanes, on the case's own data and on noise. */
export async function findImpostors(
  probe: Probe,
  testCase: Case,
  quarry: Quarry,
): Promise<Impostor[]> {
  const attempts = [testCase, ...NOISY_TURNS.map((turn) => withNoise(testCase, turn))];
  const results = await probe.lanes(attempts, { ...quarry, loose: true, lanes: undefined });
  const unexplained = (impostors: Impostor[]): number =>
    results.reduce(
      (sum, lanes, n) => sum + (lanes ? notMimicked(lanes, attempts[n], impostors).size : 0),
      0,
    );
  const total = unexplained([]);
  if (total < FEWEST_MIMICKED) return [];
  const [{ form }] = instructionsOf(testCase);
  return impostorsFor(form).filter((impostor) => unexplained([impostor]) <= (1 - MOST) * total);
}
