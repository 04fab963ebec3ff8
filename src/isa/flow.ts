import type { Packet, Program } from './program.js';

export const fallsThrough = ({ instructions }: Packet): boolean =>
  !instructions.some(({ form }) => form.family === 'jump' && !form.guard);

/** Where a packet may go other than to the next. */
export interface Branch {
  readonly from: number;
  readonly to: number;
  readonly isLoop: boolean;
}

/** In the order of `from`. An `:endloop` goes to the target of the nearest `loop` above it. */
export function findBranches({ packets, addresses }: Program): Branch[] {
  const packetAt = new Map(packets.map((_, index) => [addresses[index], index]));
  const loopStarts = new Map<string, number | undefined>();
  const branches: Branch[] = [];
  packets.forEach(({ instructions, endloop0, endloop1 }, from) => {
    const add = (to: number | undefined, isLoop: boolean): void => {
      if (to !== undefined) branches.push({ from, to, isLoop });
    };
    if (endloop0) add(loopStarts.get('loop0'), true);
    if (endloop1) add(loopStarts.get('loop1'), true);
    for (const { form, i: offset } of instructions) {
      if (form.unit === 'jump') add(packetAt.get(addresses[from] + offset), false);
      if (form.unit === 'loop')
        loopStarts.set(form.mnemonic, packetAt.get(addresses[from] + offset));
    }
  });
  return branches;
}
