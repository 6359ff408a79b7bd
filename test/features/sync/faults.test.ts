import { expect, it } from 'vitest';
import { timeout } from '../../reliability/rig/faults.ts';
import { callTo, commitOfSet, useStage } from '../../reliability/rig/stage.ts';
import { expectProblem, ok } from '../../support/api.ts';
import { list, outcomes, read, syncingUser, write } from './requests.ts';

const api = useStage();

it("answers truly when the database's reply to its commit is lost", async () => {
  const alice = syncingUser(api);
  api.once('post', commitOfSet, async (send) => {
    await send();
    throw timeout();
  });
  expect((await alice.sync([write('a', { n: 1 })])).writes).toMatchObject([
    { status: 'saved', state: { own: { n: 1 } } },
  ]);
});

it('checks its conditions again when another write comes first', async () => {
  const alice = syncingUser(api);
  const { revision } = await api.save(alice, 'broker/preferences/X-ui/a');
  api.justBefore('post', commitOfSet, () => api.save(alice, 'broker/preferences/X-ui/a', { value: { theirs: 1 } }));
  const { writes } = await alice.sync([write('a', { mine: 1 }, { ifVersion: revision }), write('b', {})]);
  expect(writes).toMatchObject([{ status: 'conflict', state: { own: { theirs: 1 } } }, { status: 'saved' }]);
  expect(ok(await alice.get('broker/preferences/X-ui')).map(({ value }) => value)).toEqual([{ theirs: 1 }, {}]);
});

it('fails only the entries that the database failed, and tells the operator', async () => {
  const [alice, { id, path }] = [syncingUser(api), await api.register()];
  api.whenever('post', callTo('PutItem', id), () => Promise.reject(timeout()));
  const { writes, reads } = await alice.sync([write('secret', {}, { object: path }), write('a', {})], [read('a')]);
  expect(outcomes([...writes, ...reads])).toEqual(['store-unavailable', 'saved', 'ok']);
  expect(api.logs.filter(({ level }) => level === 'error')).toMatchObject([{ message: 'sync entry failed' }]);
  expect([api.metrics.DependencyFailures, JSON.stringify(api.logs).includes('secret')]).toEqual([1, false]);
});

it('is a 503 as a whole when the database is down', async () => {
  const alice = syncingUser(api);
  await alice.sync([]);
  api.whenever(
    'post',
    () => true,
    () => Promise.reject(timeout()),
  );
  expectProblem(await alice.post('_sync', { reads: [read('a'), list('query')] }), 503, 'store-unavailable');
});
