import { randomUUID } from 'node:crypto';
import { expect, onTestFinished } from 'vitest';
import { createStore } from '../../clients/store/index.ts';

export const LOOK = ['broker', 'X-ui', 'look'];
export const OWN_LOOK = 'broker/preferences/X-ui/look';

/** A storage that can't list its keys, as the `storage` option allows. `room` is the characters that it has space for. */
export function memoryStorage(room = Number.POSITIVE_INFINITY) {
  const items = new Map();
  return {
    items,
    room,
    getItem: (key) => items.get(key) ?? null,
    removeItem: (key) => void items.delete(key),
    setItem(key, text) {
      const used = [...new Map(items).set(key, text)].flat().join('').length;
      if (used > this.room && text.length > (items.get(key)?.length ?? 0)) throw new Error('QuotaExceededError');
      items.set(key, text);
    },
  };
}

/** Like `localStorage`. */
export function listingStorage(room = Number.POSITIVE_INFINITY) {
  const storage = memoryStorage(room);
  return Object.defineProperties(storage, {
    length: { get: () => storage.items.size },
    key: { value: (index) => [...storage.items.keys()][index] ?? null },
  });
}

/** A user whom no other test has. */
export async function newUser(api, groups = []) {
  const name = randomUUID();
  return { ...api.as(name, groups), name, token: await api.token(name, groups) };
}

export const unreachable = () => Promise.reject(new TypeError('Failed to fetch'));

/** A store until the test ends. Its requests pass `network.intercept(request, forward)`. Options go to the store. */
export function openTab(api, token, { intercept = (_, forward) => forward(), ...options } = {}) {
  const network = { isOnline: true, intercept, requests: [] };
  const send = async (url, { method, headers, body, keepalive }) => {
    const request = { ...JSON.parse(body), keepalive };
    if (!network.isOnline) return unreachable();
    network.requests.push(request);
    const forward = async () => {
      const response = await fetch(url, { method, headers, body });
      const text = await response.text();
      request.response = JSON.parse(text);
      return new Response(text, response);
    };
    return network.intercept(request, forward);
  };
  const defaults = { retries: 0, fetch: send, storage: null, WebSocket: null, debounceMs: 1 };
  const store = createStore({ url: api.url, token, ...defaults, ...options });
  onTestFinished(store.close);
  return {
    store,
    network,
    look: (initial = { mode: 'light' }) => store.preference(...LOOK, { initial }),
    reads: () => network.requests.filter(isRead),
    writes: () => network.requests.filter(isWrite),
  };
}

/** An interceptor that holds the first request that `matches`, before or after the service has seen it. */
export function holding(matches, when = 'after') {
  const hold = {};
  const released = new Promise((resolve) => (hold.release = resolve));
  let isSpent = false;
  hold.reached = new Promise((reach) => {
    hold.intercept = async (request, forward) => {
      if (isSpent || !matches(request)) return forward();
      isSpent = true;
      hold.request = request;
      const answer = when === 'after' ? await forward() : undefined;
      reach();
      await released;
      return answer ?? forward();
    };
  });
  return hold;
}

export const isWrite = ({ writes = [] }) => writes.length > 0;
export const isRead = (request) => !isWrite(request);
export const passing = (_request, forward) => forward();

/** An interceptor under which the service gets the first write, and its response is lost after `meanwhile` has run. */
export function losingFirstReply(meanwhile = () => {}) {
  let isSpent = false;
  return async (request, forward) => {
    if (isSpent || !isWrite(request)) return forward();
    isSpent = true;
    await forward();
    await meanwhile();
    return unreachable();
  };
}

export const storedOf = async (user, path = OWN_LOOK) => (await user.get(path)).body.value;

export const until = (look) => expect.poll(look, { interval: 5 });

export const settlesOn = (watched, value, status = 'ready') =>
  until(() => ({ value: watched.get().value, status: watched.get().status })).toEqual({ value, status });

/** Each different value that a subscriber is shown from here on. */
export function valuesShown(watched) {
  const values = [watched.get().value];
  watched.subscribe(() => values.at(-1) !== watched.get().value && values.push(watched.get().value));
  return values;
}
