// Matrix product of 16-bit integers into 32-bit sums that saturate, with 128-byte vectors.
//
//   void matmul(const int16_t a[rows][depth], const int16_t b[depth][64], int32_t c[rows][64],
//               int rows, int depth);
//
// b and c are aligned to 128 bytes. rows and depth are at least 1.
//
// The example is [1 2 3; -4 5 -6] times a matrix whose first columns are [7 8; 9 10; 11 12].
// hvxdiff: vectorBytes = 128
// hvxdiff: r0 = 0x10000000
// hvxdiff: r1 = 0x10001000
// hvxdiff: r2 = 0x20000000
// hvxdiff: r3 = 2
// hvxdiff: r4 = 3
// hvxdiff: map 0x20000000 4096
// hvxdiff: mem[0x10000000] = 010002000300fcff0500faff
// hvxdiff: mem[0x10001000] = 07000800
// hvxdiff: mem[0x10001080] = 09000a00
// hvxdiff: mem[0x10001100] = 0b000c00

    .text
    .globl matmul
    .type matmul, @function
    .p2align 4
matmul:
    { loop1(.Lrow, r3)
      r7 = #-4 }                        // vshuff control: interleave words

.Lrow:
    { loop0(.Lterm, r4)
      v0 = #0
      v1 = #0
      r5 = r1 }

.Lterm:                                 // row i of c += a[i][k] * row k of b
    { r6 = memuh(r0++#2) }
    { r6 = combine(r6.l, r6.l) }        // even and odd columns take a half each
    { v2.tmp = vmem(r5++#1)
      v1:0.w += vmpy(v2.h, r6.h):sat }:endloop0

    // v0 has the even columns and v1 the odd ones.
    { v3:2 = vshuff(v1, v0, r7)
      vmem(r2++#1) = v2.new }
    { vmem(r2++#1) = v3 }:endloop1

    { jumpr lr }
