import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it, vi } from 'vitest';
import { WebSocket } from 'ws';
import { PING_MS } from '../../clients/store/notices.ts';
import { DAY, MINUTE, useApi } from '../support/api.ts';
import { isWrite, newUser, OWN_LOOK, openTab, settlesOn, until } from './rig.ts';

const api = useApi();
const NEVER = 600_000;

/** The real WebSocket, which notes its connections and their messages. */
function watchedSockets() {
  const sockets = [];
  class Watched extends WebSocket {
    sent = [];
    received = [];
    constructor(...args) {
      super(...args);
      sockets.push(this);
      this.on('message', (data) => this.received.push(JSON.parse(data).type));
    }
    send(text) {
      this.sent.push(Object.values(JSON.parse(text)).join(' '));
      super.send(text);
    }
  }
  const subscribed = (index) => until(() => sockets[index]?.received ?? []).toContain('subscribed');
  return { sockets, subscribed, WebSocket: Watched };
}

it('ten settings cost one read and one conditional read, and then follow by notices', async () => {
  const [alice, { WebSocket, subscribed }] = [await newUser(api), watchedSockets()];
  const { store, reads } = openTab(api, alice.token, { WebSocket, pollMs: NEVER });
  const settings = Array.from({ length: 10 }, (_, index) => store.preference('broker', 'X-ui', `s${index}`));
  await subscribed(0);
  await until(() => reads().map(({ response }) => response?.reads[9].status)).toEqual(['ok', 'unchanged']);

  await alice.put('broker/preferences/X-ui/s7', { value: { a: 1 } });
  await settlesOn(settings[7], { a: 1 });
  expect(reads()).toHaveLength(3);
});

it('reads what it missed when it has connected again', async () => {
  const [alice, { WebSocket, sockets, subscribed }] = [await newUser(api), watchedSockets()];
  const look = openTab(api, alice.token, { WebSocket, pollMs: NEVER }).look();
  await subscribed(0);
  sockets[0].pause();
  await alice.put(OWN_LOOK, { value: { mode: 'dark' } });
  await api.drain();
  sockets[0].removeAllListeners('message').terminate();
  await subscribed(1);
  await settlesOn(look, { mode: 'dark' });
});

it('does not read again for a notice of its own change, though another page does', async () => {
  const [alice, { WebSocket, sockets }] = [await newUser(api, ['ops']), watchedSockets()];
  await alice.put(OWN_LOOK, { value: {}, visibilityList: ['ops'] });
  await api.drain();
  const [here, there] = [1, 2].map(() => openTab(api, alice.token, { WebSocket, pollMs: NEVER }));
  const looks = [here.look(), there.look()];
  for (const { reads } of [here, there]) await until(() => reads()[1]?.response).toBeDefined();
  const before = here.network.requests.length;
  looks[0].set({ mode: 'dark' });
  await settlesOn(looks[1], { mode: 'dark' });
  for (const socket of sockets) await until(() => socket.received).toContain('changed');
  await sleep(50);
  expect(here.network.requests.slice(before).map(isWrite)).toEqual([true]);
});

it('pings, and replaces a connection that has gone silent', async ({ onTestFinished }) => {
  const [alice, { WebSocket, sockets, subscribed }] = [await newUser(api), watchedSockets()];
  const { setTimeout } = globalThis;
  // Only the socket's two long waits pass quickly.
  vi.stubGlobal('setTimeout', (run, ms) => setTimeout(run, ms === PING_MS || ms === 30_000 ? 200 : ms));
  onTestFinished(() => vi.unstubAllGlobals());
  const { look, store } = openTab(api, alice.token, { WebSocket, pollMs: NEVER });
  look();
  await until(() => sockets.some(({ received }) => received.includes('pong'))).toBe(true);
  const index = sockets.length - 1;
  sockets[index].removeAllListeners('message');
  await subscribed(index + 1);
  store.close();
  await until(() => sockets.map(({ readyState }) => readyState)).toEqual(sockets.map(() => WebSocket.CLOSED));
});

it('backs off from a service that closes each connection at once', async ({ onTestFinished }) => {
  const alice = await newUser(api);
  const openedAt = [];
  class Closing {
    constructor() {
      openedAt.push(Date.now());
      queueMicrotask(() => this.onclose());
    }
    close() {}
  }
  const look = openTab(api, alice.token, { WebSocket: Closing, pollMs: 1e9 }).look();
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'], shouldAdvanceTime: true });
  onTestFinished(() => vi.useRealTimers());
  await settlesOn(look, { mode: 'light' });
  await vi.advanceTimersByTimeAsync(10 * MINUTE);
  expect(openedAt.length).toBeGreaterThan(10);
  expect(openedAt.length).toBeLessThan(30);
});

it('subscribes once for each object, and only while something there is watched', async () => {
  const [alice, { path }, { WebSocket, sockets, subscribed }] = [
    await newUser(api),
    await api.register(),
    watchedSockets(),
  ];
  const { store, look } = openTab(api, alice.token, { WebSocket, pollMs: NEVER });
  const leaves = [look(), store.list('broker', 'query'), store.list(path, 'query')].map((one) =>
    one.subscribe(() => {}),
  );
  await subscribed(0);
  leaves.pop()();
  await until(() => sockets[0].sent).toEqual(['subscribe broker', `subscribe ${path}`, `unsubscribe ${path}`]);
  for (const leave of leaves) leave();
  await until(() => sockets[0].readyState).toBe(WebSocket.CLOSED);
});

it('connects again as the next user, and with a new token once the old one has expired', async ({ onTestFinished }) => {
  const [alice, bob, { WebSocket, sockets, subscribed }] = [await newUser(api), await newUser(api), watchedSockets()];
  let { token } = alice;
  const { store, look } = openTab(api, () => token, { WebSocket, pollMs: NEVER });
  const handle = look();
  await subscribed(0);
  token = bob.token;
  await store.flush();
  await subscribed(1);
  await bob.put(OWN_LOOK, { value: { mode: 'his' } });
  await settlesOn(handle, { mode: 'his' });

  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + DAY + MINUTE, shouldAdvanceTime: true });
  onTestFinished(() => vi.useRealTimers());
  api.advanceClock(DAY + MINUTE);
  token = await api.token(bob.name);
  store.list('broker', 'query');
  await subscribed(2);
  expect(sockets).toHaveLength(3);
});
