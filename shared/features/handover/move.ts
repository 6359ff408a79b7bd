import { randomUUID } from 'node:crypto';
import { uniqueBy } from '../../base/collections.ts';
import { mapParallel } from '../../base/parallel.ts';
import { compareText } from '../../base/text.ts';
import type { Session } from '../../platform/store/database.ts';
import { Outdated } from '../../platform/store/outdated.ts';
import { collect } from '../../platform/store/query.ts';
import { putItems } from '../../platform/store/write.ts';
import type { Job } from '../../platform/stream/job.ts';
import { discardVersionsOf } from '../history/discard.ts';
import type { HintKind } from '../preferences/hints.ts';
import type { Move } from '../preferences/move-mark.ts';
import {
  addressKey,
  isSameSet,
  nameKey,
  type Preference,
  type Reference,
  revised,
  type SetAddress,
} from '../preferences/preference.ts';
import { type PreferenceSet, readSet } from '../preferences/sets.ts';
import { type SetChange, unchanged, updateSet } from '../preferences/update-set.ts';
import { BACK_REFERENCES, referringSets } from '../references/back-references.ts';
import { forwardItem } from '../references/forwards.ts';
import { inRuns, loadValue } from '../values/load.ts';
import { sizeOf } from '../values/value.ts';
import { planArrival, type Refused } from './arrival.ts';
import { isDue } from './stored.ts';

/** Past this many moves that each wait for the next, they wait in a circle, and the last is given up. */
const LONGEST_WAIT = 3;

export interface Mover extends Pick<Job, 'session' | 'config'> {
  readonly hints: readonly HintKind[];
}

interface Copied {
  /** The heir's preferences, which stay as they are until the move has finished. */
  readonly heirs: readonly Preference[];
  readonly refused: readonly Refused[];
}

/** What one move takes: as much of what is due as can be in memory at once. */
export function takenBy(move: Move, leaver: PreferenceSet, heir: PreferenceSet): Preference[] {
  // What an earlier release has copied goes too, however it is shared now, or it would keep two owners.
  const copied = new Set(heir.preferences.map(({ id }) => id));
  const due = leaver.preferences.filter(
    (one) => (isDue(move, one) || copied.has(one.id)) && compareText(nameKey(one), move.after ?? '') > 0,
  );
  const [run = []] = inRuns(due, ({ value }) => sizeOf(value));
  return run;
}

/**
 * Takes a move that the leaver's set was marked with to its end. Any number of callers may do so at once, and each step
 * may be repeated. Only the caller that made the copies learns which preferences were refused.
 */
export async function finishMove(
  mover: Mover,
  associatedId: string,
  move: Move,
  waiting = 0,
): Promise<readonly Refused[]> {
  const { session } = mover;
  const [from, to] = [
    { associatedId, holder: move.from },
    { associatedId, holder: move.to },
  ];
  const copied = await copy(mover, move, from, to, waiting);
  if (copied) await removeOriginals(session, move, from, to, copied.heirs);
  await release(session, move, from, to);
  return copied?.refused ?? [];
}

/** One write adds the copies and marks the heir's set, even if there is room for none. So it is decided only once. */
function copy(
  mover: Mover,
  move: Move,
  from: SetAddress,
  to: SetAddress,
  waiting: number,
): Promise<Copied | undefined> {
  const { session, config, hints } = mover;
  return updateSet(session, to, async (heir): Promise<SetChange<Copied | undefined>> => {
    // Read after the heir's set: the move may have finished since, and the heir have deleted what it brought.
    const leaver = await readSet(session, from);
    if (leaver.move?.id !== move.id) return unchanged(heir, undefined);
    if (heir.move?.id === move.id || (heir.move && waiting === LONGEST_WAIT)) {
      return unchanged(heir, { heirs: heir.preferences, refused: [] });
    }
    if (heir.move) {
      await finishMove(mover, to.associatedId, heir.move, waiting + 1);
      throw new Outdated();
    }
    // The heir gets values of their own, since the leaver's erasure removes all of theirs.
    const loading = takenBy(move, leaver, heir).map(async (one) => ({
      ...one,
      value: await loadValue(session, from, one.value),
    }));
    const { preferences, refused } = planArrival(heir, await Promise.all(loading), config);
    const growth = { hints, limits: { config, isLenient: true } };
    return { preferences, move, growth, result: { heirs: preferences, refused } };
  });
}

async function removeOriginals(
  session: Session,
  move: Move,
  from: SetAddress,
  to: SetAddress,
  heirs: readonly Preference[],
): Promise<void> {
  const copies = new Map(heirs.map((one) => [one.id, one]));
  const leaver = await readSet(session, from);
  if (leaver.move?.id !== move.id) return;
  const ids = leaver.preferences.flatMap(({ id }) => (copies.has(id) ? id : []));
  await putItems(
    session,
    ids.map((id) => forwardItem(to, id, session.now())),
  );
  if (ids.length > 0) await repointReferrers(session, from, to, new Set(ids));
  await discardVersionsOf(session, from, ids);

  const remove = (set: PreferenceSet, at: number): SetChange<undefined> => {
    if (set.move?.id !== move.id) return unchanged(set, undefined);
    const preferences = set.preferences.flatMap((one) => {
      const copied = copies.get(one.id);
      if (!copied) return one;
      // Under an earlier release both owners may have changed it. The id then stays with the heir's.
      return copied.inherited?.revision === one.revision ? [] : revised(one, { id: randomUUID() }, at);
    });
    return { preferences, move: 'finished', growth: 'none', result: undefined };
  };
  await updateSet(session, from, remove, leaver);
}

/** The heir's set stays marked until the originals are gone, so that nobody sees one of them after a change to its copy. */
function release(session: Session, move: Move, from: SetAddress, to: SetAddress): Promise<void> {
  return updateSet(session, to, async (heir): Promise<SetChange<undefined>> => {
    if (heir.move?.id !== move.id) return unchanged(heir, undefined);
    // Again, for what a late record filed while the leaver still held them: the record of their removal may be lost.
    await discardVersionsOf(
      session,
      from,
      heir.preferences.flatMap(({ id, inherited }) => (inherited ? id : [])),
    );
    return { ...unchanged(heir, undefined), move: 'finished' };
  });
}

/** Clients can't see whose set a reference names, so this makes no new revision. */
async function repointReferrers(
  session: Session,
  from: SetAddress,
  to: SetAddress,
  ids: ReadonlySet<string>,
): Promise<void> {
  const isMoved = (reference: Reference): boolean => ids.has(reference.id) && isSameSet(reference, from);
  const repointed = (preference: Preference): Preference =>
    preference.references.some(isMoved)
      ? {
          ...preference,
          references: preference.references.map((one) => (isMoved(one) ? { ...one, holder: to.holder } : one)),
        }
      : preference;
  const change = ({ preferences }: PreferenceSet): SetChange<undefined> => ({
    preferences: preferences.map(repointed),
    // A copy that still names the old owner follows the forward.
    move: 'unaffected',
    growth: { hints: [BACK_REFERENCES] },
    result: undefined,
  });
  const referrers = uniqueBy([from, to, ...(await collect(referringSets(session, from)))], addressKey);
  await mapParallel(referrers, 8, (referrer) => updateSet(session, referrer, change));
}
