import { faultNamed } from '../../../bench/mutation/catalogue.js';
import { score } from '../../../bench/mutation/draws.js';
import { faultyEngine } from '../../../bench/mutation/engine.js';
import { inForm } from '../../../bench/mutation/fault.js';
import { CaseChecker } from '../../../src/fuzz/campaign/case-checker.js';
import { Investigator } from '../../../src/fuzz/investigate/investigator.js';
import { isFailure, Judge } from '../../../src/fuzz/verdict.js';
import { formOf } from '../../../src/isa/forms.js';

const resolve = (faults) => faults.map((each) => (each.act ? each : faultNamed(each)));

/** A fault in one form: byte `at` of the result is wrong whenever `when` says so. */
export const spoiling = (syntax, name, when, at = 0) =>
  inForm('one lane', formOf(syntax), name, (site) => when(site) && site.spoil(at));

/** A fault in one form: wrong in each lane where Vu holds `value`. */
export const atValue = (syntax, type, value) =>
  inForm('arbitrary value', formOf(syntax), `Vu is ${value}`, (site) => {
    const lanes = site.operands().Vu[type];
    lanes.forEach((lane, n) => lane === value && site.spoil(n * lanes.BYTES_PER_ELEMENT));
  });

/** Each finding's signature and size, and which of the faults its minimized case shows. */
function summarize(findings, faults) {
  return findings.map((finding) => {
    const { signature, instructions, faults: shown } = score(finding, faults);
    return { signature, instructions, shows: shown.map((fault) => faults.indexOf(fault)) };
  });
}

export async function findingsOn(engine, only, cases) {
  const findings = [];
  const checker = new CaseChecker(engine, { seed: 1, only }, [], (each) => findings.push(each));
  await checker.check(Array.from({ length: cases }, (_, n) => n));
  return findings;
}

/** A short campaign over some forms. Faults may be given by name. */
export async function campaign(given, only, { cases = 40, features = [] } = {}) {
  const faults = resolve(given);
  return summarize(await findingsOn(faultyEngine(faults, features), only, cases), faults);
}

/** One investigator on these cases in turn, which must all fail. */
export async function investigate(given, ...cases) {
  const faults = resolve(given);
  const judge = new Judge(faultyEngine(faults));
  const findings = [];
  const investigator = new Investigator(judge, (each) => void findings.push(each));
  for (const [n, verdict] of (await judge.check(cases)).entries()) {
    if (!isFailure(verdict)) throw new Error(`case ${n} does not fail`);
    await investigator.investigate(cases[n], verdict);
  }
  return summarize(findings, faults);
}
