import { InputError } from '../isa/input-error.js';
import { closestName, quote } from '../machine/wording.js';
import type { Engine, EngineOptions } from './engine.js';

/** Each is loaded only when asked for, so that a short run pays for one. */
const BUILT_IN: Readonly<Record<string, (options: EngineOptions) => Promise<Engine>>> = {
  reference: async (options) => (await import('./reference.js')).openReference(options),
  fast: async (options) => (await import('./fast.js')).openFast(options),
  qemu: async (options) => (await import('./qemu/index.js')).openQemu(options),
};

export const BUILT_IN_ENGINES = Object.keys(BUILT_IN);
const EXEC = 'exec:';

export function checkEngineName(spec: string): string {
  if (spec.startsWith(EXEC) || BUILT_IN_ENGINES.includes(spec)) return spec;
  const guess = closestName(spec, BUILT_IN_ENGINES);
  const advice = guess
    ? `did you mean ${guess}?`
    : `use ${BUILT_IN_ENGINES.join(', ')} or "exec:COMMAND ARGS"`;
  throw new InputError(`${quote(spec)} is no engine; ${advice}`);
}

export async function openEngine(spec: string, options: EngineOptions = {}): Promise<Engine> {
  if (!checkEngineName(spec).startsWith(EXEC)) return BUILT_IN[spec](options);
  return (await import('./exec/index.js')).openExec(spec.slice(EXEC.length), options);
}

/** Opens engines, by their names, for as long as `use` runs. */
export async function withEngines<T>(
  specs: readonly string[],
  options: EngineOptions,
  use: (engines: ReadonlyMap<string, Engine>) => Promise<T>,
): Promise<T> {
  const engines = new Map<string, Engine>();
  try {
    for (const spec of specs) engines.set(spec, await openEngine(spec, options));
    return await use(engines);
  } finally {
    await Promise.all([...engines.values()].map((engine) => engine.close()));
  }
}

export function withEngine<T>(
  spec: string,
  options: EngineOptions,
  use: (engine: Engine) => Promise<T>,
): Promise<T> {
  return withEngines([spec], options, (engines) => use(engines.get(spec)!));
}
