import { execa } from 'execa';
import { DEFAULT_TIMEOUT_MS, EngineError } from '../engine.js';

const SETTING = 'HVXDIFF_QEMU';
const NAMES = ['qemu-hexagon', 'qemu-hexagon-static'];
const HOW_TO_INSTALL =
  'Install it (Debian and Ubuntu: apt install qemu-user; it runs on Linux only), ' +
  `or set ${SETTING} to its path.`;

export interface QemuInstallation {
  readonly command: string;
  readonly version: string;
}

/** QEMU takes options from variables such as QEMU_STRACE, which would upset the driver. */
export function qemuEnvironment(): NodeJS.ProcessEnv {
  const kept = Object.entries(process.env).filter(([name]) => !name.startsWith('QEMU_'));
  return Object.fromEntries(kept);
}

/** Throws an `EngineError` that says how to install QEMU if there is none. */
export async function locateQemu(): Promise<QemuInstallation> {
  const chosen = process.env[SETTING];
  for (const command of chosen ? [chosen] : NAMES) {
    const result = await execa(command, ['--version'], {
      env: qemuEnvironment(),
      extendEnv: false,
      stdin: 'ignore',
      reject: false,
      maxBuffer: 1 << 16,
      timeout: DEFAULT_TIMEOUT_MS,
      killSignal: 'SIGKILL',
    });
    if (result.code === 'ENOENT') continue;
    const version = /^qemu-hexagon\S* version (\d+(?:\.\d+)*)/.exec(result.stdout ?? '')?.[1];
    if (version) return { command, version };
    const why = result.code ? `cannot be run (${result.code})` : 'does not say it is qemu-hexagon';
    throw new EngineError(`${command} ${why}. ${HOW_TO_INSTALL}`);
  }
  const missing = chosen ? `${SETTING} names ${chosen}, which` : NAMES[0];
  throw new EngineError(`${missing} was not found. ${HOW_TO_INSTALL}`);
}
