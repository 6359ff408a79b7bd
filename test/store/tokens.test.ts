import { setTimeout as sleep } from 'node:timers/promises';
import { decodeJwt } from 'jose';
import { describe, expect, it, vi } from 'vitest';
import { createClient } from '../../clients/client/index.ts';
import { createStore } from '../../clients/store/index.ts';
import { MINUTE, useApi } from '../support/api.ts';
import {
  holding,
  isWrite,
  LOOK,
  listingStorage,
  newUser,
  OWN_LOOK,
  openTab,
  settlesOn,
  storedOf as stored,
  until,
} from './rig.ts';

const api = useApi();

function pendingToken() {
  const pending = {};
  pending.promise = new Promise((resolve) => (pending.resolve = resolve));
  return pending;
}

describe('a change that is made while the token is pending', () => {
  it('belongs to the user who is shown', async () => {
    const [alice, bob, next] = [await newUser(api), await newUser(api), pendingToken()];
    let { token } = alice;
    const { store, look } = openTab(api, () => token);
    await settlesOn(look(), { mode: 'light' });
    token = next.promise;
    look().set({ mode: 'hers' });
    expect(look().get()).toMatchObject({ value: { mode: 'hers' }, signedOut: false });
    next.resolve(bob.token);
    await store.flush();
    await settlesOn(look(), { mode: 'light' });
    token = alice.token;
    await store.flush();
    expect([await stored(alice), await stored(bob)]).toEqual([{ mode: 'hers' }, undefined]);
  });

  it.each([
    ['in this page', false],
    ['on the next visit', true],
  ])('belongs otherwise to the first who is named, %s', async (_, reloads) => {
    const [alice, storage, first] = [await newUser(api), listingStorage(), pendingToken()];
    const tab = openTab(api, () => first.promise, { storage });
    tab.look().set({ mode: 'dark' });
    if (reloads) tab.store.close();
    else first.resolve(alice.token);
    await (reloads ? openTab(api, alice.token, { storage }) : tab).store.flush();
    expect(await stored(alice)).toEqual({ mode: 'dark' });
  });

  it("is a guest's if no token comes", async () => {
    const [alice, first] = [await newUser(api), pendingToken()];
    let token = first.promise;
    const { store, look } = openTab(api, () => token);
    look().set({ mode: 'dark' });
    first.resolve(null);
    await expect(store.flush()).rejects.toMatchObject({ code: 'token-missing' });
    token = alice.token;
    await store.flush();
    expect(await stored(alice)).toBeUndefined();
  });
});

it('refresh() gets past a token promise that never settles', async () => {
  const alice = await newUser(api);
  let token = new Promise(() => {});
  const { store, look } = openTab(api, () => token);
  look().set({ mode: 'dark' });
  const flushing = store.flush();
  token = alice.token;
  await Promise.all([store.refresh(), flushing]);
  expect([await stored(alice), look().get().status]).toEqual([{ mode: 'dark' }, 'ready']);
});

it('a token function that throws keeps the user and the changes', async () => {
  const alice = await newUser(api);
  const token = vi.fn(() => alice.token);
  const { store, look } = openTab(api, token, { pollMs: 30 });
  await settlesOn(look(), { mode: 'light' });
  token.mockRejectedValue(new Error('The provider is down'));
  look().set({ mode: 'dark' });
  await expect(store.flush()).rejects.toThrow('provider is down');
  await settlesOn(look(), { mode: 'dark' }, 'offline');
  for (const _ of [1, 2]) await store.refresh();
  token.mockReturnValue(alice.token);
  await settlesOn(look(), { mode: 'dark' });
});

it('a user who returns to a page that has forgotten their value adds to it', async () => {
  const [alice, bob] = [await newUser(api), await newUser(api)];
  let token;
  const { store, look } = openTab(api, () => token);
  for (const [index, user] of [alice, bob, alice].entries()) {
    ({ token } = user);
    look({ tags: [] }).set(({ tags }) => ({ tags: [...tags, index] }));
    await store.flush();
  }
  expect(await stored(alice)).toEqual({ tags: [0, 2] });
});

it("a change is the next user's if their token is at hand, even one that would change nothing for the last", async () => {
  const [alice, bob] = [await newUser(api), await newUser(api)];
  await alice.put(OWN_LOOK, { value: { mode: 'dark' } });
  let { token } = alice;
  const { store, look } = openTab(api, async () => token);
  look().subscribe(() => {});
  await settlesOn(look(), { mode: 'dark' });
  token = bob.token;
  look().set({ mode: 'dark' });
  await store.flush();
  expect(await stored(bob)).toEqual({ mode: 'dark' });
});

it('a flush rejects if another user signs in before its changes are saved', async () => {
  const [alice, bob, hold] = [await newUser(api), await newUser(api), holding(isWrite, 'before')];
  let { token } = alice;
  const { store, look } = openTab(api, () => token, { intercept: hold.intercept });
  await settlesOn(look(), { mode: 'light' });
  look().set({ mode: 'dark' });
  const flushing = expect(store.flush()).rejects.toMatchObject({ code: 'token-missing' });
  await hold.reached;
  token = bob.token;
  await Promise.all([store.refresh(), flushing]);
});

it("the service refuses a write that is sent under another user's token", async () => {
  const [alice, bob] = [await newUser(api), await newUser(api)];
  let bearer = alice.token;
  // As an application's own `fetch` might, with a token that it has got elsewhere.
  const fetchAs = (url, init) => fetch(url, { ...init, headers: { Authorization: `Bearer ${bearer}` } });
  const { store, look } = openTab(api, alice.token, { fetch: fetchAs });
  await settlesOn(look(), { mode: 'light' });
  bearer = bob.token;
  look().set({ mode: 'hers' });
  await expect(store.flush()).rejects.toMatchObject({ code: 'token-missing' });
  expect([await stored(alice), await stored(bob)]).toEqual([undefined, undefined]);
});

it('a first visit saves its change though every token has other claims, or is no JWT', async () => {
  for (const disguise of [
    (claims) => `a.${btoa(JSON.stringify({ ...claims, once: `${Math.random()}` }))}.c`,
    () => 'opaque',
  ]) {
    const alice = await newUser(api);
    const fetchAs = (url, init) => fetch(url, { ...init, headers: { Authorization: `Bearer ${alice.token}` } });
    const { store, look } = openTab(api, () => disguise(decodeJwt(alice.token)), { fetch: fetchAs });
    look().set({ mode: 'dark' });
    await store.flush();
    expect(await stored(alice)).toEqual({ mode: 'dark' });
  }
});

it('a guest sends nothing, and keeps one change however often a value is set', async () => {
  const storage = listingStorage();
  const { store, look, network } = openTab(api, null, { storage });
  expect(look({ n: 0 }).get()).toEqual({ value: { n: 0 }, status: 'ready', loaded: true, signedOut: true });
  await store.flush();
  for (let turn = 0; turn < 50; turn++) look({ n: 0 }).set(({ n }) => ({ n: n + 1 }));
  await sleep(10);
  expect([look().get().value.n, storage.items.size, network.requests]).toEqual([50, 1, []]);
});

it('retries back off, to one in 30 to 60 seconds', async ({ onTestFinished }) => {
  const alice = await newUser(api);
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] });
  onTestFinished(() => vi.useRealTimers());
  const triedAt = [];
  const failing = () => triedAt.push(Date.now()) && Promise.reject(new TypeError('Failed to fetch'));
  openTab(api, alice.token, { fetch: failing }).look().set({ mode: 'dark' });
  await vi.advanceTimersByTimeAsync(10 * MINUTE);
  const gaps = triedAt.slice(1).map((time, index) => time - triedAt[index]);
  expect(gaps.length).toBeGreaterThan(12);
  expect(gaps.slice(8).filter((gap) => gap < 30_000 || gap > 60_000)).toEqual([]);
});

it('only a store that is made without a client takes localStorage by default', async ({ onTestFinished }) => {
  const [alice, storage] = [await newUser(api), listingStorage()];
  await alice.put(OWN_LOOK, { value: { mode: 'dark' } });
  vi.stubGlobal('localStorage', storage);
  onTestFinished(() => vi.unstubAllGlobals());
  const options = { url: api.url, token: alice.token };
  for (const [source, isKept] of [
    [createClient(options), false],
    [options, true],
  ]) {
    const store = createStore(source);
    onTestFinished(store.close);
    const look = store.preference(...LOOK);
    await until(() => look.get().value).toEqual({ mode: 'dark' });
    expect([...storage.items.values()].join().includes('dark')).toBe(isKept);
  }
});
