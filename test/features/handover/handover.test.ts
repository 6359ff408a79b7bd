import { expect, it } from 'vitest';
import { timeout } from '../../reliability/rig/faults.ts';
import { afterMark, callTo, referenceTo, useStage } from '../../reliability/rig/stage.ts';
import { storedText } from '../../reliability/rig/tables.ts';
import { expectProblem, ok } from '../../support/api.ts';
import { noise } from '../../support/noise.ts';
import { ALL_SHARING, names, saveShared } from '../../support/teamwork.ts';

const api = useStage({ config: { sharing: ALL_SHARING, quotaMegabytes: 0.2 } });
const OWN = 'broker/preferences';
const LARGE = { text: noise(20_000) };
const transfer = (more = {}) =>
  api.superUser.post('broker/transferPreferences', { from: 'alice', to: 'heir', ...more });
const erase = () => api.superUser.post('broker/deletePreferences?user=alice');
const heir = () => api.as('heir');
const ownedBy = async (user) =>
  names(ok(await user.get(`broker/allpreferences?owner=${ok(await user.get('/api/latest')).user}`)));
const commitOf = (user) => callTo('PutItem', `"set#dev:${user}"`);

/** Alice's shared query and dashboard, on two objects, and Bob's dashboard that uses the query. */
async function seed() {
  await api.register('port/p');
  await api.save(api.alice, `${OWN}/query/q`);
  const query = await api.save(api.alice, `${OWN}/query/q`, { value: LARGE, visibilityList: ['ops'] });
  const references = { q: referenceTo(query) };
  await saveShared(api.alice, 'port/p/preferences/dashboard/d', [{ user: 'bob', access: 'edit' }, { user: 'heir' }], {
    references,
  });
  await api.save(api.alice, `${OWN}/dashboard/private`, { references });
  await api.save(api.bob, `${OWN}/dashboard/bobs`, { references });
  await api.runStream();
  return query;
}

async function expectHandedOver({ id }) {
  expect(await ownedBy(heir())).toEqual(['d', 'q']);
  const seen = ok(await api.bob.get('broker/allpreferences?expand=references'));
  const query = { id, owner: 'dev:heir', value: LARGE, visibilityList: ['dev:ops'] };
  expect(names(seen)).toEqual(['bobs', 'd', 'q']);
  for (const one of seen) expect(one.name === 'q' ? one : one.referenced.q).toMatchObject(query);
  expect(ok(await api.alice.get('broker/preferencehistory/query'))).toEqual([]);
}

it('keeps ids, sharing and references, leaves no version to restore, and is safe to repeat', async () => {
  const query = await seed();
  const before = await storedText(api);
  expect(ok(await transfer({ dryRun: true }))).toMatchObject({ transferred: 2, dryRun: true });
  expect(await storedText(api)).toBe(before);
  expect(ok(await transfer())).toEqual({
    transferred: 2,
    from: 'dev:alice',
    to: 'dev:heir',
    toIsUnknown: true,
    renamed: [],
    left: [],
  });
  expect(api.logs.at(-1)).toMatchObject({ action: 'transfer-user', subject: 'dev:alice to dev:heir', status: 200 });
  await expectHandedOver(query);
  await api.runStream();
  await expectHandedOver(query);
  expect(ok(await api.alice.get(`${OWN}/dashboard/private?expand=references`)).referenced.q.owner).toBe('dev:heir');
  expect(ok(await heir().get('port/p/preferences/dashboard/d/grants'))).toEqual([{ user: 'dev:bob', access: 'edit' }]);
  expect(ok(await transfer()).transferred).toBe(0);
  expect(ok(await transfer({ scope: 'all' })).transferred).toBe(1);
  await api.expectTidyAfterSweep();
});

it('lets the heir keep a group that they are not in, but not add one or take it up again', async () => {
  await seed();
  ok(await transfer());
  const patch = (body) => heir().patch(`${OWN}/query/q`, body);
  ok(await patch({ description: 'mine now' }));
  const lines = ok(await heir().get('broker/exportPreferences'));
  expect(ok(await heir().post('broker/importPreferences?onConflict=overwrite', lines)).counts.unchanged).toBe(2);
  expectProblem(await patch({ visibilityList: ['ops', 'hr'] }), 422, 'not-in-group');
  ok(await patch({ visibilityList: [] }));
  expectProblem(await patch({ visibilityList: ['ops'] }), 422, 'not-in-group');
});

it('gives a taken name a suffix, and reports what would pass a limit', async () => {
  const long = 'n'.repeat(255);
  for (const user of [api.alice, heir()]) {
    const big = [{ name: 'big', value: { text: noise(120_000) } }];
    const query = [long, 'q', 'q (2)'].map((name) => ({ name, value: {} }));
    ok(await user.put(OWN, { query, 'X-a': big, timezone: [{ name: 'tz', value: { timeZone: 'UTC' } }] }));
  }
  const preview = ok(await transfer({ scope: 'all', dryRun: true }));
  const { transferred, renamed, left } = ok(await transfer({ scope: 'all' }));
  expect(preview).toMatchObject({ transferred, renamed });
  expect(renamed.map(({ newName }) => newName)).toEqual([`${'n'.repeat(251)} (2)`, 'q (3)', 'q (2) (2)']);
  expect(left).toMatchObject([
    { object: 'broker', name: 'tz', code: 'too-many-of-type' },
    { name: 'big', code: 'set-too-large' },
  ]);
  expect(await ownedBy(api.alice)).toEqual(['big', 'tz']);
});

it('refuses bad requests, and stores nothing for them', async () => {
  for (const body of [{ to: 'dev:alice' }, { to: null }, { scope: 'some' }, { dryRun: 1 }, { form: 'a' }]) {
    expect((await transfer(body)).status).toBe(422);
  }
  expect(api.records).toEqual([]);
});

it.each([
  ['marks the leaver', commitOf('alice')],
  ['copies the values', callTo('BatchWriteItem', '"value#dev:heir')],
  ['adds to the heir', commitOf('heir')],
  ['leaves its forwards', callTo('BatchWriteItem', '"forward#')],
  ['repoints a referrer', commitOf('bob')],
  ['removes the versions', callTo('BatchWriteItem', '"history#')],
  ['changes the leaver', afterMark(commitOf('alice'))],
  ['releases the heir', afterMark(commitOf('heir'))],
  ['removes its task', callTo('DeleteItem', '"task#')],
])('killed as it %s, shows each id once, bars the erasure, and is finished in the background', async (_, isFatal) => {
  const query = await seed();
  let isDead = false;
  const death = api.whenever(
    'post',
    (call) => (isDead ||= isFatal(call)),
    () => Promise.reject(timeout()),
  );
  expect((await transfer()).status).toBe(503);
  death.end();
  expect(names(ok(await api.bob.get('broker/allpreferences')))).toEqual(['bobs', 'd', 'q']);
  expect(ok(await api.bob.get('broker/visiblepreferences/query/q')).value).toEqual(LARGE);
  expect(ok(await api.bob.get(`${OWN}/dashboard/bobs?expand=references`)).referenced.q.id).toBe(query.id);
  expectProblem(await erase(), 409, 'transfer-unfinished');
  expectProblem(await api.superUser.post('broker/deletePreferences?user=heir'), 409, 'transfer-unfinished');
  expectProblem(await transfer({ to: 'bob' }), 409, 'transfer-unfinished');
  api.advanceClock(30_000);
  await api.runStream();
  await expectHandedOver(query);
  ok(await erase());
  await api.expectTidyAfterSweep();
});

it('followed at once by an erasure, keeps even a reference that commits after both', async () => {
  const query = await seed();
  api.justBefore('put', commitOf('cat'), async () => {
    ok(await transfer());
    expect(ok(await erase()).deleted).toBe(1);
  });
  const cat = api.as('cat', ['ops']);
  await api.save(cat, `${OWN}/dashboard/late`, { references: { q: referenceTo(query) } });
  await api.expectTidyAfterSweep();
  await expectHandedOver(query);
  expect(ok(await cat.get(`${OWN}/dashboard/late?expand=references`)).referenced.q.owner).toBe('dev:heir');
});

it('writes no version from a record that comes after it', async () => {
  const query = await seed();
  ok(await api.alice.patch(`${OWN}/query/q`, { description: 'late' }));
  const late = api.records.splice(0);
  ok(await transfer());
  await api.runStream();
  await api.deliver(late);
  await expectHandedOver(query);
});

it('answers 202 when its time is up, and goes on in the background', async () => {
  for (let n = 0; n < 10; n++) {
    await api.save(api.alice, `${(await api.register(`port/${n}`)).path}/preferences/query/q`, {
      visibilityList: ['ops'],
    });
  }
  api.once('post', commitOf('heir'), api.taking(0.7));
  expect(await transfer()).toMatchObject({ status: 202, body: { transferred: 8 } });
  expectProblem(await erase(), 409, 'transfer-unfinished');
  await api.runStream();
  expect(await ownedBy(heir())).toHaveLength(10);
  ok(await erase());
});
