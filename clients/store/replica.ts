import { PreferencesError, type SyncAddress, type SyncListRead, type SyncValueRead } from '../client/index.ts';
import { Account } from './account.ts';
import { Cache } from './cache.ts';
import { afterSaving, type Change, isAppliedIn, keyOf } from './change.ts';
import { Clock } from './clock.ts';
import { Identity } from './identity.ts';
import type { Value } from './json-values.ts';
import { type Merged, merge } from './merge.ts';
import { Outbox } from './outbox.ts';
import type { Owner } from './owner.ts';
import type { ChangeToMerge } from './resolution.ts';
import type { Snapshot } from './setting-types.ts';
import type { Reader } from './setting-value.ts';
import { Snapshots } from './snapshot.ts';
import { SafeStorage } from './storage.ts';
import type { Conflict, StoreConfig } from './types.ts';

/** More than the page's idea of the service's time is likely to be off by. */
const CLOCK_MARGIN_MS = 5000;

/** A preference or list that the application has asked for. It is kept current until its last subscriber leaves. */
export interface Followed {
  readonly read: SyncValueRead | SyncListRead;
  subscribers: number;
  hasHadSubscribers?: boolean;
}

/** An error in the application's code is reported as any uncaught one is, without stopping a save. */
export function callSafely(callback: () => void): void {
  try {
    callback();
  } catch (error) {
    setTimeout(() => {
      throw error;
    });
  }
}

/** A page's copy of the user's preferences: what the service last said, and the unsaved changes. It sends nothing. */
export class Replica {
  readonly storage: SafeStorage;
  readonly cache: Cache;
  readonly clock: Clock;
  readonly outbox: Outbox;
  readonly identity: Identity;
  readonly followed = new Map<string, Followed>();
  /** For each setting that the page has opened, what can migrate its stored value. */
  readonly settingReaders = new Map<string, Reader>();
  readonly snapshots = new Snapshots();
  /** Called after anything has changed. */
  readonly listeners = new Set<() => void>();
  /** Each flush under way, which is told of changes that will not be saved. */
  readonly flushes = new Set<(error: Error) => void>();
  /** Changes up to this sequence are awaited by a flush, so no newer one may take their place. */
  flushedUpTo = 0;
  account: Account;
  onUserChange?: () => void;

  readonly #onConflict: StoreConfig['onConflict'];

  constructor({ url, token, user, storage, onConflict }: StoreConfig) {
    // The URL keeps one service's data apart from another's in the same storage.
    const service = String(url).replace(/\/+$/, '');
    this.storage = new SafeStorage(storage);
    this.cache = new Cache(this.storage, service);
    this.clock = new Clock(this.cache);
    this.outbox = new Outbox(this.storage, this.cache, service);
    this.identity = new Identity(token, user, this.cache, () => this.#onToken());
    this.account = new Account(this.identity.owner, this.cache);
    this.#onConflict = onConflict;
    this.outbox.load();
  }

  emit(): void {
    for (const listener of [...this.listeners]) callSafely(listener);
  }

  /** Resolves once `isDone` holds, and rejects if it throws. It is asked again whenever anything changes. */
  until(isDone: () => boolean): Promise<void> {
    return new Promise((resolve, reject) => {
      const check = (): void => {
        try {
          if (!isDone()) return;
          resolve();
        } catch (error) {
          reject(error);
        }
        this.listeners.delete(check);
      };
      this.listeners.add(check);
      check();
    });
  }

  changes(key?: string): Change[] {
    return this.outbox.of(this.account.owner, key);
  }

  /** The shown user's changes to one preference, merged into its last known value. */
  merge(key: string, changes: readonly Change[]): Merged {
    const state = this.account.known(key).entry?.state;
    const savedMeanwhile = this.outbox.savedSince(this.account.owner, key, state?.own);
    const toMerge = changes.map((change): ChangeToMerge => {
      const madeAt = this.clock.serviceTimeOf(change);
      // Where the service may have applied it and forgotten that, running the function again could count it twice.
      const isInDoubt = change.state !== 'waiting' && madeAt - CLOCK_MARGIN_MS < (state?.forgottenAt || -Infinity);
      const effect = afterSaving(change, savedMeanwhile(change), state?.own);
      return {
        ...effect,
        madeAt,
        reader: this.settingReaders.get(key),
        rerun: isInDoubt ? undefined : this.outbox.rerunOf(change),
      };
    });
    return merge(state ?? { changedAt: 0 }, toMerge);
  }

  /** The shown user's own value with all their unsaved changes. It is the same object until one of those differs. */
  ownValue(key: string): Value {
    const known = this.account.known(key);
    const { entry, merged } = known;
    const changes = this.changes(key);
    const isKept = merged && merged.entry === entry && merged.changes.every((change, at) => change === changes[at]);
    const added = changes.slice(merged?.changes.length);
    // A change that was just made on the last result wins, so a long run of them needs no new merge each.
    const isOnLastResult = (change: Change): boolean =>
      this.outbox.isOwn(change) && change.state === 'waiting' && !(change.overPlaceholder && entry);
    const asMade = (change: Change): ChangeToMerge => ({
      ...change,
      reader: this.settingReaders.get(key),
      rerun: () => change,
    });
    const { own } =
      isKept && added.every(isOnLastResult)
        ? merge({ ...entry?.state, own: merged.own, changedAt: 0 }, added.map(asMade))
        : this.merge(key, changes);
    known.merged = { own, entry, changes };
    return own;
  }

  /** Takes in what other tabs have changed, saved and read. */
  pull(): void {
    const gone = this.outbox.load();
    this.#followIdentity();
    const { account } = this;
    const goneOfUser = gone.filter(({ owner }) => owner === account.owner);
    for (const key of new Set([...this.followed.keys(), ...[...goneOfUser, ...this.changes()].map(({ key }) => key)])) {
      account.takeFromCache(key);
      this.acknowledge(this.appliedAmong(key, [...goneOfUser, ...this.changes(key)]));
    }
    // Another tab has saved or dropped these, and has left no result in the cache.
    for (const change of goneOfUser) {
      const known = account.known(change.key);
      const isReplaced = this.changes(change.key).some(({ writer }) => writer === change.writer);
      if (!isReplaced && !isAppliedIn(known.entry?.state, change)) known.needsRead = true;
    }
  }

  /** Starts from the settings that a server rendered the page with. It may be called while rendering. */
  hydrate(snapshot: Snapshot): void {
    if (!snapshot.caller || this.snapshots.has(snapshot)) return;
    this.snapshots.add(snapshot, this.identity.learnFromSnapshot(snapshot.caller));
    this.#followIdentity();
    queueMicrotask(() => this.emit());
  }

  takeFromSnapshots(key: string, read: Followed['read']): void {
    const entry = read.kind === 'value' && read.builtIn && this.snapshots.entryFor(this.account.owner, read);
    if (entry) this.account.takeFromSnapshot(key, entry);
  }

  /** Those changes to a preference that its last known value has in it. */
  appliedAmong(key: string, changes: readonly Change[]): Change[] {
    const state = this.account.known(key).entry?.state;
    return changes.filter((change) => change.key === key && isAppliedIn(state, change));
  }

  /** For saved changes to one preference. What they affect is read again, unless it is among `justRead`. */
  acknowledge(saved: readonly Change[], justRead: readonly string[] = []): void {
    const [first] = saved;
    if (!first) return;
    this.outbox.acknowledge(saved, this.account.known(first.key).entry?.state?.own);
    for (const key of this.affectedBy(first.address)) {
      if (!justRead.includes(key)) this.account.known(key).needsRead = true;
    }
  }

  /** The keys of followed lists that hold a preference, and of followed values that inherit from it. */
  affectedBy(address: SyncAddress): string[] {
    const namesOf = (path: string): string => `${path}/`.slice(`${path}/`.indexOf('/'));
    const isAffected = (read: Followed['read']): boolean => {
      if (read.type.toLowerCase() !== address.type.toLowerCase()) return false;
      if (read.kind === 'list') return namesOf(read.object) === namesOf(address.object);
      // A configured type may have `maxPerOwner` 1, and then its layers merge whatever their names.
      const goesByName = read.builtIn || /^x-/i.test(read.type);
      if (goesByName && read.name.normalize() !== address.name.normalize()) return false;
      // One preference may be open under two addresses, since the root's path is both `''` and its name.
      const isElsewhere = read.object !== address.object || read.builtIn !== address.builtIn;
      return isElsewhere && namesOf(read.object).startsWith(namesOf(address.object));
    };
    return [...this.followed].flatMap(([key, { read }]) => (isAffected(read) ? key : []));
  }

  reportRefusal(address: SyncAddress, error: Error): void {
    const key = keyOf(address);
    this.account.known(key).changeError = error;
    for (const tell of this.flushes) tell(error);
    // A change from an earlier visit may be to a preference that this page does not show.
    if (this.flushes.size === 0 && !this.followed.has(key)) console.warn(`A change to ${key} was not saved.`, error);
  }

  reportConflict(address: SyncAddress, reason: Conflict['reason'], lost: Conflict['lost']): void {
    const { object, type, name } = address;
    const onConflict = this.#onConflict;
    if (onConflict) callSafely(() => onConflict({ object, type, name, reason, lost }));
    else {
      const detail = `A change was not saved, because ${CONFLICT_REASONS[reason]}.`;
      this.reportRefusal(address, new PreferencesError({ code: 'conflict', detail }));
    }
  }

  /** Files changes under the users whom the service has named, and shows the present token's user. */
  #followIdentity(): void {
    const { identity, outbox } = this;
    identity.update();
    outbox.resolveOwners((owner) => identity.resolve(owner));
    if (identity.owner === identity.resolve(this.account.owner)) this.account.owner = identity.owner;
    else if (identity.owner !== this.account.owner) {
      this.account = new Account(identity.owner, this.cache);
      this.onUserChange?.();
      // Not at once, since a rendering may be what asked for the token.
      queueMicrotask(() => this.emit());
    }
    for (const [key, { read }] of this.followed) this.takeFromSnapshots(key, read);
  }

  #onToken(): void {
    const { identity, outbox } = this;
    if (!identity.hasAnswered) this.#adoptPending(identity.owner, outbox.of(identity.pendingOwner));
    this.#followIdentity();
  }

  /** Gives changes made before any token to the first token's owner. Another open tab's wait for that tab's token. */
  #adoptPending(owner: Owner, changes: readonly Change[]): void {
    for (const change of changes) {
      if (this.outbox.isOwn(change) || change.state === 'abandoned') this.outbox.update(change, { owner });
    }
  }
}

const CONFLICT_REASONS: Record<Conflict['reason'], string> = {
  outdated: 'the same key was changed elsewhere after it was made',
  placeholder: 'it was made before the saved value had loaded, and would have replaced it',
  'unknown-user': 'an earlier version of the store did not record which user made it',
};
