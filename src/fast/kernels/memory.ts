/** What loads and stores move, and vhist. Addresses and permissions are the tiers' business. */
import { and, byteOf, halfOf, or } from '../wasm/chunks.js';
import { OP } from '../wasm/graph.js';
import { B, H, UB, UH } from '../wasm/lanes.js';
import type { Kernel, Kernels, Operands, Vector } from './kernel.js';

const effect =
  (perform: (operands: Operands) => void): Kernel =>
  (operands) => {
    perform(operands);
    return [];
  };

const loadVector: Kernel = ({ port }) => port.loadVector();
const storeVector = effect(({ port, vectors: [vs] }) => port.storeVector(vs));
const storeEnabled = (sense: boolean): Kernel =>
  effect(({ port, vectors: [q, vs] }) => port.storeVector(vs, { q, sense }));

const loadScalar =
  (op: number): Kernel =>
  ({ port }) => [port.loadScalar(op)];
const storeScalar = (op: number): Kernel =>
  effect(({ port, words }) => words.forEach((rt, n) => port.storeScalar(op, rt, 4 * n)));

/** Where each byte's counter lies is worked out in SIMD; the counting itself cannot be. */
function histogram({ port, vectorBytes }: Operands, input: Vector, enables?: Vector): void {
  input.forEach((bytes, chunk) => {
    const amounts = enables && and(enables[chunk], B.splat(1));
    [UB.low(bytes), UB.high(bytes)].forEach((values, half) => {
      const register = H.shl(UH.shr(values, 3), Math.log2(vectorBytes));
      const offsets = or(register, H.shl(and(values, H.splat(7)), 1));
      for (let lane = 0; lane < 8; lane++) {
        port.addToHalf(
          halfOf(offsets, lane),
          chunk,
          amounts ? byteOf(amounts, 8 * half + lane) : 1,
        );
      }
    });
  });
}

export const MEMORY: Kernels = {
  'Vd=vmem': loadVector,
  'Vd=vmemu': loadVector,
  'vmem=Vs': storeVector,
  'vmemu=Vs': storeVector,
  'if (Qv4) vmem=Vs': storeEnabled(true),
  'if (!Qv4) vmem=Vs': storeEnabled(false),

  vhist: effect((operands) => histogram(operands, operands.vectors[0])),
  'vhist(Qv4)': effect((operands) => histogram(operands, operands.vectors[1], operands.vectors[0])),

  'Rd=memb': loadScalar(OP.loadSignedByte),
  'Rd=memub': loadScalar(OP.loadByte),
  'Rd=memh': loadScalar(OP.loadSignedHalf),
  'Rd=memuh': loadScalar(OP.loadHalf),
  'Rd=memw': loadScalar(OP.loadWord),
  'Rdd=memd': ({ port }) => [port.loadScalar(OP.loadWord), port.loadScalar(OP.loadWord, 4)],
  'memb=Rt': storeScalar(OP.storeByte),
  'memh=Rt': storeScalar(OP.storeHalf),
  'memw=Rt': storeScalar(OP.storeWord),
  'memd=Rtt': storeScalar(OP.storeWord),
};
