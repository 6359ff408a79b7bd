import type { Cache } from './cache.ts';
import { afterSaving, byPreference, bySequence, type Change, idOf, randomId, STORAGE_DELAY_MS } from './change.ts';
import { isAlreadyIn, overwrittenBy } from './edits.ts';
import type { Value } from './json-values.ts';
import type { Owner } from './owner.ts';
import type { ChangeToMerge } from './resolution.ts';
import { decodeItem, KEY_PREFIX, type SafeStorage } from './storage.ts';

export type Rerun = ChangeToMerge['rerun'];

interface Held {
  change: Change;
  /** As it was last read from storage or written there. */
  stored?: Change;
  readonly rerun?: Rerun;
}

interface Index {
  readonly sorted: readonly Change[];
  readonly byKey: ReadonlyMap<string, readonly Change[]>;
}

const REMEMBERED_DEPARTURES = 200;

/** Of all of a page's stores, so that their changes are in order even within one millisecond. */
let lastSequence = 0;

/**
 * The unsaved changes of all of a browser's tabs and users. Each has a storage key of its own, because tabs share no
 * lock. A page keeps its own changes in memory until they are acknowledged, whatever happens to the storage.
 */
export class Outbox {
  readonly #storage: SafeStorage;
  readonly #cache: Cache;
  /** A tab that still runs version 0.3 would merge a setting's change wrongly, and does not look under its prefix. */
  readonly #prefixes: { readonly preference: string; readonly setting: string };
  readonly #held = new Map<string, Held>();
  /** This page's writer id for each owner's preference. */
  readonly #writers = new Map<string, string>();
  readonly #ownWriters = new Set<string>();
  /** Changes that are done with, and that the storage would not remove. */
  readonly #unremovable = new Set<string>();
  /** The last changes to leave the outbox, in this tab or another. */
  #departed: readonly { change: Change; at: number }[] = [];
  /** Dropped whenever a change comes, goes or is updated. */
  #index?: Index;

  constructor(storage: SafeStorage, cache: Cache, service: string) {
    this.#storage = storage;
    this.#cache = cache;
    this.#prefixes = { preference: `${KEY_PREFIX}change ${service} `, setting: `${KEY_PREFIX}setting ${service} ` };
  }

  /** Oldest first. */
  all(): readonly Change[] {
    return this.#indexed().sorted;
  }

  of(owner: Owner, key?: string): Change[] {
    const changes = key === undefined ? this.all() : (this.#indexed().byKey.get(key) ?? []);
    return changes.filter((change) => change.owner === owner);
  }

  /** The change as it is now, unless it has left the outbox. */
  find(change: Change): Change | undefined {
    return this.#held.get(idOf(change))?.change;
  }

  isOwn({ writer }: Change): boolean {
    return this.#ownWriters.has(writer);
  }

  rerunOf(change: Change): Rerun {
    return this.#held.get(idOf(change))?.rerun;
  }

  writerFor(owner: Owner, key: string): string {
    const writer = this.#writers.get(`${owner} ${key}`) ?? randomId();
    this.#writers.set(`${owner} ${key}`, writer);
    return writer;
  }

  /** A number above those of all changes so far. */
  nextSequence(): number {
    lastSequence = Math.max(Date.now(), lastSequence + 1, (this.all().at(-1)?.sequence ?? 0) + 1);
    return lastSequence;
  }

  add(change: Change, rerun?: Rerun): void {
    this.#ownWriters.add(change.writer);
    this.#hold({ change, rerun });
    this.#storeMissing(change.writer);
  }

  update(change: Change, fields: Partial<Change>): void {
    const held = this.#held.get(idOf(change));
    if (!held) return;
    held.change = { ...held.change, ...fields };
    this.#index = undefined;
    if (held.stored) this.#store(held);
    else this.#storeMissing(change.writer);
  }

  /** This is not stored. Every tab works it out, and storing its copy of a change could overwrite another tab's update. */
  resolveOwners(resolve: (owner: Owner) => Owner): void {
    for (const held of this.#held.values()) {
      const owner = resolve(held.change.owner);
      if (owner !== held.change.owner) this.#hold({ ...held, change: { ...held.change, owner } });
    }
  }

  remove(change: Change): void {
    const key = this.#storageKeyOf(change);
    this.#held.delete(idOf(change));
    this.#index = undefined;
    this.#storage.remove(key);
    if (this.#storage.read(key)) this.#unremovable.add(key);
  }

  /** Removes saved changes to one preference. Its other changes count as having seen them, so that they don't conflict. */
  acknowledge(saved: readonly Change[], stored: Value): void {
    const [first] = saved;
    if (!first) return;
    const ids = new Set(saved.map(idOf));
    for (const change of this.of(first.owner, first.key)) {
      if (!ids.has(idOf(change))) this.update(change, afterSaving(change, saved, stored));
    }
    for (const change of saved) this.remove(change);
    this.#noteDeparted(saved);
  }

  /** For a storage event. Another tab's change may come and go between two loads, and then only its event shows it. */
  noteRemoval(key: string, text: string): void {
    const change = this.#isChangeKey(key) ? decodeItem<Change>(key, text) : undefined;
    if (change) this.#noteDeparted([change]);
  }

  /**
   * Returns a function that gives the changes which were saved since a given one was made, with only those edits that
   * `stored` still has. `acknowledge` records them in the given one, but it can miss: tabs see each other's writes late.
   */
  savedSince(owner: Owner, key: string, stored: Value): (change: Change) => Change[] {
    const stillStored = this.#departed.flatMap(({ change, at }) => {
      const isSibling = change.owner === owner && change.key === key;
      const edits = isSibling ? change.edits.filter((edit) => isAlreadyIn(stored, edit)) : [];
      return edits.length > 0 ? { change: { ...change, edits }, at } : [];
    });
    return ({ madeAt }) => stillStored.flatMap(({ change, at }) => (madeAt < at + STORAGE_DELAY_MS ? change : []));
  }

  /** Removes unsent changes of which a newer one leaves nothing, so that a drag keeps one change and not hundreds. */
  dropOverwrittenBy(newer: Change, keepUpTo: number): void {
    if (newer.isUpdater || !this.find(newer)) return;
    const isOverwritten = overwrittenBy(newer.edits);
    const older = this.of(newer.owner, newer.key).filter((change) => bySequence(change, newer) < 0);
    for (const change of older.reverse()) {
      const isGuest = newer.owner === 'guest';
      // Older changes must stay: an updater function runs on their result, and another tab sends them with its own.
      if (change.isUpdater || (change.writer !== newer.writer && !isGuest)) return;
      const isUnsent = change.state === 'waiting' && change.sequence > keepUpTo;
      const isAsStrong = !newer.overPlaceholder || change.overPlaceholder;
      if (!(isGuest || (isUnsent && isAsStrong)) || !change.edits.every(isOverwritten)) continue;
      this.remove(change);
      // Another tab may have sent it a moment ago.
      this.#noteDeparted([change]);
    }
  }

  /** Takes in what other tabs have stored. Returns those of their changes that have since left the storage. */
  load(): Change[] {
    const found = new Set<string>();
    for (const key of this.#storage.keys(KEY_PREFIX).filter((one) => this.#isChangeKey(one))) {
      const stored = this.#unremovable.has(key) ? undefined : this.#storage.read<Change>(key);
      if (!stored) continue;
      const held = this.#held.get(idOf(stored));
      found.add(idOf(stored));
      if (held?.stored !== stored) this.#hold({ ...held, change: stored, stored });
    }
    const gone: Change[] = [];
    for (const [id, held] of this.#held) {
      if (found.has(id) || !held.stored) continue;
      held.stored = undefined;
      // Being missing proves nothing: the storage may have been cleared. But another tab may have sent it.
      if (this.isOwn(held.change)) held.change = { ...held.change, state: 'sent' };
      else {
        gone.push(held.change);
        this.#held.delete(id);
      }
      this.#index = undefined;
    }
    return gone;
  }

  #storageKeyOf(change: Change): string {
    return this.#prefixes[change.setting ? 'setting' : 'preference'] + idOf(change);
  }

  #isChangeKey(key: string): boolean {
    return key.startsWith(this.#prefixes.preference) || key.startsWith(this.#prefixes.setting);
  }

  #indexed(): Index {
    if (!this.#index) {
      const sorted = Array.from(this.#held.values(), ({ change }) => change).sort(bySequence);
      this.#index = { sorted, byKey: byPreference(sorted) };
    }
    return this.#index;
  }

  #noteDeparted(changes: readonly Change[]): void {
    this.#departed = [...this.#departed, ...changes.map((change) => ({ change, at: Date.now() }))].slice(
      -REMEMBERED_DEPARTURES,
    );
  }

  #hold(held: Held): void {
    this.#held.set(idOf(held.change), held);
    this.#index = undefined;
  }

  /** Acknowledging a change acknowledges its writer's earlier ones, so no other tab may find it without them. */
  #storeMissing(writer: string): void {
    for (const held of this.#held.values()) {
      if (held.change.writer === writer && !held.stored && !this.#store(held)) return;
    }
  }

  /** Where the storage is full, cached values make room. */
  #store(held: Held): boolean {
    const write = (): boolean => this.#storage.write(this.#storageKeyOf(held.change), held.change);
    let isStored = write();
    if (!isStored) {
      this.#cache.shrinkTo(0);
      isStored = write();
    }
    if (isStored) held.stored = held.change;
    return isStored;
  }
}
