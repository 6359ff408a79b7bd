import * as v from 'valibot';
import { groupBy } from '../../base/collections.ts';
import { mapParallel } from '../../base/parallel.ts';
import type { Session } from '../../platform/store/database.ts';
import { getItem } from '../../platform/store/get.ts';
import { deleteIfOld, putIfOld } from '../../platform/store/grace.ts';
import type { Item, Key } from '../../platform/store/item.ts';
import { keyOfItem, readItem, requireKnownFormat } from '../../platform/store/item.ts';
import { queryPage, queryPages } from '../../platform/store/query.ts';
import { deleteItems } from '../../platform/store/write.ts';
import type { Job } from '../../platform/stream/job.ts';
import type { Sweeper, Swept } from '../../platform/stream/sweeper.ts';
import { leaseItem } from './store.ts';
import type { ValueHome } from './value.ts';
import { epochOf, idInKey, leaseKey, valuesOf } from './value.ts';

/** The ids of the values that one feature's items point to. */
export type ValueUsers = (session: Session, home: ValueHome) => Promise<readonly string[]>;

/** The time of the last write to a set that can have replaced a version, if there is one. */
export type LastReplacement = (session: Session, home: ValueHome) => Promise<number | undefined>;

/** A stream record lives 24 hours. The rest is for its handling, and for clocks that differ. */
const RECORD_LIFE_MS = 25 * 3_600_000;

const leaseSchema = v.object({ keptUntil: v.optional(v.number()) });

/**
 * Whether a record that is still in the stream may need an unused value. Nothing says when the value was replaced, so
 * the wait starts when the sweep first finds it unused.
 */
async function awaitRecord(session: Session, home: ValueHome, id: string, checkedAt: number): Promise<boolean> {
  const lease = await getItem(session, leaseKey(home, id));
  if (!lease) return false;
  const { keptUntil } = readItem(leaseSchema, lease);
  if (keptUntil !== undefined) return keptUntil > checkedAt;
  // A young value may have its commit still to come, and then be in use for days.
  await putIfOld(session, leaseItem(home, id, session.now(), session.now() + RECORD_LIFE_MS), checkedAt);
  return true;
}

/** Removes the values that nothing points to, unless a writer or a late version may be about to. */
export function sweepValues(users: readonly ValueUsers[], lastReplacement: LastReplacement): Sweeper {
  const sweepSet = async (session: Session, items: readonly [Swept, ...Swept[]]): Promise<void> => {
    const [{ key, item }] = items;
    const home = { associatedId: key.partition, holder: readItem(v.object({ holder: v.string() }), item).holder };
    const checkedAt = session.now();
    const used = new Set((await Promise.all(users.map((user) => user(session, home)))).flat());
    const unused = [...groupBy(items, (swept) => idInKey(swept.key))].filter(([id]) => !used.has(id));
    if (unused.length === 0) return;
    // Read after the users, so that it covers the write that made a value unused.
    const mayHaveRecords = ((await lastReplacement(session, home)) ?? 0) > checkedAt - RECORD_LIFE_MS;
    await mapParallel(unused, 8, async ([id, ofValue]) => {
      if (mayHaveRecords && (await awaitRecord(session, home, id, checkedAt))) return;
      // The lease first: once it is gone, nothing can point at the parts again.
      const lease = leaseKey(home, id);
      if (!(await deleteIfOld(session, lease, checkedAt)) && (await getItem(session, lease))) return;
      for (const { key: part } of ofValue) if (part.sort !== lease.sort) await deleteIfOld(session, part, checkedAt);
    });
  };
  return {
    kinds: ['value'],
    attributes: ['holder'],
    sweep: async ({ session }, items, guard) => {
      const bySet = groupBy(items, ({ key, item }) => `${key.partition} ${item.holder}`);
      await mapParallel([...bySet.values()], 8, (ofSet) => guard(() => sweepSet(session, ofSet)));
    },
  };
}

export async function hasValues(session: Session, home: ValueHome): Promise<boolean> {
  const { items, next } = await queryPage(session, valuesOf(home), { pageSize: 1, attributes: [] });
  return items.length > 0 || next !== undefined;
}

/** Removes the values from before an erasure, but for those that it has `spared`. False if time ran out first. */
export async function eraseValues(
  job: Job,
  home: ValueHome,
  erasedAt: number,
  spared: readonly string[],
): Promise<boolean> {
  const keyOf = (item: Item): Key => {
    requireKnownFormat(item);
    return keyOfItem('preferences', item);
  };
  for await (const { items, next } of queryPages(job.session, valuesOf(home), keyOf, { attributes: [] })) {
    const erased = items.filter((key) => epochOf(idInKey(key)) < erasedAt && !spared.includes(idInKey(key)));
    await deleteItems(job.session, erased);
    if (next !== undefined && erased.length > 0 && job.isOutOfTime()) return false;
  }
  return true;
}
