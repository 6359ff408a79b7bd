import fc from 'fast-check';
import { expect, it } from 'vitest';
import { checkUntilMet } from './check.ts';

/** Two trials and as many more as it takes, in which the rare case comes at `metAt`, and a disagreement at `failsAt`. */
function run({ metAt, failsAt }) {
  const drawn = [];
  const property = fc.asyncProperty(fc.noBias(fc.integer()), async (n) => drawn.push(n) !== failsAt);
  return { drawn, ended: checkUntilMet(property, 1, 2, () => (drawn.length >= metAt ? [] : ['rare case'])) };
}

it.each([
  [1, 2],
  [6, 6],
])('with a case that comes in trial %i, runs %i different trials', async (metAt, count) => {
  const { drawn, ended } = run({ metAt });
  await ended;
  expect([drawn.length, new Set(drawn).size]).toEqual([count, count]);
});

it('fails, and names the case, if it never comes', async () => {
  await expect(run({ metAt: Infinity }).ended).rejects.toThrow('No trial met: rare case');
});

it.each([1, 4])('ends at a disagreement in trial %i', async (failsAt) => {
  const { drawn, ended } = run({ metAt: 6, failsAt });
  await expect(ended).rejects.toThrow(/Trial 1 of seed \d failed/);
  expect(drawn).toHaveLength(failsAt);
});
