import * as v from 'valibot';
import type { Context } from '../../platform/auth/context.ts';
import type { Step } from '../../platform/config/model.ts';
import type { Session } from '../../platform/store/database.ts';
import { getItem } from '../../platform/store/get.ts';
import { type Item, type Key, keyPart, readItem } from '../../platform/store/item.ts';
import { queryPages } from '../../platform/store/query.ts';
import type { Versioned } from '../../platform/store/versioned.ts';
import { VERSION_ENTRIES, writesOf } from '../../platform/store/versioned.ts';
import { openObject } from '../objects/open.ts';
import { BODY_ENTRIES, decodePreferences } from './codec.ts';
import { decodeMoveMark, type MoveMark } from './move-mark.ts';
import { isDefaults, type Preference, type SetAddress } from './preference.ts';
import { decodeSyncLog, type SyncLog } from './sync-log.ts';

/** One holder's preferences on one object. One that was never stored reads as empty, with no `writes`. */
export interface PreferenceSet extends Versioned, MoveMark {
  readonly address: SetAddress;
  /** By type, then name. */
  readonly preferences: readonly Preference[];
  /** Rises with every write, whatever the writers' clocks say. */
  readonly writtenAt: number;
  /** The `writtenAt` of the last erasure, or 0. Versions replaced up to then must not be kept. */
  readonly erasedAt: number;
  /** The `writtenAt` of the last rename, or 0. Versions from before it may be filed under another name. */
  readonly renamedAt: number;
  /** Only a set that `_sync` has written has one. */
  readonly syncLog?: SyncLog;
}

/** See `kindOf`. */
export const SET_KINDS: readonly string[] = ['set', 'defaults'];

const setSchema = v.object({
  associatedId: v.string(),
  holder: v.string(),
  writtenAt: v.number(),
  erasedAt: v.optional(v.number(), 0),
  renamedAt: v.optional(v.number(), 0),
  movedAt: v.optional(v.number(), 0),
  move: v.optional(v.string()),
  syncLog: v.optional(v.string()),
  ...VERSION_ENTRIES,
  ...BODY_ENTRIES,
});

export function setKey({ associatedId, holder }: SetAddress): Key {
  const sort = isDefaults(holder) ? `defaults#${keyPart(holder.slice(1))}` : `set#${keyPart(holder)}`;
  return { table: 'preferences', partition: associatedId, sort };
}

export function isStored(set: PreferenceSet): boolean {
  return set.writes.length > 0;
}

export function noSet(address: SetAddress): PreferenceSet {
  return { address, preferences: [], writes: [], writtenAt: 0, erasedAt: 0, renamedAt: 0, movedAt: 0 };
}

export function decodeSet(item: Item): PreferenceSet {
  const stored = readItem(setSchema, item);
  const { associatedId, holder, writtenAt, erasedAt, renamedAt, movedAt } = stored;
  const preferences = decodePreferences(stored);
  return {
    address: { associatedId, holder },
    preferences,
    writes: writesOf(stored),
    writtenAt,
    erasedAt,
    renamedAt,
    ...decodeMoveMark(movedAt, stored.move),
    syncLog: stored.syncLog === undefined ? undefined : decodeSyncLog(stored.syncLog),
  };
}

export async function readSet(session: Session, address: SetAddress): Promise<PreferenceSet> {
  const item = await getItem(session, setKey(address));
  return item ? decodeSet(item) : noSet(address);
}

/** Reads many sets, and unpacks one at a time: a hundred can come to 200 MB. */
export async function* readSets(session: Session, addresses: readonly SetAddress[]): AsyncGenerator<PreferenceSet> {
  for (let start = 0; start < addresses.length; start += 200) {
    const some = addresses.slice(start, start + 200);
    for (const item of await Promise.all(some.map((address) => getItem(session, setKey(address))))) {
      if (item) yield decodeSet(item);
    }
  }
}

/** Every user's set on an object, or every set of defaults. */
export async function* allSets(
  session: Session,
  associatedId: string,
  kind: 'set' | 'defaults',
): AsyncGenerator<PreferenceSet> {
  const prefix: Key = { table: 'preferences', partition: associatedId, sort: `${kind}#` };
  for await (const page of queryPages(session, prefix, (item) => item)) {
    for (const item of page.items) yield decodeSet(item);
  }
}

export async function openSet(context: Context, steps: readonly Step[], holder: string): Promise<PreferenceSet> {
  return (await openObject(context, steps, (associatedId) => readSet(context.session, { associatedId, holder }))).value;
}
