import type { Session } from './database.ts';
import type { Key, NewItem } from './item.ts';
import { type Condition, deleteItem, putItem, when } from './write.ts';

/** Longer than any invocation plus any difference between clocks, so an item this old has no commit still to come. */
const GRACE_MS = 15 * 60_000;

const ifOld = (checkedAt: number): Condition => when('writtenAt', '<', checkedAt - GRACE_MS);

/**
 * Deletes an item that is written before the commit which needs it, unless that commit may be still to come.
 * `checkedAt` is a time from before the read that showed it to be unneeded.
 */
export function deleteIfOld(session: Session, key: Key, checkedAt: number): Promise<boolean> {
  return deleteItem(session, key, ifOld(checkedAt));
}

/** Replaces such an item, on the same condition. */
export function putIfOld(session: Session, item: NewItem, checkedAt: number): Promise<boolean> {
  return putItem(session, item, ifOld(checkedAt));
}
