import { expect, it } from 'vitest';
import { CoverageRecorder, listBins } from '../../src/fuzz/coverage/recorder.js';
import { Generator } from '../../src/fuzz/generate/index.js';
import { runReference } from '../../src/reference/index.js';
import { caseOf } from '../support/engines.js';

const BINS = listBins(new Generator({ seed: 0, vectorBytes: [128] }).goals);

/** The bins that a case hits in the form of the given syntax. */
function binsHit(syntax, asm, initial) {
  const testCase = caseOf(asm, initial);
  const observer = new CoverageRecorder(BINS).observerFor(testCase);
  runReference(testCase, { observer });
  return observer
    .reached()
    .filter(({ form }) => form.syntax === syntax)
    .map(({ goal }) => goal.name);
}

const ADD = 'Vd.h=vadd(Vu.h,Vv.h):sat';
const PAGE = { mem: { '0x0': '00', '0x1000': '00' } };

it.each([
  [
    ADD,
    'v0.h = vadd(v1.h,v2.h):sat',
    { v1: '7fff', v2: '1' },
    'passes the high limit by one',
    'saturates low',
  ],
  [
    ADD,
    'v0.h = vadd(v1.h,v2.h):sat',
    { v1: '7ffe', v2: '1' },
    'stops just short of saturating high',
    'saturates high',
  ],
  [ADD, 'v0.h = vadd(v0.h,v2.h):sat', {}, 'alias Vd = Vu', 'no aliasing'],
  [
    ADD,
    'v0.h = vadd(v1.h,v2.h):sat',
    { v2: `8000${'0'.repeat(252)}` },
    'Vv holds the sign bit alone in its last lane',
    'Vv holds the sign bit alone in its first lane',
  ],
  [
    ADD,
    '{ v0.h = vadd(v1.h,v2.h):sat; v2.tmp = vmem(r0) }',
    PAGE,
    'Vv from a .tmp load',
    'Vu from a .tmp load',
  ],
  [
    'Vd.h=vavg(Vu.h,Vv.h):rnd',
    'v0.h = vavg(v1.h,v2.h):rnd',
    { v1: 'fffd' },
    'rounds a negative tie',
    'rounds a tie',
  ],
  [
    'Vd.b=vadd(Vu.b,Vv.b)',
    'v0.b = vadd(v1.b,v2.b)',
    { v1: '7f', v2: '1' },
    'carries out of the lane',
    'alias Vu = Vv',
  ],
  [
    'Vd.h=vasl(Vu.h,Rt)',
    ['v1 = v2', 'v0.h = vasl(v1.h,r0)'],
    { r0: '10' },
    'Vu from the previous packet, which stalls',
    'Rt selects with 0',
  ],
  [
    'if (Qv4) Vx.w+=Vu.w',
    'if (q0) v0.w += v1.w',
    { q0: '3' },
    'Qv4 is partial within a lane',
    'Qv4 is all true',
  ],
  [
    'if (Ps) Vd=Vu',
    'if (p0) v0 = v1',
    { p0: 'fe' },
    'the predicate has only upper bits set',
    'executed',
  ],
  [
    'Vd=vmemu(Rt+#s4)',
    'v0 = vmemu(r0)',
    { ...PAGE, r0: 'fff' },
    'across a page boundary',
    'aligned',
  ],
])('sees in %s, for %j, the right bin', (syntax, asm, initial, hit, missed) => {
  const names = binsHit(syntax, asm, initial);
  expect(names).toContain(hit);
  expect(names).not.toContain(missed);
});

it.each([
  [ADD, ['v0.h = vadd(v1.h,v2.h):sat', 'v0 = v3']],
  ['vmem(Rt+#s4)=Vs', ['vmem(r0) = v0', 'memb(r0+#5) = r1']],
  ['Vd.tmp=vmem(Rt+#s4)', ['{ v1 = v0; v0.tmp = vmem(r0) }', 'v1 = v2']],
])('counts nothing for %s if its result is overwritten', (syntax, asm) => {
  expect(binsHit(syntax, asm.slice(0, 1), PAGE)).toContain('executed');
  expect(binsHit(syntax, asm, PAGE)).toEqual([]);
});

it('reaches every bin that the model has', () => {
  const generator = new Generator({ seed: 2, vectorBytes: [64] });
  const open = new Set(listBins(generator.goals));
  const recorder = new CoverageRecorder([...open]);
  for (let index = 0; index < 20_000 && open.size > 0; index++) {
    const testCase = generator.caseAt(index);
    const observer = recorder.observerFor(testCase);
    if (observer) runReference(testCase, { observer });
    for (const bin of observer?.reached() ?? []) if (recorder.close(bin)) open.delete(bin);
  }
  expect([...open].map(({ form, goal }) => `${form.syntax}: ${goal.name}`)).toEqual([]);
});
