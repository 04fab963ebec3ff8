import { parentPort, workerData } from 'node:worker_threads';
import { InputError } from '../../isa/input-error.js';
import { EngineError } from '../../oracles/engine.js';
import type { FromWorker, ToWorker } from './messages.js';
import type { Settings } from './settings.js';
import { openLocalStation } from './station.js';

// The entry point of a worker thread: a local station behind a message port.

const port = parentPort!;
const send = (message: FromWorker): void => port.postMessage(message);
let closing = false;

/** Any other error ends the thread, and the campaign starts another. */
function refuse(error: unknown): void {
  if (closing) return;
  if (!(error instanceof InputError || error instanceof EngineError)) throw error;
  send({ kind: 'refused', error: error.name, message: error.message });
}

const opening = openLocalStation(workerData as Settings, (finding, obsolete) =>
  send({ kind: 'finding', finding, obsolete }),
);
opening.then(({ subjects }) => send({ kind: 'ready', subjects }), refuse);

async function serve(message: ToWorker): Promise<void> {
  if (message.kind === 'check') {
    const results = await (await opening).check(message.block);
    return send({ kind: 'checked', start: message.block.start, results });
  }
  closing = true;
  await opening.then((station) => station.close()).finally(() => process.exit());
}

port.on('message', (message: ToWorker) => void serve(message).catch(refuse));
