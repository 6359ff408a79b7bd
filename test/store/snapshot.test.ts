import { createElement } from 'react';
import { renderToString } from 'react-dom/server';
import { describe, expect, it, vi } from 'vitest';
import { PreferencesProvider, useSetting } from '../../clients/react/index.ts';
import { createStore, loadSnapshot, settingFrom } from '../../clients/store/index.ts';
import { ok, useApi } from '../support/api.ts';
import { listingStorage, newUser, openTab, unreachable, valuesShown } from './rig.ts';
import { userWithSetting } from './settings-rig.ts';

const api = useApi();

/** As a framework would pass it to the browser. */
const snapshotOf = async ({ token }, options) =>
  JSON.parse(JSON.stringify(await loadSnapshot({ url: api.url, token }, options)));

describe('loadSnapshot', () => {
  it('gives plain JSON with the settings of the root and of the objects that the user can reach', async () => {
    const [alice, { path }] = [await userWithSetting(api, { value: 'root' }), await api.register()];
    const closed = (await api.register(undefined, { accessList: ['others'] })).path;
    await alice.setDefault({ value: 'locked', locked: true }, path);
    ok(await alice.put('broker/preferences/setting/__proto__', '{"value":{"value":12345678901234567890}}'));
    const snapshot = await snapshotOf(alice, { objects: [path, closed, 'port/missing'] });
    const on = (options) => settingFrom(snapshot, alice.settingName, 'initial', options);
    expect([on(), on({ object: 'broker' }), on({ object: path }), on({ object: closed })]).toMatchObject([
      { value: 'root', loaded: true, locked: false },
      { value: 'root', loaded: true },
      { value: 'locked', loaded: true, locked: true },
      { value: 'initial', loaded: false },
    ]);
    expect(settingFrom(snapshot, '__proto__', 0).value).toBe(12345678901234567890n);
    expect(settingFrom(snapshot, 'unset', 'initial')).toMatchObject({ value: 'initial', loaded: true });
    expect(Object.keys(snapshot.caller.claims)).toEqual(['iss', 'sub']);
  });

  it('takes one request, or more for many objects and large values', async () => {
    const alice = await newUser(api);
    const counted = vi.fn(fetch);
    const load = (objects) =>
      loadSnapshot({ url: api.url, token: async () => alice.token, fetch: counted }, { objects });
    const objects = [];
    for (let index = 0; index < 25; index++) objects.push((await api.register(`port/${crypto.randomUUID()}`)).path);
    await load(objects.slice(0, 19));
    expect(counted).toHaveBeenCalledTimes(1);

    const [object, names] = [objects.at(-1), ['a', 'b', 'c']];
    for (const name of names)
      ok(await alice.put(`${object}/preferences/setting/${name}`, { value: { value: name.repeat(1_500_000) } }));
    const snapshot = await load(objects);
    expect(snapshot.objects).toHaveLength(26);
    expect(names.map((name) => settingFrom(snapshot, name, '', { object }).value.length)).toEqual(
      names.map(() => 1_500_000),
    );
  });

  it('sends nothing without a token, and rejects for a bad one', async () => {
    const snapshot = await loadSnapshot({ url: api.url, token: undefined, fetch: unreachable });
    expect(settingFrom(snapshot, 'dark', false)).toMatchObject({ value: false, loaded: false });
    await expect(loadSnapshot({ url: api.url, token: 'bad' })).rejects.toMatchObject({ code: 'token-invalid' });
  });
});

it("a server with one store renders each request with that request's snapshot alone", async () => {
  const users = [await newUser(api), await newUser(api)];
  ok(await users[0].put('broker/preferences/setting/theme', { value: { value: 'dark' } }));
  const token = vi.fn();
  const store = createStore({ url: api.url, token });
  const Theme = () => useSetting('theme', 'light')[0];
  const render = (snapshot) =>
    renderToString(createElement(PreferencesProvider, { store, snapshot }, createElement(Theme)));
  const [first, second] = [await snapshotOf(users[0]), await snapshotOf(users[1])];
  expect([first, second, undefined, first].map(render)).toEqual(['dark', 'light', 'light', 'dark']);
  expect(token).not.toHaveBeenCalled();
});

describe('a store that is given a snapshot', () => {
  /** A browser that has `dark` cached. */
  async function withDarkCached() {
    const [alice, storage] = [await userWithSetting(api, { value: 'dark' }), listingStorage()];
    (await alice.load('initial', { storage })).store.close();
    return { alice, storage };
  }

  function hydrated({ alice, storage }, snapshot, token = alice.token) {
    const tab = openTab(api, token, { storage });
    tab.store.hydrate(snapshot);
    const setting = tab.store.setting(alice.settingName, 'initial');
    return { ...tab, setting, shown: valuesShown(setting) };
  }

  it.each([
    ['changed', (alice) => alice.save({ value: 'light' }), 'light'],
    ['reset', (alice) => alice.delete(`broker/preferences/setting/${alice.settingName}`), 'initial'],
    ['locked', (alice) => alice.setDefault({ value: 'light', locked: true }), 'light'],
    ['erased', (alice) => api.superUser.post('broker/deletePreferences', { user: alice.name }), 'initial'],
  ])('never shows the cached value of a setting that was since %s', async (_, change, expected) => {
    const browser = await withDarkCached();
    await change(browser.alice);
    const snapshot = await snapshotOf(browser.alice);
    for (const token of [browser.alice.token, async () => browser.alice.token]) {
      const { store, shown } = hydrated({ ...browser, storage: copyOf(browser.storage) }, snapshot, token);
      await store.refresh();
      expect(shown).toEqual([expected]);
    }
  });

  function copyOf({ items }) {
    const copy = listingStorage();
    for (const [key, text] of items) copy.setItem(key, text);
    return copy;
  }

  it("shows a cached value that is newer, as on a page from the browser's history", async () => {
    const [alice, storage] = [await userWithSetting(api, { value: 'light' }), listingStorage()];
    const snapshot = await snapshotOf(alice);
    const earlier = await alice.load('initial', { storage });
    earlier.set('dark');
    await earlier.flush();
    expect(hydrated({ alice, storage }, snapshot).shown).toEqual(['dark']);
  });

  it('resets to the default at once, on a first visit too', async () => {
    const alice = await userWithSetting(api, { value: 'dark' });
    await alice.setDefault({ value: 'default' });
    const { store, setting, shown } = hydrated({ alice, storage: listingStorage() }, await snapshotOf(alice));
    setting.reset();
    await store.flush();
    expect([shown, await alice.stored()]).toEqual([['dark', 'default'], undefined]);
  });

  it('merges a change with a value that was first stored after the snapshot', async () => {
    const alice = await userWithSetting(api);
    const snapshot = await snapshotOf(alice);
    await alice.save({ value: 'stored' });
    const { store, setting } = hydrated({ alice }, snapshot);
    setting.set((value) => `${value}!`);
    await store.flush();
    expect(await alice.stored()).toEqual({ value: 'stored!' });
  });

  it("drops another user's, and stores nothing of it for anyone", async () => {
    const [alice, bob] = [await userWithSetting(api, { value: "alice's" }), await newUser(api)];
    const snapshot = await snapshotOf(alice);
    const atOnce = hydrated({ alice, storage: listingStorage() }, snapshot, bob.token);
    await atOnce.store.refresh();
    expect(atOnce.shown).toEqual(['initial']);

    for (const token of [bob.token, null]) {
      const storage = listingStorage();
      const later = hydrated({ alice, storage }, snapshot, async () => token);
      later.setting.set((value) => `${value}!`);
      await later.store.refresh();
      await later.store.flush().catch(() => {});
      expect(later.setting.get().value).toBe('initial!');
      expect([...storage.items.values()].join()).not.toContain("alice's");
    }
    expect(await alice.stored()).toEqual({ value: "alice's" });
  });

  it('forgets it on signing out', async () => {
    const alice = await userWithSetting(api, { value: 'dark' });
    const snapshot = await snapshotOf(alice);
    const { store, setting, network } = hydrated({ alice, storage: listingStorage() }, snapshot);
    await store.signOut();
    store.hydrate(snapshot);
    expect(setting.get()).toMatchObject({ value: 'initial', signedOut: true });
    network.isOnline = false;
    await store.refresh();
    expect(setting.get()).toMatchObject({ value: 'initial', loaded: false });
  });
});
