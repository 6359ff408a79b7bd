import { type Json, parseJson, type SyncResponse } from '../client/index.ts';
import { type Change, keyOf } from './change.ts';
import { applyEdits, type Edit } from './edits.ts';
import { isEqual } from './json-values.ts';
import { type Owner, payloadBytesOf } from './owner.ts';
import type { Replica } from './replica.ts';
import { attempt } from './storage.ts';
import type { StoreConfig } from './types.ts';

/** One edit as version 0.2 of the store kept it, in one list for each user. */
interface ReleasedEdit {
  /** Shared by the edits of one call of `set`. */
  readonly id: number;
  readonly address: readonly [object: string, type: string, name: string, single?: boolean];
  readonly path: readonly string[];
  /** `null` removes. */
  readonly value: Json;
  /** Once it has been sent: the JSON texts that may stand at its path without being somebody's later change. */
  readonly over?: readonly string[];
}

/** Later than any write, so that the last change to arrive wins, as it did in that version. */
const ALWAYS_WINS = 8e15;

/** Saves the changes that version 0.2 of the store left in storage. */
export class ReleasedChanges {
  readonly #replica: Replica;
  readonly #config: StoreConfig;
  /** Owners whose lists this page has dealt with. */
  readonly #done = new Set<Owner>();

  constructor(replica: Replica, config: StoreConfig) {
    this.#replica = replica;
    this.#config = config;
  }

  /** That version's cache had no bound. */
  removeCachedValues(): void {
    const { storage } = this.#replica;
    const keys = storage.keys(`prefs.v1 ${JSON.stringify(`${this.#config.url} `).slice(0, -1)}`);
    for (const key of keys) if (!key.endsWith('"changes')) storage.remove(key);
  }

  /** Whether the present user may have some. New changes then wait, because they must be saved after those. */
  get areWaiting(): boolean {
    const credentials = this.#replica.identity.credentials;
    if (!credentials || this.#done.has(credentials.owner)) return false;
    return [this.#keyFor(credentials.token), this.#aliasKey()].some((key) => this.#read(key).length > 0);
  }

  /** Only a response tells whether `iss` and `sub`, by which they are filed, identify the user. */
  take(token: string, { user, identityClaims }: SyncResponse): void {
    const owner: Owner = `user ${user}`;
    if (this.#done.has(owner)) return;
    this.#done.add(owner);
    const key = this.#keyFor(token, user);
    const isIdentified = key !== this.#keyFor(token) || isEqual(identityClaims, [['iss'], ['sub']]);
    if (isIdentified) this.#import(key, owner, 0);
    else this.#reportOnce(key);
    this.#import(this.#aliasKey(), owner, 1e9);
  }

  /** That version read a token's payload as Latin-1, and used the service's name for a user who has no `sub`. */
  #keyFor(token: string, user?: string): string {
    const { iss, sub } = attempt(() => JSON.parse(payloadBytesOf(token))) ?? {};
    return this.#keyOf(`${iss} ${sub ?? user}`);
  }

  /** For changes that were made before the first token. */
  #aliasKey(): string {
    return this.#keyOf(this.#config.user ?? '');
  }

  #keyOf(account: string): string {
    return `prefs.v1 ${JSON.stringify(`${this.#config.url} ${account}`)}changes`;
  }

  #read(key: string): ReleasedEdit[] {
    const isEdit = ({ address, path }: ReleasedEdit): boolean =>
      address.length >= 3 && [...address.slice(0, 3), ...path].every((text) => typeof text === 'string');
    const parse = (): ReleasedEdit[] | undefined =>
      parseJson<Record<string, ReleasedEdit[]>>(this.#replica.storage.text(key) ?? '{}')[key]?.filter(isEdit);
    return attempt(parse) ?? [];
  }

  /** Tabs that do this at the same moment give each change the same id, so it is still applied once. */
  #import(storageKey: string, owner: Owner, firstSequence: number): void {
    const calls = new Map<number, ReleasedEdit[]>();
    for (const edit of this.#read(storageKey)) calls.set(edit.id, [...(calls.get(edit.id) ?? []), edit]);
    const writers = new Map<string, string>();
    const changes = [...calls.values()].flatMap(([first, ...others], index): Change | [] => {
      if (!first) return [];
      const [object, type, name, single] = first.address;
      const address = { object, type, name, single };
      const key = keyOf(address);
      const writer = writers.get(key) ?? `v1${Number(first.id).toString(36).replace(/\W/g, '').slice(0, 12)}`;
      writers.set(key, writer);
      const effect = effectOf([first, ...others]);
      return { ...effect, writer, sequence: firstSequence + index, owner, address, key, state: 'abandoned' };
    });
    // First, since a storage that that version has filled may have no room for both forms.
    this.#replica.storage.remove(storageKey);
    for (const change of changes) this.#replica.outbox.add(change);
  }

  #reportOnce(key: string): void {
    const { cache } = this.#replica;
    const edits = this.#read(key);
    const newest = edits.at(-1)?.id;
    if (newest === undefined || cache.read(`reported ${key}`) === newest) return;
    cache.writeLasting(`reported ${key}`, newest);
    const addresses = edits.map(({ address: [object, type, name] }) => ({ object, type, name }));
    for (const address of new Map(addresses.map((one) => [keyOf(one), one])).values()) {
      this.#replica.reportConflict(address, 'unknown-user', []);
    }
  }
}

/** A change that had been sent may have landed, so it is not repeated over a value that was stored since. */
function effectOf(released: readonly ReleasedEdit[]): Pick<Change, 'edits' | 'seen' | 'madeAt'> {
  const editOf = (path: readonly string[], value: Json = null): Edit => (value === null ? { path } : { path, value });
  const edits = released.map(({ path, value }) => editOf(path, value));
  if (!released.every(({ path, over }) => path.length > 0 && over?.length)) return { edits, madeAt: ALWAYS_WINS };
  const before = released.map(({ path, over }) =>
    editOf(
      path,
      attempt(() => parseJson(over?.[0] ?? 'null')),
    ),
  );
  return { edits, seen: applyEdits(undefined, before), madeAt: 0 };
}
