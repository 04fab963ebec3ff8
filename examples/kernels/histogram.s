// Histogram of bytes, with 128-byte vectors.
//
//   void histogram(const uint8_t *src, uint16_t bins[256], void *scratch, int count);
//
// Pointers are aligned to 128 bytes, and scratch has 4096. count is a multiple of 128, from 128
// to 65408.
//
// The example counts the letters of "abracadabra", and the zeros after it.
// hvxdiff: vectorBytes = 128
// hvxdiff: r0 = 0x10000000
// hvxdiff: r1 = 0x20000000
// hvxdiff: r2 = 0x30000000
// hvxdiff: r3 = 256
// hvxdiff: map 0x20000000 512
// hvxdiff: map 0x30000000 4096
// hvxdiff: mem[0x10000000] = 6162726163616461627261

    .text
    .globl histogram
    .type histogram, @function
    .p2align 4
histogram:
    // vhist counts in all 32 registers.
    { r3 = lsr(r3, #7); r4 = r2 }
    { v0 = #0; v1 = #0; v2 = #0; v3 = #0 }
    { v4 = #0; v5 = #0; v6 = #0; v7 = #0 }
    { v8 = #0; v9 = #0; v10 = #0; v11 = #0 }
    { v12 = #0; v13 = #0; v14 = #0; v15 = #0 }
    { v16 = #0; v17 = #0; v18 = #0; v19 = #0 }
    { v20 = #0; v21 = #0; v22 = #0; v23 = #0 }
    { v24 = #0; v25 = #0; v26 = #0; v27 = #0 }
    { v28 = #0; v29 = #0; v30 = #0; v31 = #0 }
    { loop0(.Lcount, r3) }

.Lcount:
    { v0.tmp = vmem(r0++#1)
      vhist }:endloop0

    // Registers cannot be indexed, so the counters go through memory.
    { vmem(r4++#1) = v0 } { vmem(r4++#1) = v1 }
    { vmem(r4++#1) = v2 } { vmem(r4++#1) = v3 }
    { vmem(r4++#1) = v4 } { vmem(r4++#1) = v5 }
    { vmem(r4++#1) = v6 } { vmem(r4++#1) = v7 }
    { vmem(r4++#1) = v8 } { vmem(r4++#1) = v9 }
    { vmem(r4++#1) = v10 } { vmem(r4++#1) = v11 }
    { vmem(r4++#1) = v12 } { vmem(r4++#1) = v13 }
    { vmem(r4++#1) = v14 } { vmem(r4++#1) = v15 }
    { vmem(r4++#1) = v16 } { vmem(r4++#1) = v17 }
    { vmem(r4++#1) = v18 } { vmem(r4++#1) = v19 }
    { vmem(r4++#1) = v20 } { vmem(r4++#1) = v21 }
    { vmem(r4++#1) = v22 } { vmem(r4++#1) = v23 }
    { vmem(r4++#1) = v24 } { vmem(r4++#1) = v25 }
    { vmem(r4++#1) = v26 } { vmem(r4++#1) = v27 }
    { vmem(r4++#1) = v28 } { vmem(r4++#1) = v29 }
    { vmem(r4++#1) = v30 } { vmem(r4++#1) = v31 }
    { loop0(.Lfold, #32)
      r5 = #64
      r7:6 = combine(#16, #32) }

.Lfold:                                 // a register is eight partial counts of the same eight bins
    { v0.cur = vmem(r2++#1)
      v1 = vror(v0, r5) }
    { v0.h = vadd(v0.h, v1.h)
      q0 = vsetq(r1) }                  // the bins that are done, within this vector of output
    { v1 = vror(v0, r6) }
    { v0.h = vadd(v0.h, v1.h) }
    { v1 = vror(v0, r7) }
    { v0.h = vadd(v0.h, v1.h) }         // now every 16 bytes hold the eight totals
    { if (!q0) vmem(r1+#0) = v0         // vmem drops the low bits of the address
      r1 = add(r1, #16) }:endloop0

    { jumpr lr }
