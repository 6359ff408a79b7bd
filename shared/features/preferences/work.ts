import { memoized } from '../../base/collections.ts';
import { MB } from '../../base/limits.ts';
import { Session } from '../../platform/store/database.ts';
import { addressKey, type HeldPreference, type Preference, type SetAddress } from './preference.ts';

// One user may fill a set on every object, so a limit on each set does not bound a request that reads many of them.
// Such a request counts its work, in bytes unpacked or their equivalent in time, and leaves the rest to another.
// It counts for each holder, so that many users' ordinary sets never cut an answer short.

/** Six sets at the limit on unpacked bytes, or about a thousand ordinary ones. */
const PAGE_WORK = 64 * MB;

/** However small a set is, it takes several reads to check its object and fetch it. */
const PAGE_SETS = 1000;

/** What fetching a stored byte, checking one entry of a list and searching one character each count for. */
const WEIGHTS = { storedByte: 16, entry: 384, searchedCharacter: 32 };

/** `done` is the largest sum in `byHolder`. */
const meterOf = memoized((_: Session) => ({
  byHolder: new Map<string, number>(),
  done: 0,
  most: Number.POSITIVE_INFINITY,
}));

function count(session: Session, holder: string, work: number): void {
  const meter = meterOf(session);
  const sum = (meter.byHolder.get(holder) ?? 0) + work;
  meter.byHolder.set(holder, sum);
  meter.done = Math.max(meter.done, sum);
}

/** A session from `limitedSession` has done its share of work. */
export class WorkLimitReached extends Error {
  override readonly name = 'WorkLimitReached';
}

/** For reads that can be given up. Once it has done this share of a page's work, it unpacks no further set. */
export function limitedSession(session: Session, share: number): Session {
  const limited = new Session(session.database, session.remainingMs(), session.isConsistent);
  meterOf(limited).most = share * PAGE_WORK;
  return limited;
}

export function requireWorkLeft(session: Session): void {
  const { done, most } = meterOf(session);
  if (done >= most) throw new WorkLimitReached();
}

/** Whether a page should end before its next object. */
export function hasDonePageWork(session: Session): boolean {
  return meterOf(session).done >= PAGE_WORK;
}

export function countUnpacking(
  session: Session,
  { holder, storedBytes, bytes }: { holder: string; storedBytes: number; bytes: number },
  preferences: readonly Preference[],
): void {
  const entries = preferences.reduce(
    (sum, { visibilityList, references, grants = [] }) =>
      sum + 1 + visibilityList.length + references.length + grants.length,
    0,
  );
  count(session, holder, bytes + WEIGHTS.storedByte * storedBytes + WEIGHTS.entry * entries);
}

export function countSearch(session: Session, { address, preference: { name, description } }: HeldPreference): void {
  count(session, address.holder, WEIGHTS.searchedCharacter * (name.length + description.length));
}

/**
 * Returns a function to call for each set that a page would read because of `holder`'s preferences. It gives true once
 * that holder's sets pass this share of the limit. The caller's own preferences slow no one else, so they have no limit.
 */
export function limitOnSets(caller: string, share = 1): (holder: string, set: SetAddress) => boolean {
  const byHolder = new Map<string, Set<string>>();
  return (holder, set) => {
    const sets = (byHolder.get(holder) ?? new Set()).add(addressKey(set));
    byHolder.set(holder, sets);
    return holder !== caller && sets.size > share * PAGE_SETS;
  };
}
