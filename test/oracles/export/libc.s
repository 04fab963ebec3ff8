// All the C library that an exported main may count on, for Linux.
    .text
    .globl _start
_start:
    { r16 = #116; r27 = #127 }
    { call main }
    // Exits with 99 unless main kept these callee-saved registers.
    { p0 = cmp.eq(r16, #116); p1 = cmp.eq(r27, #127) }
    { if (!p0) r0 = #99 }
    { if (!p1) r0 = #99 }
    { r6 = #93 }
    { trap0(#1) }

// As awkward as the ABI allows: it uses the stack, writes only a part, and spoils registers.
    .globl write
write:
    { allocframe(#8) }
    { r3 = #200; r6 = #64 }
    { r2 = minu(r2, r3) }
    { trap0(#1) }
    { r1 = #-1; r3:2 = combine(#-1, #-1); r5:4 = combine(#-1, #-1); r7:6 = combine(#-1, #-1) }
    { r9:8 = combine(#-1, #-1); r11:10 = combine(#-1, #-1); r13:12 = combine(#-1, #-1) }
    { r15:14 = combine(#-1, #-1); r28 = #-1; v0 = vsplat(r1) }
    { p3:0 = r1 }
    { m0 = r1 }
    { lc0 = r1 }
    { dealloc_return }
