import type { SyncAddress, SyncState } from '../client/index.ts';
import type { PageTime } from './clock.ts';
import { applyEdits, editsBetween, haveSameOccupant, isAlreadyIn, overwrittenBy, partsUnder } from './edits.ts';
import type { Effect } from './effect.ts';
import type { Value } from './json-values.ts';
import type { Owner } from './owner.ts';

/** One call of `set` or `reset` that the service has not acknowledged. It is kept in storage as it is. */
export interface Change extends Effect, PageTime {
  /** A random id for one page's changes to one preference. */
  readonly writer: string;
  /** Orders all of a browser's changes. It is the page's time in milliseconds, raised where needed. */
  readonly sequence: number;
  readonly owner: Owner;
  readonly address: SyncAddress;
  /** The same for every spelling of the address. */
  readonly key: string;
  /** It was made by an updater function, which only its own page can run again. */
  readonly isUpdater?: boolean;
  /** The inherited value of a setting, if that was last sent along with it. Later changes count as having seen it. */
  readonly copied?: Value;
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

/** A setting has other rules than a preference of the type `setting` that `store.preference` opens, so it is kept apart. */
export function keyOf({ object, type, name, builtIn }: SyncAddress): string {
  return `${object} ${builtIn ? 'Setting' : type.toLowerCase()} ${name}`.normalize();
}

export function isAppliedIn(state: SyncState | undefined, { writer, sequence }: Change): boolean {
  return (state?.applied[writer] ?? -1) >= sequence;
}

export function bySequence(a: Change, b: Change): number {
  return a.sequence - b.sequence || (a.writer < b.writer ? -1 : 1);
}

export function byPreference(changes: readonly Change[]): Map<string, Change[]> {
  const byKey = new Map<string, Change[]>();
  for (const change of changes) {
    if (!byKey.has(change.key)) byKey.set(change.key, []);
    byKey.get(change.key)?.push(change);
  }
  return byKey;
}

/** Longer than it takes for one tab's write to the storage to show in another. */
export const STORAGE_DELAY_MS = 2000;

/** A change as if its user had seen these saved changes of the same browser, so that it does not conflict with them. */
export function afterSaving(change: Change, saved: readonly Change[], stored: Value): Change {
  if (saved.length === 0) return change;
  // Two tabs' changes can overtake each other. The later one must still win.
  const later = saved.filter((other) => bySequence(other, change) > 0 && !other.isUpdater);
  const isOverwritten = overwrittenBy(later.flatMap(({ edits }) => edits));
  const edits = change.edits.filter((edit) => !isOverwritten(edit));
  const savedEdits = [...saved]
    .sort(bySequence)
    .flatMap((other) => [...editsBetween(undefined, other.copied, []), ...other.edits]);
  const expected = applyEdits(change.seen, savedEdits);
  const isAsExpected = edits.every(({ path }) => haveSameOccupant(stored, expected, path));
  // An old change can be acknowledged again after a newer one, so otherwise a value counts only while it is stored.
  const stillStored = savedEdits.filter((edit) => edit.value === undefined || isAlreadyIn(stored, edit));
  return { ...change, edits, seen: partsUnder(isAsExpected ? expected : applyEdits(change.seen, stillStored), edits) };
}

/** It need not be secret, only different from the ids of one user's other pages. */
export function randomId(): string {
  return Math.floor(Math.random() * Number.MAX_SAFE_INTEGER).toString(36);
}
