// 3x3 binomial blur of an 8-bit image, with 128-byte vectors.
//
//   void blur(const uint8_t *src, uint8_t *dst, int stride, int width, int rows);
//
// dst[y][x] is the rounded mean of src[y..y+2][x..x+2] under the weights 1 2 1, 2 4 2, 1 2 1.
// Pointers, stride and width are multiples of 128. A row of src is read one vector past width.
//
// The example is a bright 4x2 block on black.
// hvxdiff: vectorBytes = 128
// hvxdiff: r0 = 0x10000000
// hvxdiff: r1 = 0x20000000
// hvxdiff: r2 = 384
// hvxdiff: r3 = 256
// hvxdiff: r4 = 6
// hvxdiff: map 0x10000000 4096
// hvxdiff: map 0x20000000 4096
// hvxdiff: mem[0x10000300] = 00000000ffffffff00000000
// hvxdiff: mem[0x10000480] = 00000000ffffffff00000000

    .text
    .globl blur
    .type blur, @function
    .p2align 4
blur:
    { r3 = lsr(r3, #7)                  // vectors in a row
      r6 = ##0x02020202                 // the middle row counts twice
      r7 = #4 }                         // the weights add up to 1 << 4
    { loop1(.Lrow, r4) }

.Lrow:
    { r8 = r0                           // the three source rows
      r9 = add(r0, r2)
      r10 = addasl(r0, r2, #1)
      r11 = r1 }
    // Column sums are halfwords: even columns in the low register of a pair, odd in the high.
    { v0 = vmem(r8++#1)
      r0 = add(r0, r2)
      r1 = add(r1, r2) }
    { v1.tmp = vmem(r10++#1)
      v5:4.h = vadd(v0.ub, v1.ub) }
    { v2.tmp = vmem(r9++#1)
      v5:4.h += vmpy(v2.ub, r6.b) }
    { loop0(.Lvector, r3) }

.Lvector:
    { v0 = vmem(r8++#1) }               // v7:6 = the sums of the next 128 columns
    { v1.tmp = vmem(r10++#1)
      v7:6.h = vadd(v0.ub, v1.ub) }
    { v2.tmp = vmem(r9++#1)
      v7:6.h += vmpy(v2.ub, r6.b) }
    { v8 = valign(v6, v4, #2)           // two columns to the right
      v10.h = vadd(v4.h, v5.h) }
    { v9 = valign(v7, v5, #2)
      v11.h = vadd(v5.h, v8.h) }
    { v12.h = vadd(v8.h, v9.h)          // a + 2b + c is (a + b) + (b + c)
      v10.h = vadd(v10.h, v11.h) }
    { v11.h = vadd(v11.h, v12.h)
      v5:4 = vcombine(v7, v6) }
    { v13.ub = vasr(v11.h, v10.h, r7):rnd:sat
      vmem(r11++#1) = v13.new }:endloop0
    { nop }:endloop1

    { jumpr lr }
