import { parseJson, type SyncAddress, type SyncState } from '../client/index.ts';
import type { Entry } from './account.ts';
import type { Owner } from './owner.ts';
import type { PlainOptions, SchemaOptions, SettingOptions, SettingState, Snapshot } from './setting-types.ts';
import { addressOf, type Definition, define, read, winnerOf } from './setting-value.ts';

/** One object's settings by name, and the entry of any other setting there. */
interface ObjectEntries {
  readonly byName: ReadonlyMap<string, Entry>;
  readonly absent: Entry;
}

/** By the object's path. */
type SnapshotEntries = ReadonlyMap<string, ObjectEntries>;

const parsed = new WeakMap<Snapshot, SnapshotEntries>();

function entriesOf(snapshot: Snapshot): SnapshotEntries {
  const known = parsed.get(snapshot);
  if (known) return known;
  const entries = new Map<string, ObjectEntries>();
  for (const { paths, asOf, settings } of snapshot.objects) {
    const byName = new Map(
      settings.map(({ name, state }) => [name, { state: { ...parseJson<SyncState>(state), asOf } }]),
    );
    // No write matches this version, so one that is made before the first read is merged with the true state.
    const absent = { state: { version: '', changedAt: 0, applied: {}, forgottenAt: 0, asOf } };
    for (const path of paths) entries.set(path, { byName, absent });
  }
  parsed.set(snapshot, entries);
  return entries;
}

function entryIn(entries: SnapshotEntries, { object, name }: SyncAddress): Entry | undefined {
  const found = entries.get(object);
  return found && (found.byName.get(name.normalize()) ?? found.absent);
}

/** The settings in the snapshots that a page has been given. They are all one user's. */
export class Snapshots {
  readonly #added = new WeakSet<Snapshot>();
  #owner?: Owner;
  #entries: SnapshotEntries = new Map();

  has(snapshot: Snapshot): boolean {
    return this.#added.has(snapshot);
  }

  add(snapshot: Snapshot, owner: Owner): void {
    this.#added.add(snapshot);
    this.#entries = new Map([...(owner === this.#owner ? this.#entries : []), ...entriesOf(snapshot)]);
    this.#owner = owner;
  }

  entryFor(owner: Owner, address: SyncAddress): Entry | undefined {
    return owner === this.#owner ? entryIn(this.#entries, address) : undefined;
  }

  forget(owner: Owner): void {
    if (owner === this.#owner) this.#entries = new Map();
  }
}

/**
 * A setting's state in a snapshot, for code that renders on a server without the hooks. It takes the arguments of
 * `store.setting`. Where the snapshot lacks the object, it gives `initial`, and `loaded` is false.
 *
 * @example
 * const { value: dark } = settingFrom(snapshot, 'dark', false);
 */
export function settingFrom<Value>(
  snapshot: Snapshot | undefined,
  name: string | null | undefined,
  initial: NoInfer<Value>,
  options: SchemaOptions<Value>,
): SettingState<Value>;
export function settingFrom<Value>(
  snapshot: Snapshot | undefined,
  name: string | null | undefined,
  initial: Value,
  options?: PlainOptions<Value>,
): SettingState<Value>;
export function settingFrom(
  snapshot: Snapshot | undefined,
  name: string | null | undefined,
  initial: unknown,
  options?: SettingOptions<unknown>,
): SettingState<unknown> {
  return stateIn(snapshot, addressOf(name, options), define(name ?? '', initial, options));
}

export function stateIn(
  snapshot: Snapshot | undefined,
  address: SyncAddress | undefined,
  definition: Definition,
): SettingState<unknown> {
  const state = address && snapshot && entryIn(entriesOf(snapshot), address)?.state;
  const { value, error } = read(definition, state && winnerOf(state));
  const status = error ? 'error' : 'loading';
  return { value, status, error, loaded: state !== undefined, locked: state?.locked === true, signedOut: false };
}
