import * as v from 'valibot';
import { Problem, quote } from '../../base/problem.ts';
import { digest } from '../../base/text.ts';
import type { Session } from '../../platform/store/database.ts';
import type { Item, Key } from '../../platform/store/item.ts';
import { readItem } from '../../platform/store/item.ts';
import { collect, queryPages } from '../../platform/store/query.ts';
import type { StoredTask } from '../../platform/stream/tasks.ts';
import { readTask, taskKey } from '../../platform/stream/tasks.ts';
import type { Preference } from '../preferences/preference.ts';

export const handoverSchema = v.object({
  kind: v.literal('handover'),
  from: v.string(),
  to: v.string(),
  scope: v.picklist(['shared', 'all']),
  /** The id of the last object that is done. */
  after: v.optional(v.string()),
  /** Until then the request that stored it is at work, unless it has died. */
  heldUntil: v.optional(v.number()),
});

export type Handover = v.InferOutput<typeof handoverSchema>;

export function isDue({ scope }: Pick<Handover, 'scope'>, { visibilityList, grants }: Preference): boolean {
  return scope === 'all' || visibilityList.length > 0 || grants !== undefined;
}

export function unfinished({ from }: Handover): Problem {
  return new Problem('transfer-unfinished', `A transfer from ${quote(from)} is under way; try again when it is done.`);
}

/** One for each leaver, so that an erasure can tell. */
export function handoverKey(from: string): Key {
  return taskKey(`handover-${digest(from)}`);
}

const taskIn = (item: Item): unknown => JSON.parse(readItem(v.object({ task: v.string() }), item).task);

export function listHandovers(session: Session): Promise<Handover[]> {
  return collect(queryPages(session, taskKey('handover-'), (item) => v.parse(handoverSchema, taskIn(item))));
}

/** One from or to this user. */
export async function findHandoverOf(session: Session, user: string): Promise<Handover | undefined> {
  return (await listHandovers(session)).find(({ from, to }) => from === user || to === user);
}

/** Whether an erasure of any of these users is going on in the background. */
export async function isBeingErased(session: Session, users: readonly string[]): Promise<boolean> {
  const erasure = v.object({ kind: v.literal('erase'), owner: v.picklist(users) });
  return (await collect(queryPages(session, taskKey(''), taskIn))).some((task) => v.is(erasure, task));
}

export async function readHandover(
  session: Session,
  from: string,
): Promise<(StoredTask & { readonly task: Handover }) | undefined> {
  const stored = await readTask(session, handoverKey(from));
  return stored && { ...stored, task: v.parse(handoverSchema, stored.task) };
}
