// Maps bytes through a table of 256, as a tone curve does, with 128-byte vectors.
//
//   void lookup(const uint8_t *src, uint8_t *dst, const uint8_t table[256], int count);
//
// Pointers are aligned to 128 bytes, and count is a multiple of 128.
//
// The example brightens a ramp with the curve 255 * sqrt(x / 255).
// hvxdiff: vectorBytes = 128
// hvxdiff: r0 = 0x10000000
// hvxdiff: r1 = 0x20000000
// hvxdiff: r2 = 0x10001000
// hvxdiff: r3 = 256
// hvxdiff: map 0x20000000 4096
// hvxdiff: mem[0x10000000] = 040c141c242c343c444c545c646c747c848c949ca4acb4bcc4ccd4dce4ecf4fc
// hvxdiff: mem[0x10001000] = 0010171c2024272a2d303235373a3c3e4042444647494b4d4e50515354565759
// hvxdiff: mem[0x10001020] = 5a5c5d5e60616264656667696a6b6c6d6f7071727374757677797a7b7c7d7e7f
// hvxdiff: mem[0x10001040] = 80818283848586878788898a8b8c8d8e8f9091919293949596979798999a9b9c
// hvxdiff: mem[0x10001060] = 9c9d9e9fa0a0a1a2a3a4a4a5a6a7a7a8a9aaaaabacadadaeafb0b0b1b2b3b3b4
// hvxdiff: mem[0x10001080] = b5b5b6b7b7b8b9bababbbcbcbdbebebfc0c0c1c2c2c3c4c4c5c6c6c7c7c8c9c9
// hvxdiff: mem[0x100010a0] = cacbcbcccccdcececfd0d0d1d1d2d3d3d4d4d5d6d6d7d7d8d9d9dadadbdcdcdd
// hvxdiff: mem[0x100010c0] = dddededfe0e0e1e1e2e2e3e4e4e5e5e6e6e7e7e8e9e9eaeaebebececededeeee
// hvxdiff: mem[0x100010e0] = eff0f0f1f1f2f2f3f3f4f4f5f5f6f6f7f7f8f8f9f9fafafbfbfcfcfdfdfefeff

    .text
    .globl lookup
    .type lookup, @function
    .p2align 4
lookup:
    { v0 = vmem(r2+#0)
      r10 = lsr(r3, #7)
      r9:8 = combine(r1, r0) }          // vlut32 can name only r0 to r7, and we need all eight
    { v1 = vmem(r2+#1)
      p0 = cmp.eq(r10, #0)
      if (p0.new) jumpr:nt lr }

    // vlut32 wants 64 entries in the even bytes of a register, and the next 64 in the odd ones.
    { v0.b = vshuff(v0.b)
      r1:0 = combine(#1, #0)
      r3:2 = combine(#3, #2) }
    { v1.b = vshuff(v1.b)
      r5:4 = combine(#5, #4)
      r7:6 = combine(#7, #6)
      loop0(.Lvector, r10) }

.Lvector:                               // each pass fills in the bytes whose top three bits match
    { v2.cur = vmem(r8++#1)
      v3.b = vlut32(v2.b, v0.b, r0) }
    { v3.b |= vlut32(v2.b, v0.b, r1) }
    { v3.b |= vlut32(v2.b, v0.b, r2) }
    { v3.b |= vlut32(v2.b, v0.b, r3) }
    { v3.b |= vlut32(v2.b, v1.b, r4) }
    { v3.b |= vlut32(v2.b, v1.b, r5) }
    { v3.b |= vlut32(v2.b, v1.b, r6) }
    { v3.b |= vlut32(v2.b, v1.b, r7)
      vmem(r9++#1) = v3.new }:endloop0

    { jumpr lr }
