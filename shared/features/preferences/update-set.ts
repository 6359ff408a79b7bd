import type { Session } from '../../platform/store/database.ts';
import type { Attempt } from '../../platform/store/optimistic.ts';
import { updateOptimistically } from '../../platform/store/optimistic.ts';
import { deleteItem, putItems, when } from '../../platform/store/write.ts';
import { ValueWriter } from '../values/store.ts';
import { pointedIds } from '../values/value.ts';
import { encodePreferences } from './codec.ts';
import type { SetLimits } from './fit.ts';
import { fitSet } from './fit.ts';
import type { HintKind } from './hints.ts';
import { hintItem, hintsFor, hintsOfSet, hintsOnlyIn } from './hints.ts';
import { encodeMoveMark, type Move, type MoveMark } from './move-mark.ts';
import type { Preference, SetAddress } from './preference.ts';
import type { PreferenceSet } from './sets.ts';
import { isStored, readSet, setKey } from './sets.ts';
import { type AppliedChange, encodeSyncLog, syncLogAfter } from './sync-log.ts';

/** What a change that adds or replaces preferences is held to. */
export interface Growth {
  /** Every kind that it can add, so that whatever is committed can be found. */
  readonly hints: readonly HintKind[];
  /** Left out by the service's own upkeep, which is never refused. */
  readonly limits?: SetLimits;
}

export interface SetChange<R> {
  /** The whole set afterwards, sorted. Nothing is written if these are the very objects that were read. */
  readonly preferences: readonly Preference[];
  readonly result: R;
  /** Marks the set as erased, and writes it even if it is unchanged. */
  readonly erases?: boolean;
  readonly renames?: boolean;
  /**
   * What the change has to do with transfers. Without this, a set that has a move's mark can't be written.
   * - A move marks the set, and `finished` removes the mark. Both write the set even if it is unchanged.
   * - `checked`: no move is under way in the set. See `updateAfterMove`.
   * - `unaffected`: it does not matter whether the change reaches a preference's copy.
   */
  readonly move?: Move | 'finished' | 'checked' | 'unaffected';
  /** Goes into the set's sync log, and writes the set even if it is unchanged. */
  readonly applied?: readonly AppliedChange[];
  /** `none` is for a change that only takes away. */
  readonly growth: Growth | 'none';
}

/** Changes a set atomically. `change` may be called several times, and gets the time to stamp on what it changes. */
export function updateSet<R>(
  session: Session,
  address: SetAddress,
  change: (current: PreferenceSet, at: number) => Promise<SetChange<R>> | SetChange<R>,
  alreadyRead?: PreferenceSet,
): Promise<R> {
  const values = new ValueWriter(address, () => session.now());
  const attempt = async (current: PreferenceSet): Promise<Attempt<R>> => {
    const writtenAt = Math.max(session.now(), current.writtenAt + 1);
    const changed = await change(current, writtenAt);
    const { preferences: wanted, result, erases, renames, move, growth, applied = [] } = changed;
    const moves = typeof move === 'object' || move === 'finished';
    const before = new Set(current.preferences);
    const onlyRemoves = wanted.every((preference) => before.has(preference));
    if (onlyRemoves && wanted.length === before.size && !erases && !moves && applied.length === 0) return { result };
    const mark = encodeMoveMark(markAfter(current, move, writtenAt));
    const { hints: kinds = [], limits }: Partial<Growth> = growth === 'none' ? {} : growth;
    const { preferences, body, format } =
      limits && !onlyRemoves
        ? fitSet(current.preferences, wanted, limits, (text) => values.pointTo(text, current.erasedAt))
        : { ...encodePreferences(wanted), preferences: wanted };
    const erasedAt = erases ? writtenAt : current.erasedAt || undefined;
    const renamedAt = renames ? writtenAt : current.renamedAt || undefined;
    const prepare = async (): Promise<void> => {
      const added = hintsOnlyIn(hintsFor(kinds, address, preferences), hintsOfSet(kinds, current));
      const hints = added.map((hint) => hintItem(hint, session.now()));
      const items = values.takeItems(pointedIds(preferences));
      // An erasure finds values by their set's first hints, so none may be there before those.
      for (const batch of isStored(current) ? [[...hints, ...items]] : [hints, items]) await putItems(session, batch);
    };
    const log = syncLogAfter(current, wanted, applied, writtenAt);
    const syncLog = log && encodeSyncLog(log);
    const attributes = { holder: address.holder, writtenAt, erasedAt, renamedAt, ...mark, syncLog, ...body };
    return { result, prepare, item: { key: setKey(address), format, attributes } };
  };
  return updateOptimistically(session, () => readSet(session, address), attempt, alreadyRead);
}

/** A change that leaves the set's preferences as they are. */
export function unchanged<R>({ preferences }: PreferenceSet, result: R): SetChange<R> {
  return { preferences, growth: 'none', result };
}

function markAfter(set: PreferenceSet, move: SetChange<unknown>['move'], writtenAt: number): MoveMark {
  if (typeof move === 'object') return { movedAt: writtenAt, move };
  if (move === 'finished') return { movedAt: writtenAt };
  if (set.move && move !== 'unaffected') throw new TypeError('A change must finish the move in its set first');
  return move === 'checked' ? { movedAt: set.movedAt } : set;
}

/** Throws what storing these would, and writes nothing. */
export function checkFit(
  { address, preferences: before, erasedAt }: PreferenceSet,
  wanted: readonly Preference[],
  limits: SetLimits,
): void {
  const values = new ValueWriter(address, () => 0);
  fitSet(before, wanted, limits, (text) => values.pointTo(text, erasedAt));
}

export async function deleteSetIfUnchanged(session: Session, set: PreferenceSet): Promise<void> {
  await deleteItem(session, setKey(set.address), when('revision', '=', set.writes[0] ?? ''));
}
