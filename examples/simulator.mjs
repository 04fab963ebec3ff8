#!/usr/bin/env node
// A five-instruction HVX simulator that speaks hvxdiff's exec protocol: see
// docs/connecting-a-simulator.md. With --bug, vadd:sat forgets to saturate downwards.
import { createInterface } from 'node:readline';

const hasBug = process.argv.includes('--bug');
const saturate = (x) => Math.max(-0x8000, Math.min(0x7fff, x));

// Each works on signed 16-bit lanes. The key is the word without its registers and parse bits.
const OPCODE_MASK = 0xffe020e0;
const OPERATIONS = new Map([
  [0x1fa000e0, (u, v) => u + v], // Vd.h=vadd(Vu.h,Vv.h)
  [0x1c400060, (u, v) => (hasBug ? Math.min(0x7fff, u + v) : saturate(u + v))], // vadd:sat
  [0x1c600040, (u, v) => saturate(u - v)], // Vd.h=vsub(Vu.h,Vv.h):sat
  [0x1c2000a0, (u, v) => u & v], // Vd=vand(Vu,Vv)
  [0x1c2000e0, (u, v) => u ^ v], // Vd=vxor(Vu,Vv)
]);

/** A register is one hex number with lane 0 at the right. */
function mapLanes(operation, u, v, vectorBytes) {
  let result = 0n;
  for (let bit = 0n; bit < vectorBytes * 8; bit += 16n) {
    const lane = (vector) => Number(BigInt.asIntN(16, vector >> bit));
    result |= BigInt(operation(lane(u), lane(v)) & 0xffff) << bit;
  }
  return result;
}

function run({ words, initial, vectorBytes }) {
  const final = {};
  const read = (n) => BigInt(final[`v${n}`] ?? initial[`v${n}`] ?? 0);
  let writes = {};
  for (const text of words) {
    const word = Number(text);
    const operation = OPERATIONS.get(word & OPCODE_MASK);
    if (!operation) return { unsupported: `${text} is not implemented` };
    const result = mapLanes(
      operation,
      read((word >> 8) & 31),
      read((word >> 16) & 31),
      vectorBytes,
    );
    writes[`v${word & 31}`] = `0x${result.toString(16)}`;
    // Parse bits 11 end a packet, and only then do its writes become visible.
    if (((word >> 14) & 3) === 3) {
      Object.assign(final, writes);
      writes = {};
    }
  }
  return { final };
}

const say = (message) => console.log(JSON.stringify(message));

say({ protocol: 1, name: 'example', version: '1.0', vectorBytes: [64, 128], features: [] });
for await (const line of createInterface({ input: process.stdin })) say(run(JSON.parse(line)));
