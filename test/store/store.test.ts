import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it, vi } from 'vitest';
import { ok, useApi } from '../support/api.ts';
import { memoryStorage, newUser, OWN_LOOK, openTab, settlesOn, storedOf as stored, until, valuesShown } from './rig.ts';

const api = useApi({
  config: { types: { panel: { schema: { properties: { width: { type: 'number' } } } } } },
});

describe('a preference', () => {
  it('lays changes over the defaults over `initial`, and writes only the keys that were set', async () => {
    const [alice, { path }] = [await newUser(api), await api.register()];
    const setDefault = (value) => api.admin.put(`${path}/defaultpreferences/X-ui/look`, { value });
    await setDefault({ mode: 'dark', font: { size: 12 } });
    const { store } = openTab(api, alice.token, { pollMs: 50 });
    const look = store.preference(path, 'X-ui', 'look', { initial: { mode: 'light', font: { face: 'serif' } } });
    expect(look.get()).toEqual({
      value: { mode: 'light', font: { face: 'serif' } },
      status: 'loading',
      loaded: false,
      signedOut: false,
    });
    await settlesOn(look, { mode: 'dark', font: { face: 'serif', size: 12 } });

    look.set({ font: { size: 14 } });
    expect(look.get()).toEqual({
      value: { mode: 'dark', font: { face: 'serif', size: 14 } },
      status: 'saving',
      loaded: true,
      signedOut: false,
    });
    await store.flush();
    expect(await stored(alice, `${path}/preferences/X-ui/look`)).toEqual({ font: { size: 14 } });

    await setDefault({ mode: 'sepia', font: { size: 12 } });
    await settlesOn(look, { mode: 'sepia', font: { face: 'serif', size: 14 } });
  });

  it('shows the default again after `null` and after `reset`', async () => {
    const [alice, { path }] = [await newUser(api), await api.register()];
    await api.admin.put(`${path}/defaultpreferences/X-ui/look`, { value: { a: 0, b: 0 } });
    const { store } = openTab(api, alice.token);
    const look = store.preference(path, 'X-ui', 'look');
    look.set({ a: 1, b: 1 });
    await store.flush();
    look.set({ a: null });
    await store.flush();
    expect(look.get().value).toEqual({ a: 0, b: 1 });
    look.reset();
    await store.flush();
    expect(look.get()).toEqual({ value: { a: 0, b: 0 }, status: 'ready', loaded: true, signedOut: false });
    expect((await alice.get(`${path}/preferences/X-ui/look`)).status).toBe(404);
  });

  it('joins changes that no single merge patch could say, and keeps the other fields', async () => {
    const alice = await newUser(api, ['ops']);
    await alice.put(OWN_LOOK, { value: { font: { face: 'serif' } }, description: 'Mine', visibilityList: ['ops'] });
    const { store, look, writes } = openTab(api, alice.token);
    await until(() => look().get().loaded).toBe(true);
    look().set({ font: null });
    look().set({ font: { size: 9 } });
    await store.flush();
    expect(writes()).toHaveLength(1);
    const { value, description, visibilityList } = ok(await alice.get(OWN_LOOK));
    expect([value, description, visibilityList]).toEqual([{ font: { size: 9 } }, 'Mine', ['dev:ops']]);

    look().reset();
    look().set({ mode: 'dark' });
    await store.flush();
    expect(await stored(alice)).toEqual({ mode: 'dark' });
  });

  it('takes any key, name and number as data, through the storage too', async () => {
    const [alice, storage] = [await newUser(api), memoryStorage()];
    const first = openTab(api, alice.token, { storage, debounceMs: 60_000 });
    const patch = { ...JSON.parse('{"__proto__":{"a":1},"constructor":[null]}'), big: 2n ** 64n, none: {} };
    first.store.preference('broker', 'X-Ui', 'cafe\u0301 & /?').set(patch);
    first.store.close();
    const { store } = openTab(api, alice.token, { storage });
    await store.flush();
    expect((await alice.get('broker/preferences/X-Ui')).text).toContain(
      '"value":{"__proto__":{"a":1},"constructor":[null],"big":18446744073709551616,"none":{}}',
    );
    const again = openTab(api, alice.token).store.preference('broker', 'x-ui', 'caf\u00e9 & /?');
    await until(() => again.get().value.big).toBe(2n ** 64n);
    expect({}.a).toBeUndefined();
  });

  it('refuses at once what could never be saved', async () => {
    const { store, look } = openTab(api, (await newUser(api)).token);
    expect(() => store.preference('broker', 'X-ui', '..')).toThrow("can't be a name");
    expect(() => look().set({ size: Number.NaN })).toThrow("can't hold NaN");
    expect(() => look().set('dark')).toThrow('must be an object');
  });

  it('leaves nothing stored when the first change is refused', async () => {
    const alice = await newUser(api);
    const { store } = openTab(api, alice.token);
    store.preference('broker', 'panel', 'side').set({ width: 'wide' });
    await expect(store.flush()).rejects.toMatchObject({ code: 'invalid-field' });
    expect(ok(await alice.get('broker/preferences'))).toEqual({});
  });

  it('undoes a refused change, and saves those that were joined with it', async () => {
    const alice = await newUser(api);
    const { store } = openTab(api, alice.token);
    const panel = store.preference('broker', 'panel', 'side');
    panel.set({ open: true });
    panel.set({ width: 'wide', title: 'Goes with it' });
    panel.set({ pinned: true });
    await expect(store.flush()).rejects.toMatchObject({ code: 'invalid-field' });
    expect(panel.get()).toMatchObject({ status: 'error', error: { code: 'invalid-field' } });
    expect(panel.get().value).toEqual({ open: true, pinned: true });

    panel.set({ width: 3 });
    await store.flush();
    await settlesOn(panel, { open: true, pinned: true, width: 3 });
  });

  it('finds and changes a type that has one entry, whatever its strongest layer is called', async () => {
    const [alice, { path }] = [await newUser(api), await api.register()];
    await api.admin.put(`${path}/defaultpreferences/timezone/main`, { value: { timeZone: 'UTC' } });
    await alice.put(`${path}/preferences/timezone/mine`, { value: { timeZone: 'Asia/Tokyo' } });
    const { store } = openTab(api, alice.token);
    const zone = store.preference(path, 'timezone', 'main');
    await settlesOn(zone, { timeZone: 'Asia/Tokyo' });

    const other = openTab(api, alice.token).store;
    const [stranger] = ['other', 'mine'].map((name, at) => other.preference(path, at ? 'X-ui' : 'timezone', name));
    await settlesOn(stranger, {});

    zone.set({ timeZone: 'Europe/Oslo' });
    await store.flush();
    expect(await stored(alice, `${path}/preferences/timezone/mine`)).toEqual({ timeZone: 'Europe/Oslo' });
    zone.reset();
    await store.flush();
    expect(zone.get().value).toEqual({ timeZone: 'UTC' });
  });

  it('finds and changes it with `single` under a name that no layer has', async () => {
    const [alice, { path }] = [await newUser(api), await api.register()];
    await api.admin.put(`${path}/defaultpreferences/timezone/main`, { value: { timeZone: 'UTC' } });
    await alice.put(`${path}/preferences/timezone/mine`, { value: { timeZone: 'Asia/Tokyo' } });
    const { store } = openTab(api, alice.token);
    const zone = store.preference(path, 'timezone', 'other', { single: true });
    const saved = async () => {
      await store.flush();
      return (await alice.get(`${path}/preferences/timezone`)).body.map(({ name, value }) => [name, value.timeZone]);
    };
    await settlesOn(zone, { timeZone: 'Asia/Tokyo' });
    zone.set({ timeZone: 'Europe/Oslo' });
    expect(await saved()).toEqual([['mine', 'Europe/Oslo']]);
    zone.reset();
    expect([await saved(), zone.get().value]).toEqual([[], { timeZone: 'UTC' }]);
    zone.set({ timeZone: 'Europe/Paris' });
    expect(await saved()).toEqual([['other', 'Europe/Paris']]);
  });

  it('forgets a value whose object has gone', async () => {
    const [alice, { path }, storage] = [await newUser(api), await api.register(), memoryStorage()];
    await alice.put(`${path}/preferences/X-ui/look`, { value: { mode: 'secret' } });
    const look = openTab(api, alice.token, { storage, pollMs: 50 }).store.preference(path, 'X-ui', 'look');
    await settlesOn(look, { mode: 'secret' });
    await api.admin.delete(path);
    await settlesOn(look, {}, 'error');
    expect(look.get().error.code).toBe('object-not-found');
    expect([...storage.items.values()].join()).not.toContain('secret');
  });
});

describe('requests', () => {
  it('are one for ten settings on one object', async () => {
    const alice = await newUser(api);
    const names = Array.from({ length: 10 }, (_, index) => `setting ${index}`);
    const values = [...names, 'unwanted'].map((name) => ({ name, value: { name } }));
    await alice.put('broker/preferences', { 'X-a': values, 'X-b': values });
    const { store, network } = openTab(api, alice.token);
    const settings = names.map((name, index) => store.preference('broker', index % 2 ? 'X-a' : 'X-b', name));
    for (const [index, setting] of settings.entries()) await settlesOn(setting, { name: names[index] });
    expect(network.requests).toHaveLength(1);
    expect(network.requests[0].reads.map(({ name }) => name)).toEqual(names);
  });

  it('are one for all that is wanted while the token is on its way', async () => {
    const alice = await newUser(api);
    let signIn;
    const token = new Promise((resolve) => (signIn = resolve));
    const { store, look, network } = openTab(api, () => token);
    look();
    await sleep(10);
    const late = store.preference('broker', 'X-ui', 'late');
    await sleep(10);
    signIn(alice.token);
    await settlesOn(late, {});
    await sleep(20);
    expect(network.requests).toHaveLength(1);
  });

  it('are split at 100 entries, and where the service defers some', async () => {
    const alice = await newUser(api);
    const paths = [];
    for (let index = 0; index < 25; index++) paths.push((await api.register()).path);
    const { store, network } = openTab(api, alice.token);
    const names = ['a', 'b', 'c', 'd', 'e'];
    const all = names.flatMap((name) => paths.map((path) => store.preference(path, 'X-ui', name)));
    const lists = paths.map((path) => store.list(path, 'X-ui'));
    for (const [index, preference] of all.entries()) preference.set({ index });
    await store.flush();
    for (const list of lists) await until(() => list.get().value.length).toBe(5);
    expect(await stored(alice, `${paths[24]}/preferences/X-ui/e`)).toEqual({ index: 124 });
    expect(Math.max(...network.requests.map(({ writes, reads }) => writes.length + reads.length))).toBe(100);
  });

  it('are split by size, and a value that is too large fails alone', async () => {
    const alice = await newUser(api);
    const { store } = openTab(api, alice.token);
    const sizes = { a: 1.5e6, huge: 5e6, b: 1.5e6, large: 3e6, c: 1.5e6, small: 1 };
    const of = (name) => store.preference('broker', 'X-ui', name);
    for (const [name, size] of Object.entries(sizes)) of(name).set({ text: 'x'.repeat(size) });
    await expect(store.flush()).rejects.toMatchObject({ status: 413 });
    const saved = ok(await alice.get('broker/preferences/X-ui?fields=summary')).map(({ name }) => name);
    expect(saved).toEqual(['a', 'b', 'c', 'small']);
    expect([of('huge'), of('large')].map((one) => one.get().error.code)).toEqual(['body-too-large', 'set-too-large']);
  });

  it('carry a change together with the lists and the objects below that it shows in', async () => {
    const [alice, { path }] = [await newUser(api), await api.register()];
    const { store, look, network } = openTab(api, alice.token);
    const [top, below, list] = [look(), store.preference(path, 'X-ui', 'look'), store.list('broker', 'X-ui')];
    store.preference(path, 'X-ui', 'other');
    await settlesOn(list, []);
    top.set({ mode: 'dark' });
    await store.flush();
    expect([below.get().value, list.get().value[0].value]).toEqual([{ mode: 'dark' }, { mode: 'dark' }]);
    await sleep(20);
    expect(network.requests.slice(1).map(({ writes, reads }) => [writes.length, reads.length])).toEqual([[1, 2]]);
  });

  it('are at most 15 writes for 100 changes in a drag of 1.5 s, and the last is stored', async ({ onTestFinished }) => {
    const alice = await newUser(api);
    const { store, look, writes } = openTab(api, alice.token, { debounceMs: undefined });
    const handle = look({});
    await settlesOn(handle, {});
    const shown = valuesShown(handle);
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] });
    onTestFinished(() => vi.useRealTimers());
    for (let width = 1; width <= 100; width++) {
      handle.set({ width });
      await vi.advanceTimersByTimeAsync(15);
      // Real time, in which the service can answer.
      await sleep(5);
    }
    await store.flush();
    expect(writes().length).toBeGreaterThan(1);
    expect(writes().length).toBeLessThanOrEqual(15);
    expect(await stored(alice)).toEqual({ width: 100 });
    expect(shown.slice(1)).toEqual(Array.from({ length: 100 }, (_, index) => ({ width: index + 1 })));
  });

  it('end for what nobody watches any more, and for a closed store', async () => {
    const [alice, { path }] = [await newUser(api), await api.register()];
    const { store, look, network, reads } = openTab(api, alice.token, { pollMs: 20 });
    const left = store.preference(path, 'X-ui', 'look');
    left.subscribe(() => {})();
    const kept = look();
    await until(() => reads().length).toBeGreaterThan(3);
    expect(reads().flatMap((request) => request.reads.filter(({ object }) => object === path))).toEqual([]);

    store.close();
    const sent = network.requests.length;
    kept.set({ mode: 'dark' });
    await expect(store.flush()).rejects.toThrow('closed');
    await sleep(60);
    expect(network.requests).toHaveLength(sent);
  });
});

describe('without notices', () => {
  it('follows by conditional reads, at intervals', async () => {
    const alice = await newUser(api);
    const withoutLive = async (_, forward) => Response.json({ ...(await (await forward()).json()), live: undefined });
    const WebSocket = vi.fn();
    const { look, reads } = openTab(api, alice.token, { pollMs: 30, WebSocket, intercept: withoutLive });
    const handle = look();
    await until(() => reads()[2]?.response?.reads).toEqual([{ status: 'unchanged' }]);
    await alice.put(OWN_LOOK, { value: { mode: 'dark' } });
    await settlesOn(handle, { mode: 'dark' });
    expect(reads().filter((request) => !request.reads[0].ifNoneMatch)).toHaveLength(1);
    expect(WebSocket).not.toHaveBeenCalled();
  });

  it('polls after 30 s, then half as often down to every 10 minutes, and starts over after a change', async ({
    onTestFinished,
  }) => {
    const alice = await newUser(api);
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    onTestFinished(() => vi.useRealTimers());
    const { look, reads } = openTab(api, alice.token, { timeoutMs: 1e9 });
    const handle = look();
    /** Moves the page's time on in steps of 10 s, and gives the seconds until the next read. */
    async function nextRead() {
      const count = reads().length;
      let seconds = 0;
      for (vi.advanceTimersByTime(2); reads().length === count; seconds += 10) {
        vi.advanceTimersByTime(10_000);
        await sleep(1);
      }
      while (!reads()[count].response) await sleep(1);
      await sleep(5);
      return seconds;
    }
    vi.advanceTimersByTime(1);
    while (!handle.get().loaded) await sleep(1);
    const gaps = [];
    for (let poll = 0; poll < 7; poll++) gaps.push(await nextRead());
    await alice.put(OWN_LOOK, { value: { mode: 'dark' } });
    for (let poll = 0; poll < 3; poll++) gaps.push(await nextRead());
    expect(gaps).toEqual([30, 60, 120, 240, 480, 600, 600, 600, 30, 60]);
  });

  it('reads on focus, and saves at once when the page is hidden', async ({ onTestFinished }) => {
    const [alice, page] = [await newUser(api), new EventTarget()];
    onTestFinished(() => vi.unstubAllGlobals());
    vi.stubGlobal('addEventListener', page.addEventListener.bind(page));
    const handle = openTab(api, alice.token, { debounceMs: 600_000, pollMs: 600_000 }).look();
    await settlesOn(handle, { mode: 'light' });
    await alice.put(OWN_LOOK, { value: { mode: 'dark' } });
    page.dispatchEvent(new Event('focus'));
    await settlesOn(handle, { mode: 'dark' });

    handle.set({ mode: 'sepia' });
    vi.stubGlobal('document', { hidden: true });
    page.dispatchEvent(new Event('visibilitychange'));
    await until(() => stored(alice)).toEqual({ mode: 'sepia' });
  });
});

describe('a list', () => {
  it("has the user's own, or also the shared ones, whole or as summaries", async () => {
    const [alice, bob, { path }] = [await newUser(api, ['ops']), await newUser(api, ['ops']), await api.register()];
    await bob.put(`${path}/preferences/query/His`, { value: {}, visibilityList: ['ops'] });
    await alice.put(`${path}/preferences/query/Hers`, { value: { where: 'a' } });
    const { store } = openTab(api, alice.token);
    const [own, all] = [store.list(path, 'query'), store.list(path, 'query', { shared: true, summary: true })];
    const rows = (list) => list.get().value.map(({ name, value, size }) => [name, value, size]);
    expect(own.get()).toEqual({ value: [], status: 'loading', loaded: false, signedOut: false });
    await until(() => rows(own)).toEqual([['Hers', { where: 'a' }, undefined]]);
    await until(() => rows(all)).toEqual([
      ['Hers', undefined, 13],
      ['His', undefined, 2],
    ]);

    const before = own.get();
    await bob.delete(`${path}/preferences/query/His`);
    await Promise.all([own.refresh(), all.refresh()]);
    expect(rows(all)).toHaveLength(1);
    expect(own.get()).toBe(before);
  });

  it('has every page', async () => {
    const alice = await newUser(api);
    const save = (name) => alice.put(`broker/preferences/X-big/${name}`, { value: { text: name.repeat(1.8e6) } });
    for (const name of ['a', 'b', 'c']) ok(await save(name));
    const { store, network } = openTab(api, alice.token);
    const list = store.list('broker', 'X-big');
    await until(() => list.get().value.length).toBe(3);
    expect(network.requests).toHaveLength(2);
    await alice.delete('broker/preferences/X-big/c');
    await save('d');
    await list.refresh();
    expect(list.get().value.map(({ name }) => name)).toEqual(['a', 'b', 'd']);
  });
});
