import type { VectorBytes } from '../isa/registers.js';

/** One register seen as elements of each type, so that `Vu.h[i]` reads as it does in the manual. */
export class Vector {
  readonly b: Int8Array;
  readonly h: Int16Array;
  readonly uh: Uint16Array;
  readonly w: Int32Array;
  readonly uw: Uint32Array;

  constructor(readonly ub: Uint8Array) {
    const { buffer, byteOffset, length } = ub;
    this.b = new Int8Array(buffer, byteOffset, length);
    this.h = new Int16Array(buffer, byteOffset, length / 2);
    this.uh = new Uint16Array(buffer, byteOffset, length / 2);
    this.w = new Int32Array(buffer, byteOffset, length / 4);
    this.uw = new Uint32Array(buffer, byteOffset, length / 4);
  }

  static ofLength(bytes: number): Vector {
    return new Vector(new Uint8Array(bytes));
  }
}

/** The even register, then the odd one. */
export type Pair = [Vector, Vector];

/** A vector predicate has a byte for each bit: this, or zero. */
export const TRUE = 0xff;

/**
 * What one vector instruction reads, as the packet found it, and where it leaves its result.
 * Results never alias sources: a form that updates `Vx` in place reads `Vx` and writes `Vd`.
 */
export class Operands {
  Vu: Vector;
  Vv: Vector;
  Vx: Vector;
  Vy: Vector;
  Vs: Vector;
  readonly Vuu: Pair;
  readonly Vvv: Pair;
  readonly Vxx: Pair;
  Qs: Uint8Array;
  Qt: Uint8Array;
  Qu: Uint8Array;
  Qv: Uint8Array;
  Qx: Uint8Array;
  readonly Rt = Vector.ofLength(4);
  imm = 0;

  Vd: Vector;
  /** `Vd` and its odd partner. */
  readonly Vdd: Pair;
  readonly Qd: Uint8Array;

  constructor(readonly VBYTES: VectorBytes) {
    const none = Vector.ofLength(VBYTES);
    this.Vu = this.Vv = this.Vx = this.Vy = this.Vs = none;
    this.Vuu = [none, none];
    this.Vvv = [none, none];
    this.Vxx = [none, none];
    this.Qs = this.Qt = this.Qu = this.Qv = this.Qx = none.ub;
    this.Vd = Vector.ofLength(VBYTES);
    this.Vdd = [this.Vd, Vector.ofLength(VBYTES)];
    this.Qd = this.Vd.ub;
  }
}

export type Behaviour = (operands: Operands) => void;

/** By the syntax of the instruction table. */
export type Behaviours = Readonly<Record<string, Behaviour>>;
