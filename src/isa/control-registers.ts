/** The names of the control registers by the value of a `Cd` or `Cs` field, where they have one. */
const NAMES: readonly (string | undefined)[] = [
  ...['sa0', 'lc0', 'sa1', 'lc1', 'p3:0', undefined, 'm0', 'm1', 'usr', 'pc', 'ugp', 'gp'],
  ...['cs0', 'cs1', 'upcyclelo', 'upcyclehi', 'framelimit', 'framekey'],
];

export const controlName = (field: number): string => NAMES[field] ?? `c${field}`;

export function controlNamed(name: string): number | undefined {
  const field = NAMES.indexOf(name);
  return field < 0 ? undefined : field;
}
