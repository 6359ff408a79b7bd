import type { SyncAddress, SyncState } from '../client/index.ts';
import type { PageTime } from './clock.ts';
import type { Effect } from './effect.ts';
import type { Owner } from './owner.ts';

/** One call of `set` or `reset` that the service has not acknowledged. It is kept in storage as it is. */
export interface Change extends Effect, PageTime {
  /** A random id for one page's changes to one preference. */
  readonly writer: string;
  /** Orders all of a browser's changes. */
  readonly sequence: number;
  readonly owner: Owner;
  readonly address: SyncAddress;
  /** The same for every spelling of the address. */
  readonly key: string;
  /** It was made by an updater function, which only its own page can run again. */
  readonly isUpdater?: boolean;
  /**
   * - `waiting`: the service does not have it.
   * - `sent`: the service may have it.
   * - `abandoned`: its page is gone, so any tab may send it at once. The service may have it.
   */
  readonly state: 'waiting' | 'sent' | 'abandoned';
}

export function idOf({ writer, sequence }: Pick<Change, 'writer' | 'sequence'>): string {
  return `${writer}.${sequence}`;
}

export function keyOf({ object, type, name }: SyncAddress): string {
  return `${object} ${type.toLowerCase()} ${name}`.normalize();
}

export function isAppliedIn(state: SyncState | undefined, { writer, sequence }: Change): boolean {
  return (state?.applied[writer] ?? -1) >= sequence;
}

/** It need not be secret, only different from the ids of one user's other pages. */
export function randomId(): string {
  return Math.floor(Math.random() * Number.MAX_SAFE_INTEGER).toString(36);
}
