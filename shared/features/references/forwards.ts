import * as v from 'valibot';
import type { Session } from '../../platform/store/database.ts';
import { getItem } from '../../platform/store/get.ts';
import type { Key, NewItem } from '../../platform/store/item.ts';
import { keyPart, readItem } from '../../platform/store/item.ts';
import { collect, queryPages } from '../../platform/store/query.ts';
import type { SetAddress } from '../preferences/preference.ts';

const forwardSchema = v.object({ itemKey: v.string(), holder: v.string() });

/** For more ids, listing the object's forwards costs less than asking for each. Most objects have none. */
const IDS_READ_BY_KEY = 100;

function forwardKey(associatedId: string, id: string): Key {
  return { table: 'preferences', partition: associatedId, sort: `forward#${keyPart(id)}` };
}

/** Says that a preference has moved to this set, so that its absence from the old one is not taken for a deletion. */
export function forwardItem({ associatedId, holder }: SetAddress, id: string, writtenAt: number): NewItem {
  return { key: forwardKey(associatedId, id), attributes: { holder, writtenAt } };
}

/** To whom a preference has last moved, if it has lately. */
async function latestHeir(session: Session, associatedId: string, id: string): Promise<string | undefined> {
  const item = await getItem(session, forwardKey(associatedId, id));
  return item && readItem(forwardSchema, item).holder;
}

/** The same for each of these ids on one object, in their order. */
export async function latestHeirs(
  session: Session,
  associatedId: string,
  ids: readonly string[],
): Promise<(string | undefined)[]> {
  if (ids.length <= IDS_READ_BY_KEY) return Promise.all(ids.map((id) => latestHeir(session, associatedId, id)));
  const all = await collect(queryPages(session, forwardKey(associatedId, ''), (item) => readItem(forwardSchema, item)));
  const byKey = new Map(all.map(({ itemKey, holder }) => [itemKey, holder]));
  return ids.map((id) => byKey.get(forwardKey(associatedId, id).sort));
}

/** Who has a preference that has lately moved out of `from`. */
export async function forwardedTo(session: Session, from: SetAddress, id: string): Promise<string | undefined> {
  const holder = await latestHeir(session, from.associatedId, id);
  return holder === from.holder ? undefined : holder;
}
