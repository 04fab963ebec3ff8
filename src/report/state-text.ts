import type { ResultJson, StateJson } from '../machine/case-json.js';

/** A line for each register and each run of memory. */
export function stateLines(state: StateJson): string[] {
  return Object.entries(state).flatMap(([name, value]) => {
    if (typeof value === 'string') return `${name} = ${value}`;
    if (Array.isArray(value))
      return value.flatMap((thread, n) => stateLines(thread).map((line) => `t${n}.${line}`));
    return Object.entries(value ?? {}).map(([address, bytes]) => `${name}[${address}] = ${bytes}`);
  });
}

export function resultLines(result: ResultJson): string[] {
  const lines = [
    ...stateLines(result.final),
    ...(result.fault ? [`fault ${JSON.stringify(result.fault)}`] : []),
  ];
  return lines.length > 0 ? lines : ['(no change)'];
}
