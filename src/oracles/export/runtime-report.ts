/** The part of an exported assembly file that prints the trace. */
import { Q0, REGISTER_COUNT, SCALAR_COUNT, V0 } from '../../isa/registers.js';
import { VECTOR_OFFSET } from '../../machine/registers.js';

const LONGEST_MEMORY_ROW = 128;
/** Between the last scalar register and V0. */
const GAP = VECTOR_OFFSET - 4 * SCALAR_COUNT;

const put = (text: string): string =>
  [...text].map((c) => `{ r1 = #${c.charCodeAt(0)} }\n  { memb(r17++#1) = r1 }`).join('\n  ');

const reportText = (vectorBytes: number): string => `
// A row for everything in which the arena differs from its shadow, which is brought up to date.
.Lreport:
  { r16 = #0; r18 = ##.Larena }
  { r19 = ##.Lshadow }
.Lnext_register:
  { p0 = cmp.gt(r16,#${V0 - 1}); r20 = #4; r2 = #0 }
  { if (p0) r20 = #${vectorBytes} }
  { r3 = r20 }
.Lcompare:
  { r0 = memw(r18++#4); r1 = memw(r19+#0) }
  { r1 = xor(r0,r1); memw(r19++#4) = r0; r3 = add(r3,#-4) }
  { r2 = or(r2,r1); p0 = cmp.gt(r3,#0) }
  { if (p0) jump .Lcompare }
  // The first register of a case's last packet always gets a row, so that every case has one.
  { r0 = memw(##.Lloan_list) }
  { r0 = memw(r0+#0); r1 = memw(##.Lpacket) }
  { p0 = cmp.eq(r0,##.Lend_case); p1 = cmp.eq(r16,#0) }
  { p0 = and(p0,p1); p2 = cmp.gt(r1,#-1) }
  { p0 = and(p0,p2); p1 = cmp.eq(r2,#0) }
  { p0 = or(p0,!p1) }
  { if (!p0) jump .Lregister_done }
  { call .Lstart_row }
  { r0 = ##.Lnames }
  { r0 = addasl(r0,r16,#2) }
  { call .Lput_text }
  ${put(',0x')}
  { r21 = r18 }
.Lnext_byte:
  { r21 = add(r21,#-1); r20 = add(r20,#-1); p0 = cmp.gt(r16,#${Q0 - 1}) }
  { r0 = memub(r21+#0); r2 = #7 }
  { if (!p0) jump .Lhave_byte }
  { r0 = and(r0,#1) }
.Lnext_bit:
  { r21 = add(r21,#-1); r20 = add(r20,#-1); r2 = add(r2,#-1) }
  { r1 = memub(r21+#0); p0 = cmp.gt(r2,#0) }
  { r1 = and(r1,#1) }
  { r0 = addasl(r1,r0,#1) }
  { if (p0) jump .Lnext_bit }
.Lhave_byte:
  { call .Lput_byte }
  { p0 = cmp.gt(r20,#0) }
  { if (p0) jump .Lnext_byte }
  { call .Lend_row }
.Lregister_done:
  { r16 = add(r16,#1) }
  { p0 = cmp.eq(r16,#${V0}); p1 = cmp.eq(r16,#${REGISTER_COUNT}) }
  { if (p0) r18 = add(r18,#${GAP}); if (p0) r19 = add(r19,#${GAP}) }
  { if (!p1) jump .Lnext_register }

  { r16 = memw(##.Lcase) }
  { r16 = memw(r16+#20) }
.Lnext_region:  // r20 bytes are left of a region that ends at r21
  { r20 = memw(r16++#4) }
  { p0 = cmp.eq(r20,#0) }
  { if (p0) jump .Lreported }
  { r21 = memw(r16++#4) }
  { r21 = add(r21,r20); r0 = memw(r16++#4) }
  { r18 = add(r0,##.Larena); r19 = add(r0,##.Lshadow) }
.Lscan:
  { p0 = cmp.eq(r20,#0); r0 = and(r20,#7); r4 = #1 }
  { if (p0) jump .Lnext_region; p1 = cmp.eq(r0,#0) }
  { if (!p1) jump .Lscan_byte }
  { r1:0 = memd(r18+#0); r3:2 = memd(r19+#0) }
  { p0 = cmp.eq(r1:0,r3:2) }
  { if (p0) r4 = #8; if (p0) jump .Lskip }
.Lscan_byte:
  { r0 = memub(r18+#0); r1 = memub(r19+#0) }
  { p0 = cmp.eq(r0,r1) }
  { if (!p0) jump .Lmemory_row }
.Lskip:
  { r18 = add(r18,r4); r19 = add(r19,r4); r20 = sub(r20,r4) }
  { jump .Lscan }
.Lmemory_row:
  { call .Lstart_row }
  { r0 = ##.Lmem }
  { call .Lput_text }
  { r22 = sub(r21,r20); r23 = #24 }
.Laddress_byte:
  { r0 = lsr(r22,r23); r23 = add(r23,#-8) }
  { call .Lput_byte }
  { p0 = cmp.gt(r23,#-1) }
  { if (p0) jump .Laddress_byte }
  ${put('],')}
  { r23 = #${LONGEST_MEMORY_ROW} }
.Lchanged_byte:
  { r0 = memub(r18++#1); r20 = add(r20,#-1); r23 = add(r23,#-1) }
  { memb(r19++#1) = r0 }
  { call .Lput_byte }
  { r0 = min(r20,r23) }
  { p0 = cmp.eq(r0,#0) }
  { if (p0) jump .Lrow_full }
  { r0 = memub(r18+#0); r1 = memub(r19+#0) }
  { p0 = cmp.eq(r0,r1) }
  { if (!p0) jump .Lchanged_byte }
.Lrow_full:
  { call .Lend_row }
  { jump .Lscan }`;

const PRINT_TEXT = `
// These append to the line at r17.
.Lstart_row:
  { r26 = r31; r17 = ##.Lline }
  { r0 = memw(##.Lcase) }
  { r0 = memw(r0+#0) }
  { call .Lput_text }
  ${put(',')}
  { r2 = memw(##.Lpacket) }
  { r0 = ##.Ldigits+11 }
.Ldigit:
  { r3 = ##${0xcccccccd | 0} }  // 2^35 / 10, rounded up
  { r3 = mpyu(r2,r3); r0 = add(r0,#-1) }
  { r3 = lsr(r3,#3) }
  { r2 -= mpyi(r3,#10) }
  { r1 = add(r2,#48); r2 = r3; p0 = cmp.eq(r3,#0) }
  { memb(r0+#0) = r1 }
  { if (!p0) jump .Ldigit }
  { call .Lput_text }
  ${put(',')}
  { jumpr r26 }

.Lput_text:
  { r1 = memub(r0++#1) }
  { p0 = cmp.eq(r1,#0) }
  { if (p0) jumpr r31 }
  { memb(r17++#1) = r1 }
  { jump .Lput_text }

.Lput_byte:
  { r1 = extractu(r0,#4,#4); r0 = and(r0,#15) }
  { r1 = memub(r1+##.Lhex) }
  { r0 = memub(r0+##.Lhex) }
  { memb(r17++#1) = r1 }
  { memb(r17++#1) = r0 }
  { jumpr r31 }

.Lend_row:
  ${put('\n')}
  { r26 = r31; r25 = ##.Lline }
.Lwrite:
  { r0 = #1; r1 = r25; r2 = sub(r17,r25) }
  { call write }
  { p0 = cmp.gt(r0,#0); r25 = add(r25,r0) }
  { if (!p0) jump .Lfail }
  { p0 = cmp.gtu(r17,r25) }
  { if (p0) jump .Lwrite }
  { jumpr r26 }`;

/** Entered at `.Lreport`, and goes on at `.Lreported`. */
export const reportCode = (vectorBytes: number): string =>
  `${reportText(vectorBytes)}\n${PRINT_TEXT}`;
