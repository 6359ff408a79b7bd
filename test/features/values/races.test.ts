import { describe, expect, it } from 'vitest';
import { timeout } from '../../reliability/rig/faults.ts';
import { callTo, commitOfSet, useStage } from '../../reliability/rig/stage.ts';
import { DAY, expectProblem, MINUTE, ok } from '../../support/api.ts';
import { noise } from '../../support/noise.ts';

const api = useStage();
const BIG = 'broker/preferences/X-a/big';
const HISTORY = 'broker/preferencehistory/X-a/big';
const large = (seed) => ({ text: noise(20_000, seed) });
const save = (seed) => api.save(api.alice, BIG, { value: large(seed) });
const current = async () => ok(await api.alice.get(BIG)).value;
const erase = () => api.superUser.post('broker/deletePreferences', { user: 'alice' });
const readOfValue = callTo('GetItem', '"value#');

/** By then no record is left in the stream. */
const PAST_STREAM = DAY + 70 * MINUTE;

/** Each has a lease and, at this size, one part. */
const valuesStored = async () =>
  (await api.items('preferences')).filter(({ itemKey }) => itemKey.startsWith('value#')).length / 2;
async function sweepLater(ms = PAST_STREAM) {
  api.advanceClock(ms);
  await api.sweep();
}
/** Replaces the value, and has the old one removed: the record that would keep it as a version is lost. */
async function replaceAndRemove(seed) {
  await save(seed);
  api.records.length = 0;
  await sweepLater();
  expect(await valuesStored()).toBe(1);
}

describe('the removal of unused values', () => {
  it('spares one whose write has yet to commit', async () => {
    await save(1);
    api.justBefore('put', commitOfSet, () => api.sweep());
    await save(2);
    expect(await current()).toEqual(large(2));
  });

  it('spares one that a late version is about to point at again', async () => {
    const first = await save(1);
    await save(2);
    api.justBefore('sweep', callTo('DeleteItem', '"value#'), () => api.runStream());
    await sweepLater();
    expect(ok(await api.alice.get(HISTORY))).toEqual([first]);
  });

  it('leaves no version that points at nothing, where it came first', async () => {
    await save(1);
    await save(2);
    await sweepLater();
    await api.runStream();
    expect([ok(await api.alice.get(HISTORY)), await valuesStored()]).toEqual([[], 1]);
  });

  it('does not take the same text from a writer who stores it again meanwhile', async () => {
    await save(1);
    await save(2);
    api.justBefore('sweep', callTo('DeleteItem', '"value#'), () => save(1));
    await sweepLater();
    expect(await current()).toEqual(large(1));
  });
});

describe('a value that is replaced and removed', () => {
  it.each([BIG, 'broker/effectivepreferences', 'broker/exportPreferences'])(
    'under a read of %s makes it read again',
    async (url) => {
      await save(1);
      api.justBefore('get', readOfValue, () => replaceAndRemove(2));
      expect((await api.alice.get(url)).text.includes(large(2).text)).toBe(true);
    },
  );

  it('under a patch makes it start again', async () => {
    await save(1);
    api.justBefore('patch', readOfValue, () => replaceAndRemove(2));
    expect(ok(await api.alice.patch(BIG, { value: { more: 1 } })).value).toEqual({ ...large(2), more: 1 });
  });
});

describe('an erasure', () => {
  it('has removed every value when it answers, those of versions and of failed writes too', async () => {
    await save(1);
    await save(2);
    await api.runStream();
    ok(await erase());
    const outage = api.whenever('put', commitOfSet, () => Promise.reject(timeout()));
    expectProblem(await api.alice.put(BIG, { value: large(3) }), 503, 'store-unavailable');
    outage.end();
    expect(await valuesStored()).toBe(1);
    ok(await erase());
    expect(await valuesStored()).toBe(0);
  });

  it.each([
    ['first', async () => {}],
    ['later', () => save(1)],
  ])('between the values of a %s write and its commit makes the write store them again', async (_, before) => {
    await before();
    api.justBefore('put', commitOfSet, async () => {
      ok(await erase());
      expect(await valuesStored()).toBe(0);
    });
    await save(2);
    expect(await current()).toEqual(large(2));
  });

  it('does not take the value of a write that commits just after it', async () => {
    await save(1);
    api.justBefore('post', callTo('Query', '"value#'), () => save(1));
    ok(await erase());
    expect([await current(), await valuesStored()]).toEqual([large(1), 1]);
  });

  it('goes on in the background where the values take longer than the request', async () => {
    await save(1);
    await save(2);
    const slowly = (send, { input }) => api.taking(0.7)(() => send({ ...input, Limit: 1 }));
    api.once('post', callTo('Query', '"value#'), slowly);
    expect((await erase()).status).toBe(202);
    await api.runStream();
    expect(await valuesStored()).toBe(0);
  });
});

describe('a restore of a version that expires', () => {
  async function restoreWhile(matches) {
    const { revision } = await save(1);
    await save(2);
    await api.runStream();
    api.justBefore('post', matches, async () => {
      await sweepLater(31 * DAY);
      expect(await valuesStored()).toBe(1);
    });
    return api.alice.post(HISTORY, { revision });
  }

  it('is a 404 that changes nothing, if its value goes before it is read', async () => {
    expectProblem(await restoreWhile(readOfValue), 404, 'preference-not-found');
    expect(await current()).toEqual(large(2));
  });

  it('is whole, if its value goes after it is read', async () => {
    ok(await restoreWhile(callTo('BatchWriteItem', '"value#')));
    expect(await current()).toEqual(large(1));
  });
});

it.each([
  ['between the values and the commit', commitOfSet, () => Promise.reject(timeout())],
  [
    'between a part and its lease',
    callTo('BatchWriteItem', '"value#'),
    async (send, { input }) => {
      const [[table, requests]] = Object.entries(input.RequestItems);
      await send({ RequestItems: { [table]: requests.slice(-1) } });
      throw timeout();
    },
  ],
])('a crash %s leaves the old value, and the sweep removes the new one', async (_, matches, crash) => {
  await save(1);
  const outage = api.whenever('put', matches, crash);
  expectProblem(await api.alice.put(BIG, { value: large(2) }), 503, 'store-unavailable');
  outage.end();
  expect(await valuesStored()).toBeGreaterThan(1);
  await sweepLater();
  expect([await current(), await valuesStored()]).toEqual([large(1), 1]);
});
