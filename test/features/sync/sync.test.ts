import { decodeJwt } from 'jose';
import { describe, expect, it } from 'vitest';
import { expectProblem, ok, useApi } from '../../support/api.ts';
import { list, outcomes, read, syncingUser, write } from './requests.ts';

const api = useApi({
  config: { quotaMegabytes: 8, types: { panel: { schema: { properties: { width: { type: 'number' } } } } } },
});
const storedOf = async (user, name) => (await user.get(`broker/preferences/X-ui/${name}`)).body.value;
const stateOf = async (user, name) => (await user.sync([], [read(name)])).reads[0].state;
const setOf = async ({ name }) => (await api.items('preferences')).find(({ itemKey }) => itemKey === `set#dev:${name}`);

it('says who the caller is, by which claims, the time and where notices are', async () => {
  const alice = syncingUser(api);
  const before = api.now();
  const { time, ...rest } = ok(await alice.post('_sync', {}));
  const live = ok(await alice.get('/api/latest')).live;
  expect(rest).toEqual({
    user: `dev:${alice.name}`,
    identityClaims: [['iss'], ['sub']],
    root: 'broker',
    live,
    writes: [],
    reads: [],
  });
  expect(time >= before && time <= api.now()).toBe(true);
  expectProblem(await alice.get('_sync'), 405, 'method-not-allowed');
});

describe('reads', () => {
  it('give the own value apart from what it inherits, as they are after the writes', async () => {
    const [alice, { path }] = [syncingUser(api, ['ops']), await api.register()];
    await api.admin.put(`${path}/defaultpreferences/X-ui/look?group=ops`, { value: { a: 1, deep: { b: 1 } } });
    const { writes, reads } = await alice.sync(
      [write('look', { deep: { c: 2 } }), write('look', { a: 3 }, { object: path, orUnchangedSince: api.now() })],
      [read('look', { object: path }), list('X-ui')],
    );
    expect(reads[0].state).toMatchObject({ own: { a: 3 }, inherited: { a: 1, deep: { b: 1, c: 2 } } });
    expect(writes[1]).toEqual({ ...reads[0], status: 'saved' });
    expect(reads[1].items).toEqual(ok(await alice.get('broker/preferences/X-ui')));
  });

  it('cost a few bytes while nothing in them has changed', async () => {
    const alice = syncingUser(api);
    const first = await alice.sync([write('a', { n: 1 })], [read('a'), read('none'), list('query', { shared: true })]);
    const again = [read('a'), read('none'), list('query', { shared: true })].map((one, index) => ({
      ...one,
      ifNoneMatch: first.reads[index].etag,
    }));
    await alice.put('broker/preferences/X-ui/other', { value: {} });
    expect((await alice.sync([], again)).reads).toEqual(Array(3).fill({ status: 'unchanged' }));
    await api.admin.put('broker/defaultpreferences/X-ui/none', { value: {} });
    await alice.put('broker/preferences/query/q', { value: {} });
    expect(outcomes((await alice.sync([], again)).reads)).toEqual(['unchanged', 'ok', 'ok']);
  });

  it('keep digits, and keys such as __proto__', async () => {
    const alice = syncingUser(api);
    const edits = '[{"path":["__proto__","n"],"value":18446744073709551617},{"path":["x"],"value":null}]';
    const body = JSON.stringify({ user: `dev:${alice.name}`, writes: [write('a', {}, { edits: 0 })] });
    const { text } = await alice.post('_sync', body.replace('"edits":0', `"edits":${edits}`));
    expect(text).toContain('"own":{"__proto__":{"n":18446744073709551617},"x":null}');
  });
});

describe('writes', () => {
  it('commit together, once, and leave out those that are refused or outdated', async () => {
    const alice = syncingUser(api);
    const writes = [
      write('a', { n: 1 }),
      write('side', { width: 'wide' }, { type: 'panel' }),
      write('b', { n: 1 }, { ifVersion: 'outdated' }),
      write('c', { n: 1 }, { object: 'port/none' }),
      write('d', { n: 1 }, { type: 'unknown' }),
      write('e', { n: 1 }),
    ];
    const expected = ['saved', 'invalid-field', 'conflict', 'object-not-found', 'unknown-type', 'saved'];
    const { writes: results } = await alice.sync(writes);
    expect(outcomes(results)).toEqual(expected);
    expect(results[1].error.pointer).toBe('/writes/1/value/width');
    const set = await setOf(alice);
    expect(set.earlier).toBe('');
    expect(outcomes((await alice.sync(writes)).writes)).toEqual(expected);
    expect(await setOf(alice)).toEqual(set);
  });

  it("do not spoil each other's conditions", async () => {
    const alice = syncingUser(api);
    const { revision } = ok(await alice.put('broker/preferences/X-ui/old', { value: {} }));
    const reset = write('old', {}, { edits: [{ path: [] }], ifVersion: revision });
    const create = write('new', {}, { ifVersion: (await stateOf(alice, 'new')).version });
    const firsts = Array.from({ length: 30 }, (_, index) => write(`first ${index}`, {}));
    expect(outcomes((await alice.sync([reset, create, ...firsts])).writes)).toEqual(Array(32).fill('saved'));
  });

  it('find those that would pass a limit of the set, and save the rest', async () => {
    const alice = syncingUser(api);
    const text = 'x'.repeat(1.9e6);
    for (const name of ['1', '2', '3', '4'])
      ok(await alice.put(`broker/preferences/X-ui/${name}`, { value: { text } }));
    const { writes } = await alice.sync([write('a', { n: 1 }), write('b', { text }), write('c', { n: 1 })]);
    expect(outcomes(writes)).toEqual(['saved', 'set-too-large', 'saved']);
  });

  it('change only the value, but after a reset start a new preference', async () => {
    const alice = syncingUser(api, ['ops']);
    const target = ok(await alice.put('broker/preferences/query/q', { value: {} }));
    const fields = { description: 'Mine', visibilityList: ['ops'], references: { q: { id: target.id } } };
    const before = ok(await alice.put('broker/preferences/X-ui/a', { value: { a: 1, b: { c: 1, d: 1 } }, ...fields }));
    const edits = [{ path: ['a'] }, { path: ['b', 'c'], value: [1] }, { path: ['b'], value: {} }];
    const [{ state }] = (await alice.sync([write('a', {}, { edits, ifVersion: before.revision })])).writes;
    const changed = { value: { b: { c: [1], d: 1 } }, revision: state.version, lastUpdatedDate: state.changedAt };
    expect(ok(await alice.get('broker/preferences/X-ui/a'))).toEqual({ ...before, ...changed });

    await alice.sync([write('a', {}, { edits: [{ path: [] }, { path: ['e'], value: 1 }], ifVersion: state.version })]);
    const fresh = { value: { e: 1 }, description: '', visibilityList: [], references: {} };
    expect(ok(await alice.get('broker/preferences/X-ui/a'))).toEqual(expect.objectContaining(fresh));
    await api.drain();
    expect(ok(await alice.get('broker/preferencehistory/X-ui/a'))).toHaveLength(2);
  });

  it('do not bring back what was reset since, even once the set has forgotten them', async () => {
    const alice = syncingUser(api);
    const { version } = await stateOf(alice, 'a');
    const late = [write('a', { n: 1 }), write('a', { n: 1 }, { ifVersion: version, changes: { other: 1 } })];
    await alice.sync([late[0]]);
    await alice.delete('broker/preferences/X-ui/a');
    expect(outcomes((await alice.sync(late)).writes)).toEqual(['saved', 'conflict']);
    const others = Array.from({ length: 30 }, (_, index) =>
      write(`other ${index}`, {}, { orUnchangedSince: api.now() }),
    );
    await alice.sync(others);
    const { writes } = await alice.sync(late);
    expect(outcomes(writes)).toEqual(['conflict', 'conflict']);
    expect(writes[0].state).toMatchObject({ applied: {}, forgottenAt: writes[0].state.asOf });
    expect(await storedOf(alice, 'a')).toBeUndefined();
  });

  it('may repeat and extend a write whose result is not known, unless someone else has written since', async () => {
    const alice = syncingUser(api);
    const { revision: ifVersion } = ok(await alice.put('broker/preferences/X-ui/a', { value: {} }));
    const upTo = (n, changes = { page: n }) => write('a', { n }, { ifVersion, changes, firstChange: 'page.1' });
    const send = async (one) => outcomes((await alice.sync([one])).writes)[0];
    expect([await send(upTo(1)), await send(upTo(3)), await send(upTo(2))]).toEqual(['saved', 'saved', 'saved']);
    expect(await storedOf(alice, 'a')).toEqual({ n: 3 });
    // It starts with a later change, so it lacks the earlier ones' edits.
    expect(await send({ ...upTo(4), firstChange: 'page.4' })).toBe('conflict');
    expect(await send(upTo(4, { page: 4, tab: 1 }))).toBe('saved');
    // It does not know of the other tab's change.
    expect(await send(upTo(5))).toBe('conflict');
    await alice.patch('broker/preferences/X-ui/a', { value: { other: true } });
    expect(await send(upTo(5, { page: 5, tab: 1 }))).toBe('conflict');
  });

  it('apply by time only to what was last written or reset before it', async () => {
    const alice = syncingUser(api);
    await alice.sync([write('a', { n: 0 })]);
    await alice.delete('broker/preferences/X-ui/a');
    const { changedAt } = await stateOf(alice, 'a');
    await alice.put('broker/preferences/X-ui/unrelated', { value: {} });
    const since = (orUnchangedSince) => write('a', { n: 1 }, { ifVersion: 'outdated', orUnchangedSince });
    expect(outcomes((await alice.sync([since(changedAt - 1)])).writes)).toEqual(['conflict']);
    expect(outcomes((await alice.sync([since(changedAt)])).writes)).toEqual(['saved']);
  });

  it("are refused under anyone else's token, while the reads go on", async () => {
    const [alice, bob] = [syncingUser(api), syncingUser(api)];
    const claims = decodeJwt(await api.token(alice.name));
    const send = async (user, madeFor) => {
      const { writes, reads } = ok(
        await user.post('_sync', { ...madeFor, writes: [write('a', {})], reads: [read('a')] }),
      );
      return outcomes([...writes, ...reads]);
    };
    expect(await send(bob, { user: `dev:${alice.name}` })).toEqual(['wrong-user', 'ok']);
    expect(await send(bob, { claims })).toEqual(['wrong-user', 'ok']);
    expect(await send(alice, { claims: { ...claims, iss: 'another' } })).toEqual(['wrong-user', 'ok']);
    expect([await setOf(alice), await setOf(bob)]).toEqual([undefined, undefined]);
    expect(await send(alice, { claims })).toEqual(['saved', 'ok']);
    expectProblem(await alice.post('_sync', { writes: [write('a', {})] }), 422, 'invalid-field', { pointer: '/user' });
  });

  it('leave no log in a set that only REST calls have written', async () => {
    const alice = syncingUser(api);
    await alice.put('broker/preferences/X-ui/a', { value: {} });
    await alice.sync([write('a', {}, { ifVersion: 'outdated' })], [read('a')]);
    expect(Object.keys(await setOf(alice))).not.toContain('syncLog');
  });
});

describe('limits', () => {
  it('refuse more than 100 entries', async () => {
    const reads = Array.from({ length: 101 }, (_, index) => read(`n${index}`));
    expectProblem(await syncingUser(api).post('_sync', { reads }), 413, 'too-many-entries');
  });

  it('defer entries past 20 objects, 10 lists or 4 MB', async () => {
    const alice = syncingUser(api);
    const count = async (reads) =>
      outcomes((await alice.sync([], reads)).reads).filter((one) => one !== 'deferred').length;
    expect(await count(Array.from({ length: 30 }, (_, index) => read('a', { object: `port/${index}` })))).toBe(20);
    expect(await count(Array.from({ length: 30 }, (_, index) => list(`X-${index}`)))).toBe(10);
    for (const name of 'abc')
      ok(await alice.put(`broker/preferences/X-ui/${name}`, { value: { text: name.repeat(1.9e6) } }));
    expect(await count([...'abc'].map((name) => read(name)))).toBe(2);
  });

  it('let a write through where its value and defaults are too large to read', async () => {
    const [alice, { path }] = [syncingUser(api), await api.register()];
    const text = 'x'.repeat(1.9e6);
    await api.admin.put(`${path}/defaultpreferences/X-ui/a`, { value: { a: text } });
    await alice.put('broker/preferences/X-ui/a', { value: { b: text } });
    const { writes } = await alice.sync([write('a', { c: text }, { object: path, orUnchangedSince: api.now() })]);
    expect([writes[0].status, writes[0].etag, writes[0].state.inherited]).toEqual(['saved', undefined, undefined]);
    expect(outcomes((await alice.sync([], [read('a', { object: path })])).reads)).toEqual(['response-too-large']);
  });
});

it.each([
  [7, 'invalid-field', '/writes/0'],
  [write('a', {}, { ifMatch: 'x' }), 'unknown-field', '/writes/0/ifMatch'],
  [write('..', {}), 'invalid-field', '/writes/0/name'],
  [write('a', {}, { object: 'queue/too-short' }), 'object-not-found', undefined],
  [write('a', {}, { object: 'port/%' }), 'bad-path', undefined],
  [write('a', 'text'), 'invalid-field', '/writes/0/edits/0/value'],
  [write('a', {}, { edits: [{ path: [1], value: 1 }] }), 'invalid-field', '/writes/0/edits/0/path/0'],
  [write('a', {}, { edits: [{ path: Array(65).fill('a'), value: 1 }] }), 'invalid-field', '/writes/0/edits/0/path'],
  [write('a', {}, { edits: [{ path: Array(64).fill('a'), value: [] }] }), 'invalid-field', '/writes/0/value'],
  [write('a', {}, { changes: {} }), 'invalid-field', '/writes/0/changes'],
  [write('a', {}, { changes: { 'a b': 1 } }), 'invalid-field', '/writes/0/changes'],
  [write('a', {}, { changes: { a: 1.5 } }), 'invalid-field', '/writes/0/changes/a'],
  [write('a', {}, { orUnchangedSince: '2026-01-01' }), 'invalid-field', '/writes/0/orUnchangedSince'],
])('fails bad write %# alone, and names the place', async (bad, code, pointer) => {
  const { writes } = await syncingUser(api).sync([bad, write('good', {})]);
  expect([...outcomes(writes), writes[0].error.pointer]).toEqual([code, 'saved', pointer]);
});

it("fails a bad read alone, and a writer's second write to one preference", async () => {
  const twice = [write('a', { n: 1 }), write('a', { n: 2 })];
  const { writes, reads } = await syncingUser(api).sync(twice, [
    { kind: 'map' },
    list('query', { after: '!' }),
    read('a'),
  ]);
  expect(outcomes([...writes, ...reads])).toEqual(['saved', 'duplicate', 'invalid-field', 'bad-parameter', 'ok']);
});
