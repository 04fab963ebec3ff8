// Transposes a 32x32 matrix of 32-bit words, with 128-byte vectors.
//
//   void transpose(const int32_t src[32][32], int32_t dst[32][32], void *scratch);
//
// Pointers are aligned to 128 bytes, and scratch has 4096.
//
// Interleaving the top half with the bottom half rotates the ten bits of each element's index by
// one. Five such passes swap its row and column.
//
// The example has 1 2 3 4 in the first row and 5 6 7 8 in the second.
// hvxdiff: vectorBytes = 128
// hvxdiff: r0 = 0x10000000
// hvxdiff: r1 = 0x20000000
// hvxdiff: r2 = 0x30000000
// hvxdiff: map 0x20000000 4096
// hvxdiff: map 0x30000000 4096
// hvxdiff: mem[0x10000000] = 01000000020000000300000004000000
// hvxdiff: mem[0x10000080] = 05000000060000000700000008000000

    .text
    .globl transpose
    .type transpose, @function
    .p2align 4
transpose:
    { loop1(.Lpass, #5)
      r7 = #-4 }                        // vshuff control: interleave words

.Lpass:                                 // from r0 to r1
    { loop0(.Lrows, #16)
      r3 = add(r0, #16*128)
      r4 = r1 }

.Lrows:
    { v0 = vmem(r0++#1) }
    { v1.tmp = vmem(r3++#1)
      v3:2 = vshuff(v1, v0, r7)
      vmem(r4++#1) = v2.new }
    { vmem(r4++#1) = v3 }:endloop0

    // A packet reads before it writes, so this swaps the buffers. The fifth pass fills dst.
    { r0 = r1
      r1 = r2
      r2 = r1 }:endloop1

    { jumpr lr }
