import { describe, expect, it } from 'vitest';
import { chunk } from '../../shared/base/collections.ts';
import { DAY, expectProblem, ok } from '../support/api.ts';
import { ALL_SHARING, saveShared } from '../support/teamwork.ts';
import { timeout } from './rig/faults.ts';
import { afterMark, callTo, isTask, referenceTo, useStage } from './rig/stage.ts';

const api = useStage({ config: { sharing: ALL_SHARING } });
const OWN = 'broker/preferences';
const QUERY = `${OWN}/query/q`;
const SHARED = { visibilityList: ['ops'] };
const transfer = (from = 'alice', to = 'heir') => api.superUser.post('broker/transferPreferences', { from, to });
const heir = () => api.as('heir', ['ops']);
const commitOf = (user) => callTo('PutItem', `"set#dev:${user}"`);
const readOf = (user) => (call) =>
  call.command.includes('GetItem') && JSON.stringify(call.input).includes(`"set#dev:${user}"`);

/** Leaves both owners with the preferences, and nothing else done. */
async function dieAfterCopying(to = 'heir') {
  const death = api.whenever('post', callTo('BatchWriteItem', '"forward#'), () => Promise.reject(timeout()));
  expect((await transfer('alice', to)).status).toBe(503);
  death.end();
}

it('does not bring back what the heir has deleted, where the background was overtaken by a repeat', async () => {
  await api.save(api.alice, QUERY, SHARED);
  const death = api.whenever('post', commitOf('heir'), () => Promise.reject(timeout()));
  expect((await transfer()).status).toBe(503);
  death.end();
  api.justBefore('purge', commitOf('heir'), async () => {
    ok(await transfer());
    ok(await heir().delete(QUERY));
  });
  await api.expectTidyAfterSweep();
  expect(ok(await heir().get(OWN))).toEqual({});
});

it('expands and exports a reference that was stored as its target moved, before any clean-up', async () => {
  const query = await api.save(api.alice, QUERY, SHARED);
  api.justBefore('put', commitOf('bob'), async () => ok(await transfer()));
  await api.save(api.bob, `${OWN}/dashboard/d`, { references: { q: referenceTo(query) } });
  const { referenced } = ok(await api.bob.get(`${OWN}/dashboard/d?expand=references`));
  expect(referenced.q).toMatchObject({ id: query.id, owner: 'dev:heir' });
  const line = JSON.parse((await api.bob.get('broker/exportPreferences')).text);
  expect(line.references.q).toEqual({ type: 'query', name: 'q', owner: 'dev:heir' });
});

it('follows hundreds of references that are not found with a query for the forwards, not a read for each', async () => {
  const queries = Array.from({ length: 300 }, (_, n) => ({ name: `${n}`, value: {}, ...SHARED }));
  const targets = ok(await api.alice.put(`${OWN}/query`, queries));
  const boards = chunk(targets, 99).map((some, n) => {
    const references = Object.fromEntries(some.map((target) => [target.name, referenceTo(target)]));
    return { name: `${n}`, value: {}, references: { ...references, gone: { id: crypto.randomUUID() } } };
  });
  const reads = api.whenever(['put', 'get'], callTo('BatchGetItem', '"forward#'), (send) => send());
  const expandedOwners = async () => {
    const expanded = ok(await api.bob.get(`${OWN}/dashboard?expand=references`));
    return expanded.flatMap(({ referenced }) => Object.values(referenced).map((target) => target?.owner));
  };
  // The first transfer comes while the write looks for the targets, and the second just before it commits.
  api.justBefore('put', readOf('alice'), async () => ok(await transfer()));
  api.justBefore('put', commitOf('bob'), async () => ok(await transfer('heir', 'cat')));
  const saved = ok(await api.bob.put(`${OWN}/dashboard`, boards));
  expect(saved.map(({ droppedReferences }) => droppedReferences)).toEqual(boards.map(() => ['gone']));
  expect(await expandedOwners()).toEqual(targets.map(() => 'dev:cat'));
  expect(reads.calls).toBe(0);
});

it('leaves no version that was written just before the removal, even if no record follows', async () => {
  const { revision } = await api.save(api.alice, QUERY, SHARED);
  ok(await api.alice.patch(QUERY, { description: 'edited' }));
  api.justBefore('post', afterMark(commitOf('alice')), () =>
    api.deliver(api.records.splice(0).filter((one) => !isTask(one))),
  );
  ok(await transfer());
  api.records.length = 0;
  api.advanceClock(4 * DAY);
  await api.sweep();
  expect((await api.alice.post('broker/preferencehistory/query/q', { revision })).status).toBe(404);
});

it('mends a preference whose target was deleted while it had two owners, and makes no second one', async () => {
  const query = await api.save(api.bob, QUERY, SHARED);
  const { id } = await api.save(api.alice, `${OWN}/dashboard/d`, { ...SHARED, references: { q: referenceTo(query) } });
  await dieAfterCopying();
  const tasks = api.records.splice(0).filter(isTask);
  ok(await api.bob.delete(QUERY));
  await api.runStream();
  await api.deliver(tasks);
  expect(ok(await heir().get(`${OWN}/dashboard`))).toMatchObject([{ id, name: 'd' }]);
  await api.runStream();
  expect(ok(await heir().get(`${OWN}/dashboard/d`)).references).toEqual({});
});

it("does not pass on an heir's preferences while they are still arriving", async () => {
  await api.save(api.alice, QUERY, SHARED);
  await dieAfterCopying();
  const early = await transfer('heir', 'bob');
  await api.expectTidyAfterSweep();
  expectProblem(early, 409, 'transfer-unfinished');
  expect(ok(await transfer('heir', 'bob')).transferred).toBe(1);
});

it('refuses one of two chained transfers that start at once', async () => {
  await api.save(api.alice, QUERY, SHARED);
  api.justBefore('post', callTo('PutItem', '"task#'), dieAfterCopying);
  expectProblem(await transfer('heir', 'bob'), 409, 'transfer-unfinished');
  await api.expectTidyAfterSweep();
  expect(ok(await heir().get(`${OWN}/query`))).toHaveLength(1);
});

/** Each call of a transfer that writes, by which a write of someone else's can be placed before it. */
const STEPS = [
  ['marks the old owner', () => commitOf('alice')],
  ['copies', (to) => commitOf(to)],
  ['leaves its forward', () => callTo('BatchWriteItem', '"forward#')],
  ['removes the original', () => afterMark(commitOf('alice'))],
  ['releases the new owner', (to) => afterMark(commitOf(to))],
];

// Readers take the sets in the order of their owners' names.
describe.each([['aaron'], ['zoe']])('in a transfer to %s,', (to) => {
  const newOwner = () => api.as(to, ['ops']);

  it.each(STEPS)("an editor's change just before it %s stays under the same id", async (_, step) => {
    const { id } = await saveShared(api.alice, QUERY, [{ user: 'bob', access: 'edit' }]);
    const edit = async (key) => ok(await api.bob.patch(`broker/sharedpreferences/${id}`, { value: { [key]: true } }));
    api.justBefore('post', step(to), async () => {
      for (const key of ['a', 'b']) await edit(key);
    });
    expect(ok(await transfer('alice', to)).transferred).toBe(1);
    await edit('c');
    await api.expectTidyAfterSweep();
    expect(ok(await newOwner().get(`${OWN}/query`))).toMatchObject([
      { id, name: 'q', value: { a: true, b: true, c: true } },
    ]);
  });

  it('an editor who writes after every copy neither holds it up nor loses a key', async () => {
    const { id } = await saveShared(api.alice, QUERY, [{ user: 'bob', access: 'edit' }]);
    const keys = [];
    api.whenever('post', callTo('BatchWriteItem', '"forward#'), async (send) => {
      keys.push(`k${keys.length}`);
      ok(await api.bob.patch(`broker/sharedpreferences/${id}`, { value: { [keys.at(-1)]: true } }));
      return send();
    });
    ok(await transfer('alice', to));
    const all = ok(await newOwner().get(`${OWN}/query`));
    expect(all.map((one) => [one.id, Object.keys(one.value)])).toEqual([[id, keys]]);
  });

  it('an edit that began before the copy and one that began after it make no fork', async () => {
    const { id } = await saveShared(api.alice, QUERY, [{ user: 'bob', access: 'edit' }]);
    api.justBefore('patch', commitOf('alice'), () => dieAfterCopying(to));
    for (const key of ['a', 'b']) ok(await api.bob.patch(`broker/sharedpreferences/${id}`, { value: { [key]: true } }));
    await api.expectTidyAfterSweep();
    expect(ok(await newOwner().get(`${OWN}/query`))).toMatchObject([{ id, name: 'q', value: { a: true, b: true } }]);
  });

  it('an edit that had found the old owner follows the preference', async () => {
    const { id } = await saveShared(api.alice, QUERY, [{ user: 'bob', access: 'edit' }]);
    api.justBefore('patch', commitOf('alice'), async () => ok(await transfer('alice', to)));
    expect(ok(await api.bob.patch(`broker/sharedpreferences/${id}`, { value: { a: 1 } }))).toMatchObject({
      owner: `dev:${to}`,
      value: { a: 1 },
    });
  });

  it('a read by id, and a new reference, find it though it moved after they had listed its sets', async () => {
    const query = await api.save(api.alice, QUERY, SHARED);
    api.justBefore('get', readOf('alice'), async () => ok(await transfer('alice', to)));
    expect(ok(await api.bob.get(`broker/sharedpreferences/${query.id}`)).owner).toBe(`dev:${to}`);
    api.justBefore('put', readOf(to), async () => ok(await transfer(to, 'cat')));
    const references = { q: referenceTo(query) };
    expect((await api.save(api.bob, `${OWN}/dashboard/d`, { references })).references).toEqual(references);
  });
});

const line = JSON.stringify({ object: 'broker', type: 'query', name: 'q', value: {} });
const sync = {
  object: 'broker',
  type: 'query',
  name: 'q',
  edits: [{ path: [] }],
  changes: { page: 1 },
  orUnchangedSince: 2 ** 50,
};
const WITHDRAWALS = {
  'a delete': (owner) => owner.delete(QUERY),
  'a replaced list': (owner) => owner.put(`${OWN}/query`, []),
  'a group that goes': (owner) => owner.patch(QUERY, { visibilityList: [] }),
  'an import': (owner) => owner.post('broker/importPreferences?onConflict=overwrite', line),
  'a reset through _sync': (owner) => owner.post('_sync', { user: 'dev:heir', writes: [sync] }),
};

it.each(Object.entries(WITHDRAWALS))(
  'lets the new owner take access away while it is unfinished: %s',
  async (_, send) => {
    const { id } = await api.save(api.alice, QUERY, SHARED);
    await dieAfterCopying();
    ok(await send(heir()));
    expect((await api.bob.get(`broker/sharedpreferences/${id}`)).status).toBe(404);
    await api.expectTidyAfterSweep();
    expect((await api.bob.get(`broker/sharedpreferences/${id}`)).status).toBe(404);
  },
);

it('lets the new owner revoke a grant, and tells the old one that it is no longer hers', async () => {
  const { id } = await saveShared(api.alice, QUERY, [{ user: 'bob', access: 'edit' }]);
  await dieAfterCopying();
  expectProblem(await api.alice.put(`${QUERY}/grants`, []), 404, 'preference-not-found');
  ok(await heir().put(`${QUERY}/grants`, []));
  expect((await api.bob.patch(`broker/sharedpreferences/${id}`, { description: 'late' })).status).toBe(404);
});

it('lets both owners go on with their other preferences, and keeps a rename of one that is on its way', async () => {
  const { id } = await api.save(api.alice, QUERY, SHARED);
  await api.save(api.alice, `${OWN}/query/private`);
  await dieAfterCopying();
  ok(await heir().post(`${QUERY}/rename`, { name: 'mine' }));
  ok(await api.alice.delete(`${OWN}/query/private`));
  await api.expectTidyAfterSweep();
  expect([ok(await heir().get(`${OWN}/query`)), ok(await api.alice.get(`${OWN}/query`))]).toMatchObject([
    [{ id, name: 'mine' }],
    [],
  ]);
});

describe('an erasure', () => {
  const erase = (user) => api.superUser.post('broker/deletePreferences', { user });

  it('of the new owner is refused during a transfer over 30 objects, and nothing is lost', async () => {
    for (let n = 0; n < 30; n++)
      await api.save(api.alice, `${(await api.register(`port/${n}`)).path}/preferences/query/q`, SHARED);
    api.once('post', commitOf('heir'), api.taking(0.7));
    expect((await transfer()).status).toBe(202);
    expectProblem(await erase('heir'), 409, 'transfer-unfinished');
    await api.runStream();
    expect(ok(await heir().get('broker/allpreferences?owner=heir'))).toHaveLength(30);
  });

  it('that had begun before the transfer spares what that has brought', async () => {
    await api.save(heir(), `${OWN}/query/own`);
    const { id } = await api.save(api.alice, QUERY, SHARED);
    api.justBefore('post', commitOf('heir'), dieAfterCopying);
    expect((await erase('heir')).status).toBe(503);
    await api.expectTidyAfterSweep();
    expect(ok(await heir().get(QUERY)).id).toBe(id);
  });

  it('that goes on in the background holds back a transfer to its user', async () => {
    for (let n = 0; n < 26; n++)
      await api.save(heir(), `${(await api.register(`port/${n}`)).path}/preferences/query/q`);
    await api.save(api.alice, QUERY, SHARED);
    api.once('post', commitOf('heir'), api.taking(0.7));
    expect((await erase('heir')).status).toBe(202);
    expectProblem(await transfer(), 409, 'transfer-unfinished');
    await api.runStream();
    expect(ok(await transfer()).transferred).toBe(1);
  });

  it.each([
    ['is half done', async () => dieAfterCopying()],
    ['overtakes it', async () => api.justBefore('post', readOf('alice'), async () => ok(await transfer()))],
  ])("of someone else removes their grant, though the preference's transfer %s", async (_, stage) => {
    const { id } = await saveShared(api.alice, QUERY, [{ user: 'cat' }, { user: 'bob' }]);
    await stage();
    ok(await erase('cat'));
    await api.expectTidyAfterSweep();
    expect(ok(await heir().get(`${OWN}/query`))).toMatchObject([{ id, grants: [{ user: 'dev:bob' }] }]);
  });
});

it('takes two transfers to one user on one object in turn', async () => {
  for (const owner of [api.alice, api.bob]) await api.save(owner, QUERY, SHARED);
  await dieAfterCopying();
  expect(ok(await transfer('bob')).renamed).toMatchObject([{ newName: 'q (2)' }]);
  await api.expectTidyAfterSweep();
  expect(ok(await heir().get(`${OWN}/query`))).toHaveLength(2);
});

it('moves nothing back for a run that was overtaken by the end of its transfer and one the other way', async () => {
  await api.save(api.alice, QUERY, SHARED);
  const death = api.whenever('post', commitOf('alice'), () => Promise.reject(timeout()));
  expect((await transfer()).status).toBe(503);
  death.end();
  api.justBefore('purge', readOf('alice'), async () => {
    ok(await transfer());
    ok(await transfer('heir', 'alice'));
  });
  await api.deliver(api.records.splice(0).filter(isTask));
  await api.expectTidyAfterSweep();
  expect(ok(await api.alice.get(QUERY)).owner).toBe('dev:alice');
});

it('copies nothing that was unshared just before its mark', async () => {
  await api.save(api.alice, QUERY, SHARED);
  api.justBefore('post', commitOf('alice'), async () => ok(await api.alice.patch(QUERY, { visibilityList: [] })));
  expect(ok(await transfer()).transferred).toBe(0);
  expect(ok(await heir().get(OWN))).toEqual({});
});

it("leaves the old owner's name in no reference that waited for a restore of theirs", async () => {
  const query = await api.save(api.alice, QUERY);
  const { revision } = await api.save(api.alice, `${OWN}/dashboard/d`, {
    ...SHARED,
    references: { q: referenceTo(query) },
  });
  ok(await api.alice.delete(OWN));
  await api.runStream();
  expect(ok(await api.alice.post('broker/preferencehistory/dashboard/d', { revision })).references).toHaveProperty('q');
  ok(await transfer());
  await api.runStream();
  expect(ok(await heir().get(`${OWN}/dashboard/d`)).references).toEqual({});
});
