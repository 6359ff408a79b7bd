import type { JsonObject } from '../client/index.ts';
import type { State } from './state.ts';

/** The part of a [Standard Schema](https://standardschema.dev) that the store uses. Zod, Valibot and ArkType have it. */
export interface StandardSchema<Output = unknown> {
  readonly '~standard': {
    readonly validate: (value: unknown) => SchemaResult<Output> | Promise<SchemaResult<Output>>;
    readonly types?: { readonly output: Output } | undefined;
  };
}

type SchemaResult<Output> =
  { readonly value: Output; readonly issues?: undefined } | { readonly issues: readonly SchemaIssue[] };

interface SchemaIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

/** `Migrated` is what `migrate` returns. */
export interface SettingOptions<Migrated> {
  /** The object's path. Left out, it is the root. While it is `null` or `undefined`, nothing is read or written. */
  readonly object?: string | null | undefined;
  /** The stored JSON is read through it, so it can fill in new keys and revive dates. It must be synchronous. */
  readonly schema?: StandardSchema;
  /** Raise it when the value's shape changes. A page with a lower one neither reads nor overwrites the value. @default 0 */
  readonly version?: number;
  /** Turns a stored value or default of an older version into one of this version, before the schema reads it. */
  migrate?(stored: unknown, storedVersion: number): Migrated;
  /** For a framework's binding: the value that it has hydrated with, whose unchanged parts keep their identity. */
  readonly hydrated?: unknown;
}

/** The value has the type of the schema's output. */
export interface SchemaOptions<Value> extends SettingOptions<unknown> {
  readonly schema: StandardSchema<Value>;
}

/** The value has the type of `initial`. */
export interface PlainOptions<Value> extends SettingOptions<Value> {
  /** A binding that passes on its own arguments, of whatever type, may have one. */
  readonly schema?: unknown extends Value ? StandardSchema : undefined;
}

export interface SettingState<Value> extends State<Value> {
  readonly loaded: boolean;
  readonly signedOut: boolean;
  /** An administrator has locked the default, so `set` changes nothing. */
  readonly locked: boolean;
}

/** The new value, or a function from the current value to the new one. */
export type ValueOrUpdater<Value> = Value | ((current: Value) => Value);

/** The state that a framework's binding last rendered, which may be older than `get()`. */
export interface RenderedSetting<Value> extends Pick<SettingState<Value>, 'value' | 'loaded'> {
  /** It is the state that the server rendered, as during hydration. */
  readonly fromServer?: boolean;
}

/** One setting, without React. Its functions need no `this`, and it is a Svelte store. */
export interface StoredSetting<Value> {
  /** The same object until something in it changes. */
  get(): SettingState<Value>;
  /**
   * Shows the whole new value at once, and saves it soon. A function runs again if the service has a newer value, so it
   * keeps other devices' changes. It throws a `TypeError` for a value that would not come back as it went in.
   *
   * @example
   * dark.set(true);
   * pins.set((ids) => [...ids, id]);
   */
  set(next: ValueOrUpdater<Value>, rendered?: RenderedSetting<Value>): void;
  /** Removes the user's own value on this object, so that the inherited one shows. */
  reset(): void;
  /** Calls `listener` with the value, at once and after each change of it, until the function that it returns is called. */
  subscribe(listener: (value: Value) => void): () => void;
  /** Calls `listener` after each change of `get()`, such as a new status. It fits `useSyncExternalStore`. */
  subscribeToState(listener: () => void): () => void;
}

/** What `loadSnapshot` gives. It is plain JSON, whose fields are for the store alone. */
export interface Snapshot {
  /** Absent if nobody was signed in. */
  readonly caller?: SnapshotCaller;
  readonly objects: readonly SnapshotObject[];
}

export interface SnapshotCaller {
  readonly user: string;
  readonly identityClaims: readonly (readonly string[])[];
  /** The token's values for `identityClaims`. */
  readonly claims: JsonObject;
}

export interface SnapshotObject {
  /** The root has two: `''` and its name. */
  readonly paths: readonly string[];
  readonly asOf: number;
  /** Each `state` is JSON text, since a value may hold a number that `JSON.parse` would change. */
  readonly settings: readonly { readonly name: string; readonly state: string }[];
}
