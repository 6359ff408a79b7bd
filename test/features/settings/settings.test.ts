import { describe, expect, it } from 'vitest';
import { expectProblem, ok, useApi } from '../../support/api.ts';
import { outcomes, read, syncingUser, write } from '../sync/requests.ts';

const api = useApi();
const own = (name, object = 'broker') => `${object}/preferences/setting/${name}`;
const setDefault = async (object, name, value, group) =>
  ok(await api.admin.put(`${object}/defaultpreferences/setting/${name}${group ? `?group=${group}` : ''}`, { value }));
const effective = async (user, object, name) => ok(await user.get(`${object}/effectivepreferences/setting/${name}`));
const SETTING = { type: 'setting', object: '', builtIn: true };

describe('the type', () => {
  it.each([[true], ['fr'], [0], [null], [['a']], [{}], [{ locked: true, a: null }]])('stores %j', async (value) => {
    const alice = syncingUser(api);
    ok(await alice.put(own('any'), { value: { value, version: 3 } }));
    expect((await effective(alice, 'broker', 'any')).value).toEqual({ value, version: 3 });
  });

  it.each([
    [{}, 'invalid-field', '/value/value'],
    [{ dark: true }, 'unknown-field', '/value/dark'],
    [{ value: 1, version: -1 }, 'invalid-field', '/value/version'],
    [{ value: 1, version: 1.5 }, 'invalid-field', '/value/version'],
    [{ value: 1, version: '1' }, 'invalid-field', '/value/version'],
    [{ value: 1, version: null }, 'invalid-field', '/value/version'],
    [{ value: 1, locked: true }, 'invalid-field', '/value/locked'],
    [{ value: 1, locked: false }, 'invalid-field', '/value/locked'],
  ])("refuses %j as a user's own", async (value, code, pointer) => {
    expectProblem(await syncingUser(api).put(own('bad'), { value }), 422, code, { pointer });
  });

  it('lets no route put a lock into an own value', async () => {
    const alice = syncingUser(api);
    ok(await alice.put(own('dark'), { value: { value: true } }));
    const value = { value: false, locked: true };
    expectProblem(await alice.patch(own('dark'), { value }), 422, 'invalid-field');
    expectProblem(await alice.post('broker/preferences', { Setting: [{ name: 'new', value }] }), 422, 'invalid-field');
    const line = JSON.stringify({ object: 'broker', type: 'setting', name: 'other', value });
    expect((await alice.post('broker/importPreferences', line)).text).toContain('Only a default can be locked');
    expect(outcomes((await alice.sync([write('other', value, SETTING)])).writes)).toEqual(['invalid-field']);
    expect(ok(await alice.get('broker/preferences/setting')).map((one) => one.value)).toEqual([{ value: true }]);
  });

  it('takes only true or false for the lock of a default', async () => {
    const refused = await api.admin.put('broker/defaultpreferences/setting/bad', {
      value: { value: 1, locked: 'yes' },
    });
    expectProblem(refused, 422, 'invalid-field', { pointer: '/value/locked' });
  });

  it('has history and export like any other', async () => {
    const alice = syncingUser(api);
    for (const value of ['fr', null]) ok(await alice.put(own('language'), { value: { value } }));
    await api.drain();
    expect(ok(await alice.get('broker/preferencehistory/setting/language'))[0].value).toEqual({ value: 'fr' });
    expect((await alice.get('broker/exportPreferences')).text).toContain('"value":{"value":null}');
  });
});

describe('layers', () => {
  it('do not merge: the strongest wins whole, and is the only source', async () => {
    const [alice, { path }] = [syncingUser(api, ['ops']), await api.register()];
    const name = crypto.randomUUID();
    const steps = [
      () => setDefault('broker', name, { value: { everyone: 1 }, version: 2 }),
      () => setDefault('broker', name, { value: { group: 1 } }, 'ops'),
      () => setDefault(path, name, { value: { below: 1 }, locked: false }),
      async () => ok(await alice.put(own(name), { value: { value: { own: 1 } } })),
      async () => ok(await alice.put(own(name, path), { value: { value: {} } })),
    ];
    for (const step of steps) {
      const { id, value } = await step();
      const found = await effective(alice, path, name);
      expect([found.value, found.sources.map((source) => source.id)]).toEqual([value, [id]]);
    }
  });

  it("give way to the first locked default, and the user's value returns when it is lifted", async () => {
    const [alice, { path }] = [syncingUser(api, ['ops']), await api.register()];
    const name = crypto.randomUUID();
    ok(await alice.put(own(name, path), { value: { value: 'own' } }));
    await setDefault('broker', name, { value: { locked: true } });
    await setDefault('broker', name, { value: 'group', locked: true }, 'ops');
    await setDefault(path, name, { value: 'below', locked: true });
    const both = async () => {
      const { state } = (await alice.sync([], [read(name, { ...SETTING, object: path })])).reads[0];
      return [(await effective(alice, path, name)).value.value, state.inherited.value, state.locked, state.own.value];
    };
    expect(await both()).toEqual(['group', 'group', true, 'own']);
    await setDefault('broker', name, { value: 'group' }, 'ops');
    expect(await both()).toEqual(['below', 'below', true, 'own']);
    await setDefault(path, name, { value: 'below' });
    expect(await both()).toEqual(['own', 'below', undefined, 'own']);
  });

  it('find a lock in a large default, also in a summary', async () => {
    const [alice, { path }] = [syncingUser(api), await api.register()];
    const value = { value: Array.from({ length: 5000 }, () => crypto.randomUUID()), locked: true };
    await setDefault(path, 'large', value);
    ok(await alice.put(own('large', path), { value: { value: [] } }));
    expect((await effective(alice, path, 'large')).value).toEqual(value);
    expect((await effective(alice, path, 'large?fields=summary')).size).toBe(JSON.stringify(value).length);
  });
});

describe('_sync', () => {
  it('replaces an object where an edit says so, and keeps the description', async () => {
    const alice = syncingUser(api);
    const { revision } = ok(
      await alice.put(own('grid'), { description: 'Mine', value: { value: { a: 1 }, version: 1 } }),
    );
    const edits = [{ path: [], value: { value: { b: 2 } }, replace: true }];
    await alice.sync([write('grid', undefined, { ...SETTING, edits, ifVersion: revision })]);
    const { description, value } = ok(await alice.get(own('grid')));
    expect([description, value]).toEqual(['Mine', { value: { b: 2 } }]);
  });

  it("pages all of an object's settings, with the rights of effective values", async () => {
    const [alice, { path }] = [syncingUser(api), await api.register()];
    const closed = await api.register(undefined, { accessList: ['others'] });
    for (const name of ['~a', '~b', '~c'])
      ok(await alice.put(own(name, path), { value: { value: name.repeat(900_000) } }));
    const settings = (object, after) => ({ kind: 'settings', object, after });
    const [first, refused] = (await alice.sync([], [settings(path, '~'), settings(closed.path)])).reads;
    const [second] = (await alice.sync([], [settings(path, first.next)])).reads;
    expect([first, second].map((page) => [page.settings.map(({ name }) => name), page.next])).toEqual([
      [['~a', '~b'], '~b'],
      [['~c'], undefined],
    ]);
    expect(refused.error.code).toBe((await alice.get(`${closed.path}/effectivepreferences/setting`)).body.code);
  });
});

describe('a configuration with its own type `setting`', () => {
  const clashing = useApi({ config: { types: { Setting: {} } } });

  it('keeps its meaning', async () => {
    const alice = syncingUser(clashing);
    ok(await clashing.admin.put('broker/defaultpreferences/setting/look', { value: { a: 1, locked: true } }));
    ok(await alice.put(own('look'), { value: { b: 2, locked: 'no' } }));
    expect((await effective(alice, 'broker', 'look')).value).toEqual({ a: 1, b: 2, locked: 'no' });
    const { types, settings } = ok(await alice.get('/api/latest'));
    expect([types, settings]).toEqual([['query', 'dashboard', 'timezone', 'Setting'], false]);
  });

  it('refuses entries that are meant for the built-in type, and stores nothing', async () => {
    const alice = syncingUser(clashing);
    const reads = [read('dark', SETTING), { kind: 'settings', object: '' }, read('dark', { type: 'setting' })];
    const response = await alice.sync([write('dark', { value: true }, SETTING)], reads);
    expect(outcomes([...response.writes, ...response.reads])).toEqual([
      'not-enabled',
      'not-enabled',
      'not-enabled',
      'ok',
    ]);
    expect(ok(await alice.get('broker/preferences'))).toEqual({});
  });
});
