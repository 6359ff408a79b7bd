import { describe, expect, it, vi } from 'vitest';
import { useApi } from '../support/api.ts';
import {
  holding,
  isRead,
  isWrite,
  listingStorage,
  losingFirstReply,
  newUser,
  OWN_LOOK,
  openTab,
  passing,
  settlesOn,
  storedOf as stored,
  unreachable,
  until,
} from './rig.ts';

const api = useApi();
const append = (item) => (value) => ({ tags: [...value.tags, item] });
const count = ({ n }) => ({ n: n + 1 });

/** A device whose page shows the preference, with its conflicts noted. */
async function device(user, initial = {}, options = {}) {
  const conflicts = [];
  const tab = openTab(api, user.token, { onConflict: (conflict) => conflicts.push(conflict), ...options });
  const look = tab.look(initial);
  look.subscribe(() => {});
  if (!options.intercept) await until(() => look.get().status).toBe('ready');
  return { ...tab, look, conflicts };
}

async function userWith(value) {
  const user = await newUser(api);
  if (value) await user.put(OWN_LOOK, { value });
  return user;
}

/** Makes a change offline, which stays unsent. */
async function changeOffline({ network, store }, change) {
  network.isOnline = false;
  change();
  await expect(store.flush()).rejects.toMatchObject({ code: 'network' });
  // The service's clock counts milliseconds, and what follows has to be later.
  await vi.waitFor(
    (
      (since) => () =>
        expect(Date.now()).toBeGreaterThan(since)
    )(Date.now()),
  );
}

describe('changes on two devices', () => {
  it('are both kept where their keys differ, at any depth', async () => {
    const alice = await userWith({ grid: { name: { width: 1, hidden: false } } });
    const [first, second] = [await device(alice), await device(alice)];
    await changeOffline(first, () => first.look.set({ grid: { name: { width: 2 } } }));
    second.look.set({ grid: { name: { hidden: true }, age: {} } });
    await second.store.flush();
    first.network.isOnline = true;
    await first.store.flush();
    expect([await stored(alice), first.conflicts]).toEqual([
      { grid: { name: { width: 2, hidden: true }, age: {} } },
      [],
    ]);
  });

  it("do not conflict with a change that another tab sent while this one's storage still showed it unsent", async () => {
    const [alice, storage] = [await userWith({ mode: 'light' }), listingStorage()];
    const first = await device(alice, {}, { storage, debounceMs: 600_000 });
    first.look.set({ mode: 'dark' });
    // The other tab's writes never show in the first one's storage.
    const copy = listingStorage();
    for (const [key, text] of storage.items) copy.setItem(key, text);
    first.look.set({ mode: 'sepia' });
    const second = openTab(api, alice.token, { storage: copy });
    second.look().set({ size: 2 });
    await second.store.flush();
    expect(await stored(alice)).toEqual({ mode: 'dark', size: 2 });
    await first.store.flush();
    expect([await stored(alice), first.conflicts]).toEqual([{ mode: 'sepia', size: 2 }, []]);
  });

  it('go to the later where they meet, even if that device had not seen the earlier', async () => {
    const alice = await userWith({ tags: ['a'] });
    const first = await device(alice);
    await alice.patch(OWN_LOOK, { value: { tags: ['b'] } });
    first.look.set({ tags: ['c'] });
    await first.store.flush();
    expect([await stored(alice), first.conflicts]).toEqual([{ tags: ['c'] }, []]);
  });

  it('do not count a key that was only repeated, as when a whole state is set', async () => {
    const alice = await userWith({ a: 0, b: 0 });
    const first = await device(alice, { c: 0 });
    await alice.patch(OWN_LOOK, { value: { b: 1, c: 1 } });
    first.look.set({ ...first.look.get().value, a: 1 });
    await first.store.flush();
    expect([await stored(alice), first.conflicts]).toEqual([{ a: 1, b: 1, c: 1 }, []]);
  });

  it('do not conflict with a stored value that is the one that the user saw by default', async () => {
    const alice = await userWith();
    const first = await device(alice, { mode: 'light' });
    await changeOffline(first, () => first.look.set({ mode: 'dark' }));
    await alice.put(OWN_LOOK, { value: { mode: 'light', size: 2 } });
    first.network.isOnline = true;
    await first.store.flush();
    expect(await stored(alice)).toEqual({ mode: 'dark', size: 2 });
  });

  it.each([
    ['a change', 'a later reset', (look) => look.set({ width: 200 }), (user) => user.delete(OWN_LOOK), undefined],
    [
      'a reset',
      'a later change',
      (look) => look.reset(),
      (user) => user.patch(OWN_LOOK, { value: { a: 1 } }),
      { width: 100, a: 1 },
    ],
  ])('let %s that was made offline lose to %s', async (_, __, early, late, expected) => {
    const alice = await userWith({ width: 100 });
    const first = await device(alice);
    await changeOffline(first, () => early(first.look));
    await late(alice);
    first.network.isOnline = true;
    await first.store.flush();
    expect([await stored(alice), first.conflicts.map(({ reason }) => reason)]).toEqual([expected, ['outdated']]);
  });

  it('show a loss as an error until the next change, where there is no onConflict', async () => {
    const alice = await userWith({ width: 100 });
    const first = await device(alice, {}, { onConflict: undefined });
    await changeOffline(first, () => first.look.set({ width: 200 }));
    await alice.patch(OWN_LOOK, { value: { width: 300 } });
    first.network.isOnline = true;
    await expect(first.store.flush()).rejects.toMatchObject({ code: 'conflict' });
    expect(first.look.get()).toMatchObject({ value: { width: 300 }, status: 'error', error: { code: 'conflict' } });
    first.look.set({ width: 400 });
    await settlesOn(first.look, { width: 400 });
  });
});

describe('an updater function', () => {
  it("keeps another device's item", async () => {
    const alice = await userWith({ tags: [{ id: 0 }] });
    const devices = [await device(alice), await device(alice)];
    for (const [index, { look }] of devices.entries()) look.set(append({ id: index + 1 }));
    await Promise.all(devices.map(({ store }) => store.flush()));
    expect((await stored(alice)).tags.map(({ id }) => id).sort()).toEqual([0, 1, 2]);
  });

  it('runs again on the stored value after a first read that failed', async () => {
    const alice = await userWith({ tags: ['x', 'y'] });
    const { look, network, store } = await device(alice, { tags: [] }, { intercept: unreachable });
    await settlesOn(look, { tags: [] }, 'offline');
    look.set(append('z'));
    expect(look.get()).toMatchObject({ value: { tags: ['z'] }, loaded: false });
    network.intercept = passing;
    await store.flush();
    expect([await stored(alice), look.get().loaded]).toEqual([{ tags: ['x', 'y', 'z'] }, true]);
  });

  it('starts from the default, and runs once for each value that it meets', async () => {
    const [alice, { path }] = [await userWith(), await api.register()];
    await api.admin.put(`${path}/defaultpreferences/X-ui/look`, { value: { tags: ['default'] } });
    const { store } = openTab(api, alice.token);
    const updater = vi.fn(append('z'));
    const look = store.preference(path, 'X-ui', 'look', { initial: { tags: [] } });
    look.subscribe(() => {});
    look.set(updater);
    await store.flush();
    expect(await stored(alice, `${path}/preferences/X-ui/look`)).toEqual({ tags: ['default', 'z'] });
    expect(updater.mock.calls).toEqual([[{ tags: [] }], [{ tags: ['default'] }]]);
  });

  it.each([0, 40])('takes effect once when its reply is lost behind %i other writes', async (others) => {
    const alice = await userWith({ n: 0 });
    const { look, network, store } = await device(alice, {}, { retries: 1 });
    network.intercept = losingFirstReply(async () => {
      for (let other = 1; other <= others; other++) await alice.patch(OWN_LOOK, { value: { n: 1 + other } });
    });
    look.set(count);
    await store.flush();
    expect(await stored(alice)).toEqual({ n: 1 + others });
  });

  it('runs again when its request was lost', async () => {
    const alice = await userWith({ n: 0 });
    const first = await device(alice);
    await changeOffline(first, () => first.look.set(count));
    await alice.patch(OWN_LOOK, { value: { n: 10 } });
    first.network.isOnline = true;
    await first.store.flush();
    expect(await stored(alice)).toEqual({ n: 11 });
  });

  it('is not run again once the service has forgotten whether it landed', async () => {
    const alice = await userWith({ n: 0, tags: ['x'] });
    const [first, second] = [await device(alice), await device(alice)];
    first.network.intercept = losingFirstReply(async () => {
      first.network.isOnline = false;
      second.look.set(append('y'));
      await second.store.flush();
      for (let other = 0; other < 30; other++)
        second.store.preference('broker', 'X-ui', `other ${other}`).set({ other });
      await second.store.flush();
    });
    first.look.set((value) => ({ ...count(value), ...append('z')(value) }));
    await expect(first.store.flush()).rejects.toMatchObject({ code: 'network' });
    first.network.isOnline = true;
    await first.store.flush();
    expect([await stored(alice), first.conflicts]).toEqual([{ n: 1, tags: ['x', 'z', 'y'] }, []]);
  });

  it('leaves what it added and removed to be merged after its page has closed', async () => {
    const [alice, storage] = [await userWith({ tags: ['a', 'b'], n: 0 }), listingStorage()];
    const first = await device(alice, {}, { storage });
    await changeOffline(first, () => first.look.set(({ tags, n }) => ({ tags: [...tags.slice(1), 'mine'], n: n + 1 })));
    first.store.close();
    await alice.patch(OWN_LOOK, { value: { tags: ['a', 'b', 'theirs'], n: 5 } });
    const next = await device(alice, {}, { storage });
    expect(await stored(alice)).toEqual({ tags: ['b', 'theirs', 'mine'], n: 5 });
    expect(next.conflicts).toMatchObject([{ lost: [{ path: ['n'], value: 1, stored: 5 }] }]);
  });

  it("is waited for by another tab's flush only while the service can be reached", async () => {
    const [alice, storage] = [await userWith({ n: 0 }), listingStorage()];
    const first = await device(alice, {}, { storage, debounceMs: 600_000 });
    const second = await device(alice, {}, { storage, pollMs: 20 });
    first.look.set(count);
    await changeOffline(second, () => second.look.set(count));
    second.network.isOnline = true;
    await second.store.flush();
    await first.store.flush();
    expect(await stored(alice)).toEqual({ n: 2 });
  });

  it('does not make a change that follows it conflict', async () => {
    const [alice, hold] = [
      await userWith({ n: 0 }),
      holding(({ writes }) => writes[0]?.edits[0].value === 6, 'before'),
    ];
    const { look, network, store, conflicts } = await device(alice);
    await alice.patch(OWN_LOOK, { value: { n: 5 } });
    network.intercept = hold.intercept;
    look.set(count);
    await hold.reached;
    look.set({ n: 100 });
    hold.release();
    await store.flush();
    expect([await stored(alice), conflicts]).toEqual([{ n: 100 }, []]);
  });

  it('can neither spoil the value that it is given nor, by throwing, leave a change behind', async () => {
    const alice = await userWith({ tags: ['x'] });
    const { look, store, writes } = await device(alice);
    expect(() => look.set(({ tags }) => tags.push('y'))).toThrow('must be an object');
    await store.flush();
    expect([look.get().value, writes()]).toEqual([{ tags: ['x'] }, []]);
  });
});

describe('before the first load', () => {
  const SAVED = { tags: ['x', 'y'], size: 5, mode: 'sepia', filter: { name: 'a' }, gone: 1 };
  const INITIAL = { tags: [], size: 1, mode: 'light', filter: false };

  it("a subscriber's patch changes scalars, skips what equals `initial`, and replaces no array or object", async () => {
    const [alice, hold] = [await userWith(SAVED), holding(isRead)];
    const { look, store, conflicts } = await device(alice, INITIAL, { intercept: hold.intercept });
    await hold.reached;
    look.set({ ...INITIAL, tags: ['z'], mode: 'dark', filter: true, gone: null });
    hold.release();
    await store.flush();
    expect(await stored(alice)).toEqual({ ...SAVED, mode: 'dark', gone: undefined });
    expect(conflicts).toMatchObject([
      { reason: 'placeholder', lost: [{ path: ['tags'], value: ['z'] }, { path: ['filter'] }] },
    ]);
  });

  it('a subscriber who has nothing stored keeps every change, also one back to `initial`', async () => {
    const [alice, reads, writes] = [await userWith(), holding(isRead), holding(isWrite, 'before')];
    const intercept = (request, forward) => (isWrite(request) ? writes : reads).intercept(request, forward);
    const { look, store, conflicts } = await device(alice, INITIAL, { intercept });
    await reads.reached;
    look.set({ tags: ['a'], mode: 'dark' });
    await writes.reached;
    look.set({ tags: ['a', 'b'], mode: 'light' });
    writes.release();
    await store.flush();
    expect([await stored(alice), conflicts]).toEqual([{ tags: ['a', 'b'], mode: 'light' }, []]);
  });

  it('a script that has not subscribed means exactly what it sets', async () => {
    const alice = await userWith(SAVED);
    const { look, store } = openTab(api, alice.token);
    look(INITIAL).set(INITIAL);
    await store.flush();
    expect(await stored(alice)).toEqual({ ...INITIAL, gone: 1 });
  });
});
