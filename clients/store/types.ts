import type { ClientOptions, Json, MergePatch, Preference, TypeName, ValueOf } from '../client/index.ts';
import type { PlainOptions, SchemaOptions, Snapshot, StoredSetting } from './setting-types.ts';
import type { State, Watched } from './state.ts';

export type PatchOrUpdater<Value> = MergePatch<Value> | ((current: Value) => MergePatch<Value>);

export interface StoredPreference<Value> extends Watched<Value> {
  /**
   * Shows a merge patch at once, and saves it soon. `null` takes a key back to its default. A function that gives the
   * patch runs again if the service has a newer value, so it keeps other devices' changes.
   *
   * `shown` is for a framework's binding: the state that it last rendered, which may be older than `get()`.
   *
   * @example
   * look.set({ mode: 'dark' });
   * sidebar.set(({ pins }) => ({ pins: [...pins, id] }));
   */
  set(patch: PatchOrUpdater<Value>, shown?: Pick<State<unknown>, 'loaded'>): void;
  /** Deletes the user's own preference on this object, so that the defaults show. */
  reset(): void;
}

export interface StoredList<Item> extends Watched<readonly Item[]> {
  /** Reads it again, as after a write through the client. A failure shows in the state. */
  refresh(): Promise<void>;
}

export interface PreferenceOptions<Value> {
  /** What lies under the defaults. It is never saved. */
  readonly initial?: Value;
  /** For a type with `maxPerOwner` 1: its one entry, whatever that is called. The name is then only for a new one. */
  readonly single?: boolean;
}

export interface ListOptions<Summary extends boolean = boolean> {
  /** Adds what others share with the user. */
  readonly shared?: boolean;
  /** Gives each value's `size` in its place. */
  readonly summary?: Summary;
}

export type Listed<Value, Summary> = Summary extends true
  ? Omit<Preference, 'value'> & { size: number }
  : Preference<Value>;

/** A type's declared value, or else the shape of `initial`. */
export type ValueFor<Types, T, Initial> = T extends keyof Types | 'query' | 'dashboard' | 'timezone'
  ? ValueOf<Types, T>
  : Initial;

/** Such as `localStorage`. One without `key` and `length` works too, but its tabs may overlook each other's changes. */
export type KeyValueStorage = Pick<Storage, 'getItem' | 'setItem' | 'removeItem'> &
  Partial<Pick<Storage, 'key' | 'length'>>;

/** A change, or a part of one, that was not saved. */
export interface Conflict {
  /** `''` for a setting on the root. */
  readonly object: string;
  readonly type: string;
  readonly name: string;
  /**
   * - `outdated`: the same key was changed elsewhere, after this change was made.
   * - `placeholder`: it was made before the value had loaded, and would have replaced a saved array or object.
   * - `unknown-user`: an earlier version of the store left it, and it may be someone else's. `lost` is then empty.
   */
  readonly reason: 'outdated' | 'placeholder' | 'unknown-user';
  /** Each key's path, the value that it was given (none for a removal), and the value that stays. */
  readonly lost: readonly { readonly path: readonly string[]; readonly value?: Json; readonly stored?: Json }[];
}

type Handler = ((event: never) => void) | null;

/** What the store needs of the browser's `WebSocket`, or of a package's. */
export interface Socket {
  readonly readyState: number;
  onopen: Handler;
  onclose: Handler;
  onerror: Handler;
  onmessage: Handler;
  send(text: string): void;
  close(): void;
}

export interface StoreOptions {
  /**
   * Keeps each user's last known values and unsaved changes. `null` keeps nothing.
   * @default `localStorage` where there is one, but nothing for a store that is made from a client
   */
  readonly storage?: KeyValueStorage | null;
  /** Your own name for whoever is signed in, by which their values show before the token has come. */
  readonly user?: string;
  /** `null` does without notices. @default the global one, if any */
  readonly WebSocket?: (new (url: string, protocols: string[]) => Socket) | null;
  /** The pause in changes after which they are saved. With no pause, they are saved after five times this. @default 100 */
  readonly debounceMs?: number;
  /** A fixed time between reads of what no notices cover. @default 30 seconds, doubling up to 10 minutes */
  readonly pollMs?: number;
  /** Is told of each change that loses to what is stored. @default the preference's status becomes `error` */
  readonly onConflict?: (conflict: Conflict) => void;
}

/** `null`, `undefined` and `''` all mean that nobody is signed in. */
export type Token = string | null | undefined;

export interface StoreConfig extends StoreOptions, Omit<ClientOptions, 'token'> {
  /** A JWT, or a function that is asked for one before each request and at each change. */
  readonly token: Token | (() => Token | Promise<Token>);
}

export interface PreferencesStore<Types = Record<never, never>> {
  /**
   * One setting of the user's, which may be any JSON. Its type is that of the schema's output, or else of `initial`.
   *
   * @example
   * const dark = store.setting('dark', false);
   * dark.set(true);
   */
  setting<Value>(name: string, initial: NoInfer<Value>, options: SchemaOptions<Value>): StoredSetting<Value>;
  setting<Value>(name: string, initial: Value, options?: PlainOptions<Value>): StoredSetting<Value>;
  /**
   * Starts from the settings that a server rendered the page with. `PreferencesProvider` does this for you. Call it only
   * in a browser, since a server's store would keep them for the next request.
   */
  hydrate(snapshot: Snapshot): void;
  /** A preference whose value merges over its defaults. `object` is an object's path. */
  preference<T extends TypeName<Types>, Initial extends object = ValueOf<unknown, string>>(
    object: string,
    type: T,
    name: string,
    options?: PreferenceOptions<ValueFor<Types, T, Initial>>,
  ): StoredPreference<ValueFor<Types, T, Initial>>;
  /** The user's own preferences of one type. */
  list<T extends TypeName<Types>, Summary extends boolean = false>(
    object: string,
    type: T,
    options?: ListOptions<Summary>,
  ): StoredList<Listed<ValueOf<Types, T>, Summary>>;
  /**
   * Resolves once the service has acknowledged all of the user's changes so far. Rejects if one is refused meanwhile,
   * loses a conflict that no `onConflict` takes, or can't be sent yet.
   */
  flush(): Promise<void>;
  /** Asks for the token now, and reads everything again. Call it after signing in. A failure shows in the states. */
  refresh(): Promise<void>;
  /**
   * Tries to flush, and then removes the user's cached values. Call it before your sign-in library drops the token.
   * Resolves with the number of changes that could not be saved, which stay in storage for that user's return.
   *
   * @example
   * await store.signOut();
   * await auth.signOut();
   */
  signOut(): Promise<number>;
  /** Ends the timers and the connection, and begins no more saves. Asking for a preference reopens it. */
  close(): void;
}
