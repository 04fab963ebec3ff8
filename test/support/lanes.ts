export const range = (length) => Array.from({ length }, (_, n) => n);

/** A register as a case file spells it, from its lanes. */
export function fromLanes(lanes, bits) {
  const value = lanes.reduceRight(
    (high, lane) => (high << BigInt(bits)) | BigInt.asUintN(bits, BigInt(lane)),
    0n,
  );
  return `0x${value.toString(16)}`;
}

export const lanesOf = (hex, bits, count) =>
  range(count).map((n) => Number(BigInt.asUintN(bits, BigInt(hex) >> BigInt(n * bits))));
