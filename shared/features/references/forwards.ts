import * as v from 'valibot';
import type { Session } from '../../platform/store/database.ts';
import { getItem } from '../../platform/store/get.ts';
import type { Key, NewItem } from '../../platform/store/item.ts';
import { keyPart, readItem } from '../../platform/store/item.ts';
import type { SetAddress } from '../preferences/preference.ts';

const forwardSchema = v.object({ holder: v.string() });

function forwardKey(associatedId: string, id: string): Key {
  return { table: 'preferences', partition: associatedId, sort: `forward#${keyPart(id)}` };
}

/** Says that a preference has moved to this set, so that its absence from the old one is not taken for a deletion. */
export function forwardItem({ associatedId, holder }: SetAddress, id: string, writtenAt: number): NewItem {
  return { key: forwardKey(associatedId, id), attributes: { holder, writtenAt } };
}

/** To whom a preference has last moved, if it has lately. */
export async function latestHeir(session: Session, associatedId: string, id: string): Promise<string | undefined> {
  const item = await getItem(session, forwardKey(associatedId, id));
  return item && readItem(forwardSchema, item).holder;
}

/** Who has a preference that has lately moved out of `from`. */
export async function forwardedTo(session: Session, from: SetAddress, id: string): Promise<string | undefined> {
  const holder = await latestHeir(session, from.associatedId, id);
  return holder === from.holder ? undefined : holder;
}
