import * as v from 'valibot';
import type { Session } from '../../platform/store/database.ts';
import { readItem } from '../../platform/store/item.ts';
import type { Job } from '../../platform/stream/job.ts';
import type { Sweeper } from '../../platform/stream/sweeper.ts';
import { sweepEach } from '../../platform/stream/sweeper.ts';
import type { ValueUsers } from '../values/remove.ts';
import { pointedIds } from '../values/value.ts';
import type { SetAddress } from './preference.ts';
import type { PreferenceSet } from './sets.ts';
import { isStored, noSet, readSet, SET_KINDS } from './sets.ts';
import type { FinishMove } from './update-after-move.ts';
import { deleteSetIfUnchanged } from './update-set.ts';

/** Twice the life of a stream record: until then an empty set may be the marker that a late record must meet. */
const EMPTY_SET_MS = 48 * 3_600_000;

/** One feature's check of a stored set. Resolves to the set as it is afterwards. */
export type SetCheck = (job: Job, set: PreferenceSet) => Promise<PreferenceSet>;

export function sweepSets(checks: readonly SetCheck[]): Sweeper {
  return sweepEach(SET_KINDS, ['holder'], async (job, { key, item }) => {
    const { holder } = readItem(v.object({ holder: v.string() }), item);
    let set = await readSet(job.session, { associatedId: key.partition, holder });
    for (const check of checks) if (isStored(set)) set = await check(job, set);
  });
}

/** Finishes a move that has no task: a slow run may mark a set after another has finished the transfer, and then die. */
export function finishLeftMove(finishMove: FinishMove): SetCheck {
  return async (job, set) => (set.move && (await finishMove(job, set)) ? readSet(job.session, set.address) : set);
}

/** Removes a set that has long been empty, unless another feature's items still depend on it. */
export function dropSpentSet(isNeeded: (session: Session, address: SetAddress) => Promise<boolean>): SetCheck {
  return async ({ session }, set) => {
    const isSpent = set.preferences.length === 0 && set.writtenAt < session.now() - EMPTY_SET_MS;
    if (!isSpent || (await isNeeded(session, set.address))) return set;
    await deleteSetIfUnchanged(session, set);
    return noSet(set.address);
  };
}

export const VALUES_IN_SET: ValueUsers = async (session, home) =>
  pointedIds((await readSet(session, home)).preferences);
