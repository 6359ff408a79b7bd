import { Backoff } from './backoff.ts';
import { unverifiedClaimsOf } from './owner.ts';
import { attempt } from './storage.ts';
import type { Socket, StoreOptions } from './types.ts';

/** The gateway ends a connection after ten idle minutes, and a hidden page's timers can be a minute late. */
export const PING_MS = 8 * 60_000;
const PONG_WITHIN_MS = 30_000;
/** A connection that has lasted this long was a good one, so the next failure starts the back-off over. */
const STABLE_MS = 30_000;
/** The gateway ends every connection by then. */
const LONGEST_CONNECTION_MS = 2 * 3_600_000;
const OPEN = 1;

export interface NoticeOptions {
  readonly WebSocket: StoreOptions['WebSocket'];
  /** Undefined while the service is not known to have notices. */
  url(): string | undefined;
  /** Undefined while nobody is signed in. */
  token(): Promise<string | undefined>;
  /** The service's time. */
  now(): number;
  /** The paths of the objects to follow. */
  objects(): readonly string[];
  /** Preferences on these objects may have changed. `changes` has the ids of the user's own, if those are all. */
  onNotice(objects: readonly string[], changes?: readonly string[]): void;
}

interface Connection {
  readonly socket: Socket;
  readonly token: string;
  readonly openedAt: number;
  /** When the token expires, unless it seemed to have expired already, which means that a clock is wrong. */
  readonly expiresAt?: number;
  readonly subscriptions: Map<string, 'asked' | 'new' | 'active' | 'refused'>;
  readonly timers: { ping?: ReturnType<typeof setTimeout>; expiry?: ReturnType<typeof setTimeout> };
}

/** Keeps one WebSocket subscribed to the objects that a page shows. */
export class Notices {
  readonly #options: NoticeOptions;
  readonly #backoff = new Backoff();
  #connection?: Connection;
  /** Set while a token is awaited. */
  #attempt?: symbol;

  constructor(options: NoticeOptions) {
    this.#options = options;
  }

  /** Whether the service has promised to tell of this object's changes. */
  covers(object: string): boolean {
    return this.#connection?.subscriptions.get(object) === 'active';
  }

  /** Connects, subscribes and unsubscribes, as the followed objects need. */
  update(): void {
    const objects = this.#options.objects();
    const connection = this.#connection;
    if (objects.length === 0) this.close();
    else if (!connection) this.#connect();
    else if ((connection.expiresAt ?? Infinity) <= this.#options.now()) this.#renew(connection);
    else if (connection.socket.readyState === OPEN) subscribeTo(objects, connection);
  }

  /** The next `update` connects again at once. */
  close(): void {
    this.#backoff.reset();
    this.#drop();
  }

  #drop(): void {
    const connection = this.#connection;
    this.#connection = this.#attempt = undefined;
    for (const timer of Object.values(connection?.timers ?? {})) clearTimeout(timer);
    connection?.socket.close();
  }

  #fail(): void {
    if (this.#connection && performance.now() - this.#connection.openedAt > STABLE_MS) this.#backoff.reset();
    this.#drop();
    this.#backoff.retry(() => this.update());
  }

  #renew({ token }: Connection): void {
    this.close();
    this.#connect(token);
  }

  async #connect(expiredToken?: string): Promise<void> {
    const { WebSocket, url, token: askForToken, now } = this.#options;
    const address = url();
    if (!WebSocket || !address || this.#attempt || this.#backoff.isWaiting) return;
    const attemptId = Symbol();
    this.#attempt = attemptId;
    try {
      const token = await askForToken();
      if (this.#attempt !== attemptId) return;
      if (!token) return this.close();
      if (token === expiredToken) return this.#fail();
      const expiresAt = Number(unverifiedClaimsOf(token)?.exp) * 1000;
      this.#attempt = undefined;
      this.#listen({
        socket: new WebSocket(address, ['prefs.v1', token]),
        token,
        openedAt: performance.now(),
        expiresAt: expiresAt > now() ? expiresAt : undefined,
        subscriptions: new Map(),
        timers: {},
      });
    } catch {
      if (!this.#connection) this.#fail();
    }
  }

  #listen(connection: Connection): void {
    const { socket, expiresAt = Infinity, timers } = connection;
    const ifCurrent =
      <Event>(handle: (event: Event) => void) =>
      (event: Event): void => {
        if (this.#connection === connection) handle(event);
      };
    this.#connection = connection;
    socket.onclose = socket.onerror = ifCurrent(() => this.#fail());
    socket.onopen = ifCurrent(() => this.update());
    socket.onmessage = ifCurrent(({ data }: { data: string }) => this.#receive(connection, data));
    // The service just stops sending when the token expires, and leaves the connection open.
    const lifetime = expiresAt - this.#options.now();
    if (lifetime < LONGEST_CONNECTION_MS) timers.expiry = setTimeout(() => this.#renew(connection), lifetime);
    this.#pingLater(connection);
  }

  #pingLater({ socket, timers }: Connection): void {
    clearTimeout(timers.ping);
    timers.ping = setTimeout(() => {
      timers.ping = setTimeout(() => this.#fail(), PONG_WITHIN_MS);
      if (socket.readyState === OPEN) socket.send('{"action":"ping"}');
    }, PING_MS);
  }

  #receive(connection: Connection, text: string): void {
    const { subscriptions } = connection;
    const { type, object, changes } = attempt(() => JSON.parse(text)) ?? {};
    if (type === 'pong') this.#pingLater(connection);
    if (!subscriptions.has(object)) return;
    if (type === 'changed') this.#options.onNotice([object], changes);
    else subscriptions.set(object, type === 'subscribed' ? 'new' : 'refused');
    // Something may have changed before a subscription held. One read, after the last of them, covers them all.
    if ([...subscriptions.values()].includes('asked')) return;
    const fresh = [...subscriptions].flatMap(([path, state]) => (state === 'new' ? path : []));
    for (const path of fresh) subscriptions.set(path, 'active');
    if (fresh.length > 0) this.#options.onNotice(fresh);
  }
}

function subscribeTo(objects: readonly string[], { socket, subscriptions }: Connection): void {
  for (const object of subscriptions.keys()) {
    if (objects.includes(object)) continue;
    subscriptions.delete(object);
    socket.send(JSON.stringify({ action: 'unsubscribe', object }));
  }
  for (const object of objects) {
    if (subscriptions.has(object)) continue;
    subscriptions.set(object, 'asked');
    socket.send(JSON.stringify({ action: 'subscribe', object }));
  }
}
