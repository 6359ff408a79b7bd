import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { useApi } from '../support/api.ts';
import {
  holding,
  isRead,
  isWrite,
  LOOK,
  losingFirstReply,
  memoryStorage,
  newUser,
  OWN_LOOK,
  openTab,
  settlesOn,
  storedOf as stored,
  until,
  valuesShown,
} from './rig.ts';

const api = useApi();

describe('a bad network', () => {
  it('keeps changes through a time offline and a reload, and sends them unasked', async () => {
    const [alice, storage] = [await newUser(api), memoryStorage()];
    const first = openTab(api, alice.token, { storage });
    first.network.isOnline = false;
    first.look().set({ mode: 'dark' });
    await expect(first.store.flush()).rejects.toMatchObject({ code: 'network' });
    expect(first.look().get()).toMatchObject({ value: { mode: 'dark' }, status: 'offline' });
    first.store.close();

    const second = openTab(api, alice.token, { storage, pollMs: 30 });
    second.network.isOnline = false;
    await sleep(10);
    second.network.isOnline = true;
    await until(() => stored(alice)).toEqual({ mode: 'dark' });
  });

  it.each([
    ['an expired token', () => Response.json({ code: 'token-invalid', detail: 'Expired.' }, { status: 401 }), 'error'],
    ['an outage', () => Response.json({ code: 'store-unavailable', detail: 'Down.' }, { status: 503 }), 'offline'],
    ["a hotel's page", () => new Response('Pay', { status: 403, headers: { 'Content-Type': 'text/html' } }), 'offline'],
  ])('keeps a change through %s', async (_, intercept, status) => {
    const alice = await newUser(api);
    const { store, look, network } = openTab(api, alice.token, { intercept });
    look().set({ mode: 'dark' });
    await expect(store.flush()).rejects.toThrow();
    expect(look().get()).toMatchObject({ value: { mode: 'dark' }, status });
    network.intercept = (_request, forward) => forward();
    await store.flush();
    expect(await stored(alice)).toEqual({ mode: 'dark' });
  });

  it("does not repeat a change whose reply was lost over somebody's later one", async () => {
    const alice = await newUser(api);
    const intercept = losingFirstReply(() => alice.patch(OWN_LOOK, { value: { mode: 'sepia' } }));
    const { store, look } = openTab(api, alice.token, { intercept, retries: 1 });
    look().set({ mode: 'dark', size: 2 });
    await store.flush();
    await settlesOn(look(), { mode: 'sepia', size: 2 });
  });

  it.each(['sepia', 'light'])('does not let a request from before a reload undo a change to %s', async (mode) => {
    const [alice, storage, hold] = [await newUser(api), memoryStorage(), holding(isWrite, 'before')];
    await alice.put(OWN_LOOK, { value: { mode: 'light' } });
    const first = openTab(api, alice.token, { storage, intercept: hold.intercept });
    await settlesOn(first.look(), { mode: 'light' });
    first.look().set({ mode: 'dark' });
    await hold.reached;
    first.store.close();
    first.network.isOnline = false;

    const second = openTab(api, alice.token, { storage });
    second.look().set({ mode });
    await second.store.flush();
    hold.release();
    await until(() => hold.request.response).toBeDefined();
    expect(await stored(alice)).toEqual({ mode });
  });
});

describe('the bugs that stores are known for', () => {
  it('a write before the first load erases nothing, and is not erased', async () => {
    const [alice, hold] = [await newUser(api), holding(isRead)];
    await alice.put(OWN_LOOK, { value: { mode: 'dark', size: 1 } });
    const { store, look } = openTab(api, alice.token, { intercept: hold.intercept });
    const shown = valuesShown(look());
    await hold.reached;
    look().set({ size: 2 });
    await store.flush();
    expect(await stored(alice)).toEqual({ mode: 'dark', size: 2 });
    hold.release();
    await settlesOn(look(), { mode: 'dark', size: 2 });
    expect(shown.map(({ size }) => size)).toEqual([undefined, 2, 2]);
  });

  it('the default does not flash, with a token at hand or with `user`', async () => {
    const [alice, storage] = [await newUser(api), memoryStorage()];
    await alice.put(OWN_LOOK, { value: { mode: 'dark' } });
    await settlesOn(openTab(api, async () => alice.token, { storage, user: 'alice' }).look(), { mode: 'dark' });

    const renewed = await api.token(alice.name, ['new-group']);
    for (const [token, user] of [[renewed], [() => renewed], [() => sleep(20, renewed), 'alice']]) {
      const look = openTab(api, token, { storage, user }).look();
      const shown = valuesShown(look);
      await settlesOn(look, { mode: 'dark' });
      expect(shown).toEqual([{ mode: 'dark' }]);
    }
    expect([...storage.items].join()).not.toContain(alice.token);
  });

  it('a slow read does not undo a newer change', async () => {
    const [alice, hold] = [await newUser(api), holding(isRead)];
    const { store, look, network, reads } = openTab(api, alice.token, { pollMs: 30 });
    await settlesOn(look(), { mode: 'light' });
    const shown = valuesShown(look());
    network.intercept = hold.intercept;
    await hold.reached;
    look().set({ mode: 'dark' });
    await store.flush();
    const count = reads().length;
    hold.release();
    await until(() => reads()[count]?.response).toBeDefined();
    await settlesOn(look(), { mode: 'dark' });
    expect(shown).toEqual([{ mode: 'light' }, { mode: 'dark' }]);
  });

  it('two tabs keep both their keys, agree on a shared one, and then write nothing', async () => {
    const alice = await newUser(api);
    const tabs = ['light', 'dark'].map(() =>
      openTab(api, alice.token, { storage: memoryStorage(), pollMs: 30, onConflict: () => {} }),
    );
    const looks = tabs.map(({ look }) => look({}));
    for (const [index, look] of looks.entries()) look.set({ [`own${index}`]: true, shared: index });
    await Promise.all(tabs.map(({ store }) => store.flush()));
    const value = await stored(alice);
    expect(value).toEqual({ own0: true, own1: true, shared: expect.any(Number) });
    for (const look of looks) await settlesOn(look, value);

    for (const { network } of tabs) network.requests.length = 0;
    for (const { reads } of tabs) await until(() => reads().length).toBeGreaterThan(3);
    expect(tabs.flatMap(({ writes }) => writes())).toEqual([]);
  });

  it("a tab that was offline does not send its change after another tab's later one", async () => {
    const [alice, storage] = [await newUser(api), memoryStorage()];
    const [first, second] = [1, 2].map(() => openTab(api, alice.token, { storage }));
    first.network.isOnline = false;
    first.look().set({ mode: 'dark', size: 1 });
    await first.store.flush().catch(() => {});
    second.look().set({ mode: 'sepia' });
    await second.store.flush();
    first.network.isOnline = true;
    await first.store.flush();
    expect(first.writes()).toEqual([]);
    await settlesOn(first.look(), { mode: 'sepia', size: 1 });
  });

  describe("one user's values and changes", () => {
    async function leftByAlice(options) {
      const [alice, bob, storage] = [await newUser(api), await newUser(api), memoryStorage()];
      await alice.put(OWN_LOOK, { value: { mode: 'hers' } });
      const signedIn = { token: alice.token };
      const tab = openTab(api, async () => signedIn.token, { storage, ...options });
      await settlesOn(tab.look(), { mode: 'hers' });
      tab.network.isOnline = false;
      tab.look().set({ unsaved: true });
      await tab.store.flush().catch(() => {});
      return { alice, bob, storage, signedIn, tab };
    }

    it('are not shown to the next, nor sent as them, and wait for their owner', async () => {
      const { alice, bob, storage, tab } = await leftByAlice();
      tab.store.close();
      const his = openTab(api, bob.token, { storage });
      const shown = valuesShown(his.look());
      await his.store.flush();
      await settlesOn(his.look(), { mode: 'light' });
      expect([shown, his.writes()]).toEqual([[{ mode: 'light' }], []]);
      await openTab(api, alice.token, { storage }).store.flush();
      expect(await stored(alice)).toEqual({ mode: 'hers', unsaved: true });
    });

    it('are not sent with the token of another, whatever `user` says', async () => {
      const { bob, storage, tab } = await leftByAlice({ user: 'alice' });
      tab.store.close();
      const his = openTab(api, async () => bob.token, { storage, user: 'alice' });
      await his.store.flush();
      await settlesOn(his.look(), { mode: 'light' });
      expect(his.writes()).toEqual([]);
    });

    it("stay apart when the token becomes another's under a running store", async () => {
      const { alice, bob, signedIn, tab } = await leftByAlice();
      const look = tab.look();
      signedIn.token = bob.token;
      tab.network.isOnline = true;
      look.set({ his: true });
      await tab.store.flush();
      await settlesOn(look, { mode: 'light', his: true });
      signedIn.token = alice.token;
      await tab.store.flush();
      await settlesOn(look, { mode: 'hers', unsaved: true });
      expect([await stored(alice), await stored(bob)]).toEqual([{ mode: 'hers', unsaved: true }, { his: true }]);
    });

    it('are not shown by a read that ends after the next has signed in', async () => {
      const [alice, bob, hold] = [await newUser(api), await newUser(api), holding(isRead)];
      await alice.put(OWN_LOOK, { value: { mode: 'hers' } });
      let { token } = alice;
      const { store, look } = openTab(api, () => token, { intercept: hold.intercept });
      const shown = valuesShown(look());
      await hold.reached;
      token = bob.token;
      await store.flush();
      hold.release();
      await settlesOn(look(), { mode: 'light' });
      expect(shown).toEqual([{ mode: 'light' }]);
    });
  });

  const blocked = () => {
    throw new Error('SecurityError');
  };
  const corrupt = (text) => ({ ...memoryStorage(), getItem: () => text });
  it.each([
    ['full', memoryStorage(0)],
    ['blocked', { getItem: blocked, setItem: blocked, removeItem: blocked }],
    ...['{"a', 'null', '7', '[{"path":1}]', '{"mode":"junk"}'].map((text) => [`holding ${text}`, corrupt(text)]),
  ])('a storage that is %s changes nothing else', async (_, storage) => {
    const alice = await newUser(api);
    const { store, look } = openTab(api, alice.token, { storage, user: 'alice' });
    expect(look().get().value).toEqual({ mode: 'light' });
    look().set({ size: 1 });
    await store.flush();
    await settlesOn(look(), { mode: 'light', size: 1 });
    expect(await stored(alice)).toEqual({ size: 1 });
  });

  it.each([
    ['fills up', (storage) => Object.assign(storage, { room: 0 })],
    ['is cleared', (storage) => storage.items.clear()],
    ['becomes read-only', (storage) => Object.assign(storage, { setItem: blocked, removeItem: blocked })],
  ])('a storage that %s loses no change', async (_, spoil) => {
    const [alice, storage] = [await newUser(api), memoryStorage()];
    const { store } = openTab(api, alice.token, { storage, debounceMs: 60_000 });
    const look = store.preference(...LOOK);
    look.set({ a: 1, b: 1 });
    spoil(storage);
    look.set({ b: 2, c: 'longer than what it replaces' });
    await store.flush();
    expect(await stored(alice)).toEqual({ a: 1, b: 2, c: 'longer than what it replaces' });
  });
});
