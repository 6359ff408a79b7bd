import type { Json, SyncState } from '../client/index.ts';
import type { Cache } from './cache.ts';
import type { Change } from './change.ts';
import type { Value } from './json-values.ts';
import { isNamed, type Owner } from './owner.ts';

/** The last result for one preference (`state`) or list (`items`). It is cached as it is. */
export interface Entry {
  readonly etag?: string;
  readonly state?: SyncState;
  readonly items?: readonly Json[];
}

/** What a page knows of one preference or list. */
export interface Known {
  entry?: Entry;
  /** The cache's entry when it was last looked at. */
  cached?: Entry;
  /** The snapshot's entry when it was last looked at. */
  fromSnapshot?: Entry;
  /** The user's own value with their unsaved changes, and what it was worked out from. */
  merged?: { readonly own: Value; readonly entry?: Entry; readonly changes: readonly Change[] };
  /** The service has answered since the page was loaded. */
  isConfirmed?: boolean;
  needsRead: boolean;
  isBeingRead?: boolean;
  readError?: Error;
  readFailures: number;
  /** Why a change was not saved. It shows until the next change. */
  changeError?: Error;
  /** Several changes were refused together, so they are now sent one at a time to find the one at fault. */
  isSuspect?: boolean;
}

export const cacheNameOf = (owner: Owner, key = ''): string => `value ${JSON.stringify(owner)} ${key}`;

/** All that a page holds for the user who is shown, apart from unsaved changes. Another user gets a new one. */
export class Account {
  owner: Owner;
  /** Why changes can't be saved for now. */
  writeFailure?: Error;
  /** One request with writes and one without may be under way, so that a slow read holds up no change. */
  writing?: Promise<unknown>;
  reading?: Promise<unknown>;

  readonly #cache: Cache;
  readonly #known = new Map<string, Known>();

  constructor(owner: Owner, cache: Cache) {
    this.owner = owner;
    this.#cache = cache;
  }

  known(key: string): Known {
    let known = this.#known.get(key);
    if (!known) {
      known = { needsRead: true, readFailures: 0 };
      this.#known.set(key, known);
      this.takeFromCache(key);
      this.markUsed(key);
    }
    return known;
  }

  /** Takes what an earlier visit or another tab has cached, if that is newer. */
  takeFromCache(key: string): void {
    const known = this.known(key);
    const cached = this.#cache.read<Entry>(cacheNameOf(this.owner, key));
    if (cached === known.cached) return;
    known.cached = cached;
    if (cached && (!known.entry || isNewer(cached, known.entry))) known.entry = cached;
  }

  /** Takes what a server rendered the page with, unless the cache has a newer value or the service has answered. */
  takeFromSnapshot(key: string, entry: Entry): void {
    const known = this.known(key);
    if (entry === known.fromSnapshot) return;
    known.fromSnapshot = entry;
    if (!known.entry || !(known.isConfirmed || isNewer(known.entry, entry))) known.entry = entry;
  }

  markUsed(key: string): void {
    this.#cache.markUsed(cacheNameOf(this.owner, key));
  }

  failRead(key: string, error: Error): void {
    const known = this.known(key);
    known.readError = error;
    known.readFailures++;
  }

  /** `undefined` forgets the value. */
  learn(key: string, entry: Entry | undefined): void {
    const known = this.known(key);
    known.entry = entry;
    if (isNamed(this.owner)) this.#cache.write(cacheNameOf(this.owner, key), entry);
  }
}

export function isNewer(a: Entry, b: Entry): boolean {
  return (a.state?.asOf ?? 0) > (b.state?.asOf ?? 0);
}
