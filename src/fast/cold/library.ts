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
import { compileFunction, wasm, type WasmFunction, type WasmMemory } from '../wasm/module.js';
import { MemoryOrder, Port } from '../wasm/port.js';
import { CONTROL } from '../wasm/writer.js';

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

/** `(...parameters, index)`: calls the kernel at that index of the table. */
function trampoline(): Uint8Array {
  const pushAll = times(PARAMETERS + 1, (index) => [CONTROL.get, index]).flat();
  return Uint8Array.from([0, ...pushAll, CONTROL.callIndirect, 0, 0, CONTROL.end]);
}

export class KernelLibrary {
  /** Every kernel is called through this, as V8 is far quicker at a call with only one target. */
  readonly call: WasmFunction;
  private readonly table = new wasm.Table({ element: 'anyfunc', initial: FORMS.length });
  private readonly byForm = new Int16Array(FORMS.length).fill(-1);
  private readonly byName = new Map<string, number>();
  private readonly copy: number;

  constructor(
    private readonly memory: WasmMemory,
    private readonly vectorBytes: VectorBytes,
    private readonly signedShifts: boolean,
  ) {
    const callees = { table: this.table, parameters: PARAMETERS };
    this.call = compileFunction(PARAMETERS + 1, trampoline(), memory, callees);
    this.copy = this.indexOf(formOf('Vd=Vu'));
  }

  indexOf(form: Form): number {
    if (this.byForm[form.index] < 0) this.byForm[form.index] = this.find(planOf(form));
    return this.byForm[form.index];
  }

  moveVector(to: number, from: number): void {
    this.call(to, 0, from, 0, 0, 0, this.copy);
  }

  private find(plan: Plan): number {
    let index = this.byName.get(plan.name);
    if (index === undefined) {
      const body = build(plan, this.vectorBytes, this.signedShifts);
      index = this.byName.size;
      this.table.set(index, compileFunction(PARAMETERS, body, this.memory));
      this.byName.set(plan.name, index);
    }
    return index;
  }
}
