import assert from 'node:assert/strict';
import fc from 'fast-check';

const MOST_EXTRA_TRIALS = 15;

/** A trial is not shrunk, since timing differs between runs. The error's cause says what disagreed. */
export async function check(property, seed, numRuns) {
  const { failed, errorInstance, numRuns: trial } = await fc.check(property, { seed, numRuns, endOnFailure: true });
  if (failed) throw new Error(`Trial ${trial} of seed ${seed} failed`, { cause: errorInstance });
}

/**
 * Which faults fire and which races happen depends on timing, so no fixed number of trials is sure to meet them all.
 * This adds trials, with the next seeds, while `unmet()` names any. A trial that fails is never run again.
 */
export async function checkUntilMet(property, seed, numRuns, unmet) {
  await check(property, seed, numRuns);
  for (let extra = 1; extra <= MOST_EXTRA_TRIALS && unmet().length > 0; extra++) await check(property, seed + extra, 1);
  assert.equal(unmet().length, 0, `No trial met: ${unmet().join(', ')}`);
}
