/** Turns a graph into the body of a WebAssembly function. */
import { OP, SIMD, type Effect, type Node, type Word } from './graph.js';
import { ByteWriter, CONTROL, I32, V128 } from './writer.js';

interface Routine {
  readonly parameters: number;
  /** Runs once, before the body. */
  readonly setup?: readonly Effect[];
  readonly body: readonly Effect[];
  /** The body runs again while this is not zero. */
  readonly repeat?: Word;
  readonly result: Word;
  /** The result if an `exitIf` of the body fires. */
  readonly failure?: number;
}

const SIMD_PREFIX = 0xfd;

let pass = 0;
const code = new ByteWriter();

class Emitter {
  /** The type of each local after the parameters. Locals are reused: each costs V8 a stack slot. */
  readonly locals: number[] = [];
  private readonly freeWords: number[] = [];
  private readonly freeChunks: number[] = [];

  constructor(private readonly parameters: number) {}

  /** Starts a stretch of code that computes these roots and shares no value with an earlier one. */
  begin(roots: readonly Node[]): void {
    pass++;
    for (const root of roots) this.count(root);
  }

  private count(node: Node): void {
    if (node.pass === pass) {
      node.uses++;
      return;
    }
    node.pass = pass;
    node.uses = 1;
    node.local = -1;
    node.emitted = false;
    const { inputs, after } = node;
    for (let n = 0; n < after.length; n++) if (after[n].type === 'effect') this.count(after[n]);
    for (let n = 0; n < inputs.length; n++) this.count(inputs[n]);
  }

  /** Makes sure that an effect has happened, or that a load which is needed has been made. */
  settle(node: Node): void {
    if (node.pass !== pass || node.emitted) return;
    this.compute(node);
    if (node.type !== 'effect') this.keep(node, CONTROL.set);
  }

  /** Leaves a value on the stack. */
  push(node: Node): void {
    if (node.op === OP.word) return code.byte(OP.word).signed(node.immediate);
    if (node.op === OP.parameter) return code.byte(CONTROL.get).unsigned(node.immediate);
    if (node.emitted) {
      code.byte(CONTROL.get).unsigned(node.local);
      if (--node.uses === 0) this.free(node).push(node.local);
      return;
    }
    this.compute(node);
    if (--node.uses > 0) this.keep(node, CONTROL.tee);
  }

  private free(node: Node): number[] {
    return node.type === 'i32' ? this.freeWords : this.freeChunks;
  }

  private keep(node: Node, op: number): void {
    node.local =
      this.free(node).pop() ??
      this.parameters + this.locals.push(node.type === 'i32' ? I32 : V128) - 1;
    code.byte(op).unsigned(node.local);
  }

  private compute(node: Node): void {
    const { inputs, after } = node;
    // Earlier stores go first, and loads as late as they can, to keep few values alive at once.
    for (let n = 0; n < after.length; n++) if (after[n].type === 'effect') this.settle(after[n]);
    for (let n = 0; n < inputs.length; n++) this.push(inputs[n]);
    for (let n = 0; n < after.length; n++) this.settle(after[n]);
    node.emitted = true;
    writeInstruction(node);
  }
}

function writeInstruction({ op, immediate, bytes }: Node): void {
  if (op < SIMD) code.byte(op);
  else code.byte(SIMD_PREFIX).unsigned(op - SIMD);

  if ((op >= OP.loadWord && op <= OP.storeHalf) || op === OP.loadChunk || op === OP.storeChunk) {
    code.byte(0).unsigned(immediate);
  } else if (op === OP.chunk || op === OP.shuffle) code.bytes(bytes);
  else if (op === OP.replaceWord) code.byte(immediate);
  else if (op === OP.exitIf) code.byte(1);
}

/** The declarations of the locals, then the code. */
export function emitRoutine(routine: Routine): Uint8Array {
  const { setup = [], body, repeat, result, failure = 0 } = routine;
  const emitter = new Emitter(routine.parameters);
  code.clear();
  emitter.begin(setup);
  for (const effect of setup) emitter.settle(effect);

  code.bytes([CONTROL.block, CONTROL.empty, repeat ? CONTROL.loop : CONTROL.block, CONTROL.empty]);
  emitter.begin(repeat ? [...body, repeat, result] : [...body, result]);
  for (const effect of body) emitter.settle(effect);
  if (repeat) {
    emitter.push(repeat);
    code.bytes([CONTROL.branchIf, 0]);
  }
  emitter.push(result);
  code.bytes([CONTROL.return, CONTROL.end, CONTROL.end, OP.word]).signed(failure);
  code.byte(CONTROL.end);

  const whole = new ByteWriter();
  whole.unsigned(emitter.locals.length);
  for (const type of emitter.locals) whole.byte(1).byte(type);
  return Buffer.concat([whole.written(), code.written()]);
}
