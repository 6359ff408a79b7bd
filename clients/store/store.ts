import { normalPath, type PreferencesClient, pathSegment } from '../client/index.ts';
import { cacheNameOf, type Known } from './account.ts';
import { flush } from './flush.ts';
import { copyOf } from './json-values.ts';
import { isPending } from './owner.ts';
import { openPreference } from './preference.ts';
import { type Followed, Replica } from './replica.ts';
import { Scheduler } from './scheduler.ts';
import { openSetting } from './setting.ts';
import type { SettingOptions, Snapshot } from './setting-types.ts';
import { attempt } from './storage.ts';
import type { PreferencesStore, StoreConfig, StoreOptions } from './types.ts';
import { type Engine, watch } from './watch.ts';

/**
 * Keeps preferences in a page: it shows a change at once, saves it soon, and follows other tabs and devices. Without a
 * storage it does nothing until something is asked of it, so a server may make one to render a page.
 *
 * @example
 * const store = createStore({ url, token: () => auth.getAccessToken() });
 * const dark = store.setting('dark', false);
 * dark.subscribe((isDark) => document.body.classList.toggle('dark', isDark));
 * dark.set(true);
 */
export function createStore<Types = Record<never, never>>(config: StoreConfig): PreferencesStore<Types>;
/** Takes the URL, the token and the other request options from a client. It has no storage unless one is given. */
export function createStore<Types>(client: PreferencesClient<Types>, options?: StoreOptions): PreferencesStore<Types>;
export function createStore(source: StoreConfig | PreferencesClient<unknown>, options?: StoreOptions): object {
  const engine = startEngine(
    'transport' in source ? { ...source.transport.options, ...options } : withDefaults(source),
  );
  const { replica, scheduler } = engine;

  return {
    preference(path: string, type: string, name: string, { initial = {}, single = false } = {}) {
      // For their check of the names.
      [type, name].map(pathSegment);
      const address = { object: normalPath(path), type, name, single: single || undefined };
      return openPreference(engine, address, copyOf(initial));
    },
    setting: (name: string, initial: unknown, options?: SettingOptions<unknown>) =>
      openSetting(engine, name, initial, options),
    hydrate: (snapshot: Snapshot) => replica.hydrate(snapshot),
    list(path: string, type: string, { shared = false, summary = false } = {}) {
      const read = { kind: 'list', object: normalPath(path), type, shared, summary } as const;
      const key = JSON.stringify([read.object, pathSegment(type).toLowerCase(), shared, summary]);
      const refresh = (): Promise<void> => readAgain(engine, [key]);
      return { ...watch(engine, key, read, () => replica.account.known(key).entry?.items ?? []), refresh };
    },
    flush: () => flush(engine),
    async refresh() {
      replica.identity.allowAnyToken();
      // The read asks again, and shows a failure.
      await replica.identity.ask().catch(() => {});
      await readAgain(engine, [...replica.followed.keys()]);
      replica.emit();
    },
    signOut: () => signOut(engine),
    close: () => scheduler.close(),
  };
}

function withDefaults(config: StoreConfig): StoreConfig {
  if (config.url === undefined) throw new TypeError("createStore needs the service's url, or a client.");
  // Reading the property throws where the user has blocked site data, and newer Node has one that does not work.
  const local = (): Storage | undefined => (typeof localStorage.getItem === 'function' ? localStorage : undefined);
  return config.storage === undefined ? { ...config, storage: attempt(local) } : config;
}

function startEngine(config: StoreConfig): Engine {
  const replica = new Replica(config);
  const scheduler = new Scheduler(replica, config);
  // Once for all that one rendering asks for, so that it already has the right user's last known values.
  const checkToken = oncePerTick(() => replica.identity.check());

  function follow(key: string, read: Followed['read']): Followed {
    const known = replica.followed.get(key);
    if (known) return known;
    const followed = { read, subscribers: 0 };
    replica.followed.set(key, followed);
    scheduler.open();
    checkToken();
    replica.account.known(key).needsRead = true;
    replica.account.markUsed(key);
    replica.takeFromSnapshots(key, read);
    scheduler.wake();
    return followed;
  }

  // An earlier visit may have left changes to send.
  if (replica.storage.exists) {
    scheduler.open();
    scheduler.wake();
  }
  return { replica, scheduler, follow, pullOncePerTick: oncePerTick(() => replica.pull()) };
}

function oncePerTick(action: () => void): () => void {
  let hasRun = false;
  return () => {
    if (hasRun) return;
    hasRun = true;
    queueMicrotask(() => {
      hasRun = false;
    });
    action();
  };
}

/** Reads these followed preferences and lists again. A failure shows in their states. */
function readAgain({ replica, scheduler }: Engine, keys: readonly string[]): Promise<void> {
  const knownOf = (key: string): Known => replica.account.known(key);
  const earlierFailures = new Map(keys.map(knownOf).map((known) => [known, known.readFailures]));
  for (const key of keys) knownOf(key).needsRead = true;
  scheduler.wake();
  const isOver = (key: string): boolean => {
    const known = knownOf(key);
    const hasFailed = known.readFailures > (earlierFailures.get(known) ?? 0);
    return !replica.followed.has(key) || hasFailed || !(known.needsRead || known.isBeingRead);
  };
  return replica.until(() => replica.account.owner === 'guest' || keys.every(isOver));
}

async function signOut(engine: Engine): Promise<number> {
  const { replica } = engine;
  const { identity } = replica;
  // Flushing asks for the token, which may by now be nobody's or the next user's.
  const shown = identity.lastSignedIn;
  await flush(engine).catch(() => {});
  const user = identity.resolve(isPending(shown) ? identity.lastSignedIn : shown);
  if (identity.owner === user) identity.signOut();
  replica.cache.removeAll(cacheNameOf(user));
  replica.snapshots.forget(user);
  replica.emit();
  return replica.outbox.of(user).length;
}
