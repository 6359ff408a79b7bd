import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { executablePath } from '../../chromium.ts';
import { PLANTED, STORE } from './planted.ts';
import { EVENTS } from './round.ts';
import { soak } from './soak.ts';

const MOST_ROUNDS = 8;

// It adds rounds until every kind of fault has occurred, since that depends on timing.
it.skipIf(!executablePath)('tabs in three browsers lose no change under faults', { timeout: 900_000 }, async () => {
  const neverMet = ({ events }) => EVENTS.filter((event) => !events[event]);
  const isDone = (totals) => totals.rounds === MOST_ROUNDS || (totals.rounds >= 2 && neverMet(totals).length === 0);
  expect(neverMet(await soak({ seed: 1, isDone }))).toEqual([]);
});

it.each(Object.entries(PLANTED))('has one place in the source to plant: %s', (_, edits) => {
  for (const [file, right] of edits) expect(readFileSync(join(STORE, file), 'utf8').split(right)).toHaveLength(2);
});
