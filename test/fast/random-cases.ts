// Cases aimed at the executor's own machinery: few registers, overlapping addresses, and loops that
// run long enough to be unrolled. They may fault or never end; the reference must then do the same.
import { EXECUTABLE_FORMS, formOf } from '../../src/isa/forms.js';
import { makeInstruction, makePacket, makeProgram } from '../../src/isa/program.js';
import { CONTROL_FIELDS, M0, P0, Q0, V0 } from '../../src/isa/registers.js';
import { checkPacket } from '../../src/isa/rules.js';
import { arrange, padPacket } from '../../src/isa/slots.js';
import { Memory } from '../../src/machine/memory.js';
import { Registers } from '../../src/machine/registers.js';

const DATA_FORMS = EXECUTABLE_FORMS.filter((form) => form.group !== 'control');
const JUMPS = EXECUTABLE_FORMS.filter((form) => form.group === 'control' && form.unit !== 'loop');
const BY_FAMILY = [...new Set(DATA_FORMS.map((form) => form.family))].map((family) =>
  DATA_FORMS.filter((form) => form.family === family),
);
const CORNERS = [0, 1, -1, 2, 0x7f, 0x80, 0xff, 0x7fff, 0x8000, 0xffff, 0x4000, 0x7fff7fff];
const WORDS = [...CORNERS, 0x7fffffff, 0x80000000, 0x80000001, 0x80008000, 0x80808080, 0xffff8000];
const BASES = [8, 9, 10, 11];
/** Eight pages on either side of the place where addresses wrap. */
const PAGES = Array.from({ length: 16 }, (_, n) => (n - 8) & 0xfffff);

const someWord = (random) => (random.oneIn(3) ? random.int32() : random.pick(WORDS));

function fill(random, bytes) {
  const words = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4);
  for (let n = 0; n < words.length; n++) words[n] = someWord(random);
}

function someRegister(random, form, { field, file, count }) {
  if (file === 'C') return random.pick(CONTROL_FIELDS);
  if (file === 'R' && field === form.memory?.base) return random.pick(BASES);
  return random.below({ V: 6, R: 8, Q: 4, P: 4, M: 2 }[file]) & -count;
}

export function someInstruction(random, form) {
  const instruction = makeInstruction(form);
  for (const each of form.registers) instruction[each.field] = someRegister(random, form, each);
  for (const { field, bits, signed, scale, relative } of form.immediates) {
    const span = 2 ** (form.memory ? Math.min(bits.length, 3) : bits.length);
    if (!relative) instruction[field] = (random.below(span) - (signed ? span / 2 : 0)) << scale;
  }
  if (form.unit === 'jumpRegister') instruction.s = 31;
  return instruction;
}

/** A legal packet with the form that `first` draws and, if they fit, some other instructions. */
export function somePacket(random, first, { endloop0 = false, endloop1 = false } = {}) {
  for (;;) {
    const forms = [first()];
    if (forms[0].unit === 'histogram') forms.push(formOf('Vd.tmp=vmem(Rx++#s3)'));
    for (let extra = random.below(4); extra > 0; extra--) forms.push(someForm(random));
    const instructions = forms.map((form) => someInstruction(random, form));
    const arranged =
      instructions.length <= 4 && arrange(padPacket(instructions, endloop0, endloop1));
    const packet = arranged && makePacket(arranged, endloop0, endloop1);
    if (packet && checkPacket(packet).kind === 'legal') return packet;
  }
}

const someForm = (random) => random.pick(random.pick(BY_FAMILY));

/** Straight code around two nested hardware loops, with a few jumps to anywhere. */
export function someProgram(random) {
  const packets = [];
  const targets = new Map();
  const add = (count, marks) => {
    for (let n = 0; n < count; n++) {
      const draw = () => (!marks && random.oneIn(12) ? random.pick(JUMPS) : someForm(random));
      packets.push(somePacket(random, draw, marks));
    }
  };
  const startLoop = (level, most) => {
    const loop = makeInstruction(formOf(`loop${level}(#r7:2,#U10)`), { j: random.below(most) });
    targets.set(loop, packets.push(makePacket([loop])));
  };
  const nested = random.oneIn(2);
  const endTogether = nested && random.oneIn(2);
  add(random.below(3));
  if (nested) startLoop(1, 5);
  add(random.below(2));
  startLoop(0, 40);
  add(random.below(5));
  add(1, { endloop0: true, endloop1: endTogether });
  if (nested && !endTogether) add(1, { endloop1: true });
  add(random.below(2));

  const program = makeProgram(packets);
  packets.forEach(({ instructions }, pc) => {
    for (const instruction of instructions) {
      if (!instruction.form.immediates.some((each) => each.relative)) continue;
      const target = targets.get(instruction) ?? random.below(packets.length + 1);
      instruction.i = program.addresses[target] - program.addresses[pc];
    }
  });
  return program;
}

export function someRegisters(random, vectorBytes) {
  const registers = new Registers(vectorBytes);
  const { scalars } = registers;
  for (let n = 0; n < 8; n++)
    scalars[n] = random.oneIn(2) ? random.between(-130, 130) : someWord(random);
  for (const base of BASES)
    scalars[base] = random.between(-300, 300) & (random.oneIn(12) ? -1 : -8);
  for (let n = 0; n < 4; n++) scalars[P0 + n] = random.below(256);
  for (let n = 0; n < 2; n++) scalars[M0 + n] = 8 * random.between(-20, 20);
  for (let n = 0; n < 6; n++) fill(random, registers.view(V0 + n));
  for (let n = 0; n < 4; n++) {
    registers.view(Q0 + n).forEach((_, at, q) => (q[at] = -random.below(2)));
  }
  return registers;
}

export function someMemory(random) {
  const memory = new Memory();
  const spoiled = random.oneIn(5) ? random.between(6, 9) : -1;
  PAGES.forEach((page, n) => {
    const kind = n === spoiled ? random.pick(['read-only', 'device', undefined]) : 'normal';
    if (!kind) return;
    const bytes = memory.map(page, kind);
    if (n === 7 || n === 8) fill(random, bytes);
  });
  return memory;
}
