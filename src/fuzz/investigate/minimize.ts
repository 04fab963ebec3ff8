import type { Case } from '../../machine/case.js';
import { isFailure } from '../verdict.js';
import { isValueSymptom } from './clues.js';
import { Diagnostician, type Diagnosis } from './diagnose.js';
import { instructionsOf } from './edit.js';
import { sceneOf } from './isolate.js';
import type { Probe } from './probe.js';
import { Shrinker } from './shrink.js';

async function hasDiagnosis(probe: Probe, testCase: Case, wanted: Diagnosis): Promise<boolean> {
  const [verdict] = await probe.verdicts([testCase]);
  if (!isFailure(verdict)) return false;
  const scene = sceneOf(testCase, verdict);
  const clue = scene.clues.find(({ symptom }) => isValueSymptom(symptom));
  const diagnostician = new Diagnostician(probe, () => wanted.quarry.impostors ?? []);
  return (clue ? await diagnostician.diagnose(scene, clue) : []).some(
    ({ symptom, conditions, pin }) =>
      symptom === wanted.symptom &&
      conditions.join() === wanted.conditions.join() &&
      pin === wanted.pin,
  );
}

/**
 * The smallest data that show a bug. Zeros can set off another bug of the same form, so the result
 * is diagnosed anew. If it has slid, the search is repeated with the engine's wrong answer held.
 */
export async function minimize(probe: Probe, diagnosis: Diagnosis): Promise<Case> {
  const { testCase, quarry } = diagnosis;
  const smallest = await new Shrinker(probe, quarry, testCase).shrinkData();
  const canSlide = isValueSymptom(quarry.symptom) && instructionsOf(testCase).length === 1;
  if (!canSlide || !quarry.form || (await hasDiagnosis(probe, smallest, diagnosis)))
    return smallest;
  const [answers] = await probe.lanes([testCase], quarry);
  return new Shrinker(probe, { ...quarry, answers }, testCase).shrinkData();
}
