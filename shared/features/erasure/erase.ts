import * as v from 'valibot';
import { mapParallel } from '../../base/parallel.ts';
import { Problem } from '../../base/problem.ts';
import { type Session, storeUnavailable } from '../../platform/store/database.ts';
import { failingLast } from '../../platform/stream/guard.ts';
import type { Job } from '../../platform/stream/job.ts';
import { addTask, defineTask, type TaskKind } from '../../platform/stream/tasks.ts';
import { findHandoverOf, unfinished } from '../handover/stored.ts';
import { discardUnkept } from '../history/discard.ts';
import { listVersions } from '../history/items.ts';
import { objectExists } from '../objects/locate.ts';
import { ownedSets } from '../owners/links.ts';
import type { SetAddress } from '../preferences/preference.ts';
import { readSet } from '../preferences/sets.ts';
import { type FinishMove, updateAfterMove } from '../preferences/update-after-move.ts';
import { eraseValues, hasValues } from '../values/remove.ts';
import { pointedIds } from '../values/value.ts';
import { eraseMentions } from './mentions.ts';

/** So that a write just before the request is erased even if its function's clock ran ahead. */
const CLOCK_MARGIN_MS = 5000;

const eraseSchema = v.object({
  kind: v.literal('erase'),
  owner: v.string(),
  keepAfter: v.number(),
  after: v.optional(v.string()),
});

export function eraseTask(finishMove: FinishMove): TaskKind {
  return defineTask('erase', eraseSchema, async (job, task) => {
    const { rest } = await eraseSets(job, finishMove, task.owner, task.keepAfter, task.after);
    return rest && { ...task, after: rest.after };
  });
}

export interface Erased {
  readonly deleted: number;
  /** Set if time ran out. `after` is the id of the last object that is done. */
  readonly rest?: { readonly after?: string };
}

/** Erases what there is time for, and leaves the rest to the background. */
export async function startErasure(
  job: Job,
  finishMove: FinishMove,
  owner: string,
): Promise<{ deleted: number; isFinished: boolean }> {
  const erasing = failingLast(async (guard) => {
    const own = await guard(() => eraseSets(job, finishMove, owner, Number.POSITIVE_INFINITY));
    if (own?.rest) {
      const keepAfter = job.session.now() + CLOCK_MARGIN_MS;
      await addTask(job.session, { kind: 'erase', owner, keepAfter, after: own.rest.after });
    }
    const hasNoGrants = await eraseMentions(job, finishMove, owner);
    return { deleted: own?.deleted ?? 0, isFinished: hasNoGrants && !own?.rest };
  });
  return erasing.catch((error: unknown) => {
    // A 4xx would promise that nothing has changed, on other objects too.
    throw error instanceof Problem && error.status < 500 ? storeUnavailable(error.code) : error;
  });
}

/** How many preferences an erasure would report. */
export async function countErasable(session: Session, owner: string): Promise<number> {
  let total = 0;
  for await (const { items } of ownedSets(session, owner)) {
    const counts = await mapParallel(items, 25, async (address) => {
      const [set, exists] = await Promise.all([readSet(session, address), objectExists(session, address.associatedId)]);
      return exists ? set.preferences.length : 0;
    });
    for (const count of counts) total += count;
  }
  return total;
}

/** Spares what was created after `keepAfter`: a background erasure may run late, when the user is back at work. */
function eraseSets(
  job: Job,
  finishMove: FinishMove,
  owner: string,
  keepAfter: number,
  after?: string,
): Promise<Erased> {
  return failingLast(async (guard) => {
    let deleted = 0;
    let done = after;
    for await (const { items, next } of ownedSets(job.session, owner, after)) {
      const erased = await mapParallel(items, 25, (address) =>
        guard(() => eraseSet(job, finishMove, address, keepAfter)),
      );
      for (const one of erased) deleted += one?.deleted ?? 0;
      if (erased.some((one) => one?.rest)) return { deleted, rest: { after: done } };
      done = items.at(-1)?.associatedId ?? done;
      if (next !== undefined && items.length > 0 && job.isOutOfTime()) return { deleted, rest: { after: done } };
    }
    return { deleted };
  });
}

/** The emptied set stays for a while as the marker that keeps late stream records from writing history. */
async function eraseSet(job: Job, finishMove: FinishMove, address: SetAddress, keepAfter: number): Promise<Erased> {
  const { session } = job;
  const marked = await updateAfterMove(job, finishMove, address, async (set, at) => {
    // A transfer may have begun since the request checked for one.
    const transfer = set.movedAt > 0 && (await findHandoverOf(session, address.holder));
    if (transfer) throw unfinished(transfer);
    // Not by `lastUpdatedDate`, which moves when a reference to something already erased is removed.
    const preferences = set.preferences.filter((preference) => preference.createdDate > keepAfter);
    const deleted = set.preferences.length - preferences.length;
    const isChanged = deleted > 0 || set.erasedAt < set.writtenAt;
    // A write that never committed may have left values, which only a new erasure time makes safe to remove.
    const erases = isChanged || (await hasValues(session, address));
    const result = { deleted, erasedAt: erases ? at : undefined, spared: pointedIds(preferences) };
    return { preferences, result, growth: 'none', erases };
  });
  const [entries, exists] = await Promise.all([
    listVersions(session, address, {}),
    objectExists(session, address.associatedId),
  ]);
  if (entries.length > 0) await discardUnkept(session, entries, await readSet(session, address));
  const isDone = marked.erasedAt === undefined || (await eraseValues(job, address, marked.erasedAt, marked.spared));
  // What lay on a deleted object was gone already, as far as anyone could see.
  return { deleted: exists ? marked.deleted : 0, rest: isDone ? undefined : {} };
}
