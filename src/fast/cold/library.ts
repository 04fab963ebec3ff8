/** Kernels as functions that take the addresses of their operands. Each is built on first use. */
import type { Form } from '../../isa/form.js';
import { FORMS, formOf } from '../../isa/forms.js';
import type { VectorBytes } from '../../isa/registers.js';
import type { Vector } from '../kernels/kernel.js';
import { planOf, type Plan } from '../plan.js';
import { CHUNK_BYTES, times } from '../wasm/chunks.js';
import { emitRoutine } from '../wasm/emit.js';
import {
  loadChunk,
  loadWord,
  parameter,
  startGraph,
  store,
  word,
  type Word,
} from '../wasm/graph.js';
import { compileFunction, type WasmFunction, type WasmMemory } from '../wasm/module.js';
import { MemoryOrder, Port } from '../wasm/port.js';

/** Where the results go, the address of the port, and up to four inputs. */
const [RESULTS, PORT, FIRST_INPUT, PARAMETERS] = [0, 1, 2, 6];

function build(plan: Plan, vectorBytes: VectorBytes, signedShifts: boolean): Uint8Array {
  startGraph();
  const chunks = vectorBytes / CHUNK_BYTES;
  const vectors: Vector[] = [];
  const words: Word[] = [];
  plan.inputs.forEach(({ source, vector, count }, n) => {
    const input = parameter(FIRST_INPUT + n);
    for (let half = 0; half < count; half++) {
      if (vector)
        vectors.push(times(chunks, (k) => loadChunk(input, half * vectorBytes + CHUNK_BYTES * k)));
      else
        words.push(
          source === 'immediate' || source === 'target' ? input : loadWord(input, 4 * half),
        );
    }
  });
  // Within one instruction no two chunks overlap, so even an unaligned access counts as aligned.
  const order = new MemoryOrder(chunks);
  const port = new Port(order, parameter(PORT), true);
  const results = plan.kernel({
    vectorBytes,
    signedShifts,
    vectors,
    words,
    port,
    control: (value) => value,
  });
  const stores = results.map((value, n) =>
    store(parameter(RESULTS), n * (value.type === 'v128' ? CHUNK_BYTES : 4), value),
  );
  const effects = times(chunks, (chunk) => order.lastStore(chunk)).filter(
    (each) => each !== undefined,
  );
  return emitRoutine({ parameters: PARAMETERS, body: [...stores, ...effects], result: word(0) });
}

export class KernelLibrary {
  private readonly byForm: (WasmFunction | undefined)[] = FORMS.map(() => undefined);
  private readonly byName = new Map<string, WasmFunction>();
  /** `move(to, 0, from)` copies a vector. */
  readonly move: WasmFunction;

  constructor(
    private readonly memory: WasmMemory,
    private readonly vectorBytes: VectorBytes,
    private readonly signedShifts: boolean,
  ) {
    this.move = this.get(formOf('Vd=Vu'));
  }

  get(form: Form): WasmFunction {
    return (this.byForm[form.index] ??= this.find(planOf(form)));
  }

  private find(plan: Plan): WasmFunction {
    let compiled = this.byName.get(plan.name);
    if (!compiled) {
      const body = build(plan, this.vectorBytes, this.signedShifts);
      compiled = compileFunction(PARAMETERS, body, this.memory);
      this.byName.set(plan.name, compiled);
    }
    return compiled;
  }
}
