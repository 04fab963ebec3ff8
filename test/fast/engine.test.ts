import { describe, expect, it } from 'vitest';
import { assemble } from '../../src/isa/assemble.js';
import { FORMS } from '../../src/isa/forms.js';
import { makeInstruction, makePacket, makeProgram } from '../../src/isa/program.js';
import { makeCase } from '../../src/machine/case.js';
import { Memory } from '../../src/machine/memory.js';
import { Registers } from '../../src/machine/registers.js';
import { openFast } from '../../src/oracles/fast.js';

const caseOf = (program, name = 'test') =>
  makeCase(name, program, new Registers(128), new Memory());
const setsR0 = assemble('{ r0 = #5 }');

describe('the fast engine', () => {
  it('answers with the final state, and the fault if there is one', async () => {
    const outcomes = await openFast({}).run(
      [setsR0, assemble('{ v0 = vmem(r0+#1) }')].map((p) => caseOf(p)),
    );
    expect(outcomes.map((outcome) => outcome.kind)).toEqual(['final', 'final']);
    expect(outcomes[0].state.registers[0].scalars[0]).toBe(5);
    expect(outcomes[1].fault).toEqual({ kind: 'unmapped', packet: 0, address: 128 });
  });

  it('says why it cannot answer an undefined case or an endless one', async () => {
    const cases = [
      { ...caseOf(setsR0), undefinedBy: 'some-rule' },
      caseOf(assemble('a: { jump a }')),
    ];
    expect(await openFast({ maxPackets: 50 }).run(cases)).toEqual([
      { kind: 'unsupported', reason: expect.stringContaining('some-rule') },
      { kind: 'unsupported', reason: expect.stringContaining('50 packets') },
    ]);
  });

  it('loses only the case that makes it throw', async () => {
    const withoutKernel = FORMS.find((form) => form.unit === 'trap');
    const broken = makeProgram([makePacket([makeInstruction(withoutKernel)])]);
    const outcomes = await openFast({}).run([caseOf(broken), caseOf(setsR0)]);
    expect(outcomes.map((outcome) => outcome.kind)).toEqual(['crash', 'final']);
    expect(outcomes[0].reason).toContain('no kernel');
  });

  // Of 2,000 cases, one in 256 is about 8, and one in 16 is 125.
  it.each([
    ['seed-1-case-', 2, 20],
    ['gate-seed-1-case-', 90, 160],
  ])('compiles a share of the cases named %s, only when asked to', async (prefix, least, most) => {
    const cases = Array.from({ length: 2000 }, (_, n) => caseOf(setsR0, `${prefix}${n}`));
    const count = async (options, list) => {
      const engine = openFast(options);
      await engine.run(list);
      return engine.counters();
    };
    expect(await count({}, cases)).toEqual({ coldPackets: 2000, compiledPackets: 0 });
    const mixed = await count({ exerciseTiers: true }, cases);
    expect(mixed.compiledPackets).toBeGreaterThan(least);
    expect(mixed.compiledPackets).toBeLessThan(most);
    expect(mixed.coldPackets).toBe(2000 - mixed.compiledPackets);

    const longer = assemble('{ r0 = #5 } { r1 = #6 }');
    const renamed = cases.toReversed().map(({ name }) => caseOf(longer, name));
    expect((await count({ exerciseTiers: true }, renamed)).compiledPackets).toBe(
      2 * mixed.compiledPackets,
    );
  });
});
