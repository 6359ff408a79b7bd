import { describe, expect, it, vi } from 'vitest';
import { ExactNumber } from '../../clients/client/index.ts';
import { ok, useApi } from '../support/api.ts';
import { listingStorage, newUser, openTab, until } from './rig.ts';
import { userWithSetting } from './settings-rig.ts';

const api = useApi();

describe('a value', () => {
  it.each([
    [true],
    ['fr'],
    [['a']],
    [0],
    [''],
    [null],
    [{}],
    [{ a: { b: [null, {}] } }],
    [2n ** 70n],
    [new ExactNumber('1e400')],
  ])('is stored as given, and is there after a reload: %o', async (value) => {
    const alice = await userWithSetting(api, { value: { old: 1 } });
    const page = await alice.load('initial');
    page.set(value);
    expect(String(page.value())).toBe(String(value));
    await page.flush();
    const reloaded = (await alice.load('initial')).value();
    if (value instanceof ExactNumber) expect(reloaded.text).toBe(value.text);
    else expect(reloaded).toEqual(value);
  });

  it('counts to 2 with two updaters', async () => {
    const alice = await userWithSetting(api);
    const page = alice.open(0);
    page.set((n) => n + 1);
    page.set((n) => n + 1);
    await page.flush();
    expect([page.shown, await alice.stored()]).toEqual([[0, 1, 2], { value: 2 }]);
  });

  const FULL = { filter: { status: 'open' }, sort: [{ id: 'age' }], hidden: { id: true }, pageSize: 20 };
  it.each([[{ pageSize: 20 }], [{ filter: {}, sort: [], hidden: {}, pageSize: 20 }], [{ filter: undefined }], [{}]])(
    'stays cleared after a reload, though a default and `initial` have the keys: %j',
    async (cleared) => {
      for (const stored of [undefined, { value: FULL }]) {
        const alice = await userWithSetting(api, stored);
        await alice.setDefault({ value: FULL });
        const page = await alice.load(FULL);
        page.set(cleared);
        await page.flush();
        expect((await alice.load(FULL)).value()).toStrictEqual(JSON.parse(JSON.stringify(cleared)));
      }
    },
  );

  it('is null over a default', async () => {
    const alice = await userWithSetting(api);
    await alice.setDefault({ value: { project: 'inbox' } });
    const page = await alice.load({});
    page.set({ project: null });
    await page.flush();
    expect([(await alice.load({})).value(), await alice.stored()]).toEqual([
      { project: null },
      { value: { project: null } },
    ]);
  });

  it('may have any key', async () => {
    const alice = await userWithSetting(api);
    const page = await alice.load({});
    const text = '{"__proto__":{"a":1},"constructor":2,"":3,"locked":true}';
    page.set(JSON.parse(text));
    await page.flush();
    expect([JSON.stringify(page.value()), JSON.stringify((await alice.load({})).value())]).toEqual([text, text]);
  });

  const cycle = { inner: {} };
  cycle.inner.outer = cycle;
  it.each([
    [{ filter: { from: new Date() } }, 'the key "filter.from" is an instance of Date'],
    [{ ids: new Set() }, 'the key "ids" is an instance of Set'],
    [{ at: new URL('http://127.0.0.1') }, 'the key "at" is an instance of URL'],
    [[1, undefined], 'the key "1" is undefined'],
    [{ width: Number.NaN }, 'the key "width" is NaN'],
    [{ id: 2 ** 60 }, 'the key "id" is 1152921504606847000'],
    [{ id: 1n }, 'the key "id" is a bigint'],
    [{ onClick() {} }, 'the key "onClick" is a function'],
    [cycle, 'the key "inner.outer" is an object that contains itself'],
    [undefined, 'the value is undefined'],
  ])('that would not come back as it went in is refused by name (%#)', async (value, message) => {
    const page = (await userWithSetting(api)).open({});
    for (const given of [value, () => value]) {
      expect(() => page.set(given)).toThrow(
        expect.objectContaining({ name: 'TypeError', message: expect.stringContaining(message) }),
      );
    }
    await page.flush();
    expect([page.shown, page.writes()]).toEqual([[{}], []]);
  });

  it('keeps the identity of its unchanged parts, and of itself while it is saved', async () => {
    const page = await (await userWithSetting(api, { value: { sort: [{ id: 'a' }], page: 1 } })).load({});
    const { sort } = page.value();
    page.set((grid) => ({ ...grid, page: 2 }));
    const changed = page.value();
    await page.flush();
    expect(page.value()).toBe(changed);
    expect(changed.sort).toBe(sort);
  });

  it('may be changed in place and set again, as Svelte does, and `initial` stays as it was', async () => {
    const [alice, initial] = [await userWithSetting(api), { deep: { size: 1 } }];
    const page = await alice.load(initial);
    for (const size of [2, 3]) {
      const value = page.value();
      value.deep.size = size;
      page.set(value);
      expect(page.shown.at(-1)).not.toBe(value);
    }
    await page.flush();
    expect(await alice.stored()).toEqual({ value: { deep: { size: 3 } } });
    page.reset();
    expect([page.value(), initial]).toEqual([{ deep: { size: 1 } }, { deep: { size: 1 } }]);
  });

  it('that is set to what it is already sends nothing, so a default goes on applying', async () => {
    const alice = await userWithSetting(api);
    await alice.setDefault({ value: { size: 1 } });
    const page = await alice.load({});
    page.set({ size: 1 });
    page.set((value) => value);
    await page.flush();
    expect(await alice.stored()).toBeUndefined();
  });
});

describe('layers', () => {
  it("start a change from the inherited value, store all of it, and reset only that object's", async () => {
    const [alice, { path }] = [await userWithSetting(api), await api.register()];
    await alice.setDefault({ value: { from: 'default' } });
    await alice.save({ value: { a: 1, b: 1 } });
    const page = await alice.load({ c: 1 }, { object: path });
    page.set({ ...page.value(), b: 2 });
    await page.flush();
    expect([await alice.stored(path), await alice.stored()]).toEqual([
      { value: { a: 1, b: 2 } },
      { value: { a: 1, b: 1 } },
    ]);

    page.reset();
    expect(page.value()).toEqual({ a: 1, b: 1 });
    page.store.setting(alice.settingName, {}).reset();
    await page.flush();
    expect([page.value(), await alice.stored(path)]).toEqual([{ from: 'default' }, undefined]);
  });

  it('show one value for the root, whether or not its name is given, and follow notices of it', async () => {
    const alice = await userWithSetting(api);
    const page = await alice.load(0, { WebSocket: (await import('ws')).WebSocket, pollMs: 600_000 });
    const named = page.store.setting(alice.settingName, 0, { object: 'broker' });
    const leave = named.subscribe(() => {});
    page.set(1);
    await page.flush();
    expect(named.get().value).toBe(1);
    leave();
    for (const value of [2, 3]) {
      await alice.save({ value });
      await until(page.value).toBe(value);
    }
  });

  it.each([[null], [undefined]])('read nothing and ignore `set` while the object is %s', async (object) => {
    const { store, network } = openTab(api, (await newUser(api)).token);
    const setting = store.setting('grid', 1, { object });
    setting.set(2);
    await store.refresh();
    expect([setting.get(), network.requests]).toMatchObject([{ value: 1, loaded: false }, []]);
  });
});

describe('a lock', () => {
  it("wins and refuses `set`, until it is lifted and the user's value returns", async () => {
    const alice = await userWithSetting(api, { value: { mode: 'own' } });
    await alice.setDefault({ value: { mode: 'locked' }, locked: true });
    const page = await alice.load({});
    expect(page.get()).toMatchObject({ value: { mode: 'locked' }, locked: true, status: 'ready' });
    page.set(Object.assign(page.value(), { mode: 'changed in place' }));
    const refused = page.get();
    expect(refused).toMatchObject({ value: { mode: 'locked' }, status: 'error', error: { code: 'locked' } });
    page.set(() => ({ mode: 'other' }));
    expect(page.get()).toBe(refused);
    await page.flush();
    expect(page.writes()).toEqual([]);

    await alice.setDefault({ value: { mode: 'locked' } });
    await page.store.refresh();
    expect(page.get()).toMatchObject({ value: { mode: 'own' }, locked: false, status: 'ready', error: undefined });
  });

  it.each([[true], [() => true]])('also refuses a change that was made before it had loaded (%#)', async (change) => {
    const alice = await userWithSetting(api);
    await alice.setDefault({ value: false, locked: true });
    const page = alice.open(false);
    page.set(change);
    await expect(page.flush()).rejects.toMatchObject({ code: 'locked' });
    expect(page.get()).toMatchObject({ value: false, locked: true, error: { code: 'locked' } });
    expect(await alice.stored()).toBeUndefined();
  });
});

describe('a store', () => {
  it('calls a subscriber at once and for each new value, and a subscriber to the state for each new status', async () => {
    const page = (await userWithSetting(api, { value: 'stored' })).open('initial');
    const statuses = [];
    page.subscribeToState(() => statuses.push(page.get().status));
    await page.store.refresh();
    page.set('changed');
    await page.flush();
    expect([page.shown, statuses]).toEqual([
      ['initial', 'stored', 'changed'],
      ['ready', 'saving', 'ready'],
    ]);
  });

  it("keeps a guest's settings in the browser", async () => {
    const storage = listingStorage();
    const first = openTab(api, null, { storage });
    const recent = first.store.setting('recent', { ids: [], size: 1 });
    for (const id of ['a', 'b']) recent.set((value) => ({ ...value, ids: [id, ...value.ids] }));
    first.store.close();
    const { store, network } = openTab(api, null, { storage });
    expect(store.setting('recent', {}).get()).toMatchObject({ value: { ids: ['b', 'a'], size: 1 }, signedOut: true });
    expect([first.network.requests, network.requests]).toEqual([[], []]);
  });

  it.each([[-1], [1.5], ['2']])('refuses the version %j', async (version) => {
    expect(() => openTab(api, null).store.setting('a', 1, { version })).toThrow('must be a whole number');
  });

  describe('of a service whose configuration has its own type `setting`', () => {
    const clashing = useApi({ config: { types: { setting: {} } } });

    it('reports the clash, and leaves that type to `store.preference`', async () => {
      const alice = await newUser(clashing);
      const { store } = openTab(clashing, alice.token, { onConflict: vi.fn() });
      const setting = store.setting('look', false, { object: 'broker' });
      const preference = store.preference('broker', 'setting', 'look');
      setting.set(true);
      preference.set({ mode: 'dark' });
      await expect(store.flush()).rejects.toThrow('The configuration defines its own type "setting"');
      expect(setting.get()).toMatchObject({ value: false, status: 'error', error: { code: 'not-enabled' } });
      expect(ok(await alice.get('broker/preferences/setting/look')).value).toEqual({ mode: 'dark' });
    });
  });
});
