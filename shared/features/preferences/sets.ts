import * as v from 'valibot';
import { KB } from '../../base/limits.ts';
import type { Context } from '../../platform/auth/context.ts';
import type { Step } from '../../platform/config/model.ts';
import type { Session } from '../../platform/store/database.ts';
import { getItem } from '../../platform/store/get.ts';
import { type Item, type Key, keyPart, readItem } from '../../platform/store/item.ts';
import { queryPages } from '../../platform/store/query.ts';
import type { Versioned } from '../../platform/store/versioned.ts';
import { VERSION_ENTRIES, writesOf } from '../../platform/store/versioned.ts';
import { openObject } from '../objects/open.ts';
import { isPointer } from '../values/value.ts';
import { BODY_ENTRIES, decodePreferences, includesText, inflate } from './codec.ts';
import { decodeMoveMark, type MoveMark } from './move-mark.ts';
import { isDefaults, type Preference, type SetAddress } from './preference.ts';
import { decodeSyncLog, type SyncLog } from './sync-log.ts';
import { countUnpacking, requireWorkLeft } from './work.ts';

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

/** A set that has been fetched. Unpacked it may be a hundred times larger, so a reader of many keeps only what it needs. */
export interface PackedSet {
  readonly address: SetAddress;
  unpack(): PreferenceSet;
  /** Far cheaper than unpacking. It may be true of a set that only refers to this id. */
  mayHold(id: string): Promise<boolean>;
}

/** Past this size, a set's values are copied out of its text. */
const SLICED_BYTES = 64 * KB;

const BATCH = { sets: 200, ofOneHolder: 16 };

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

/** A value is a slice of its set's text, and V8 keeps all of a text in memory for as long as any slice of it. */
function withValueCopied(preference: Preference): Preference {
  const { value } = preference;
  return isPointer(value) ? preference : { ...preference, value: Buffer.from(value).toString() };
}

export function decodeSet(item: Item): PreferenceSet {
  return unpackSet(item);
}

/** With a session, it counts towards that session's work. */
function unpackSet(item: Item, session?: Session): PreferenceSet {
  if (session) requireWorkLeft(session);
  const stored = readItem(setSchema, item);
  const { associatedId, holder, writtenAt, erasedAt, renamedAt, movedAt, deflated } = stored;
  const text = inflate(stored);
  const sliced = decodePreferences({ plain: text.toString() });
  const preferences = text.length > SLICED_BYTES ? sliced.map(withValueCopied) : sliced;
  if (session) countUnpacking(session, { holder, storedBytes: deflated?.length ?? 0, bytes: text.length }, preferences);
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

function packed(session: Session, item: Item): PackedSet {
  const address = { associatedId: String(item.associatedId), holder: String(item.holder) };
  return {
    address,
    unpack: () => unpackSet(item, session),
    mayHold: (id) => includesText(readItem(setSchema, item), `"id":"${id}"`),
  };
}

export async function readPackedSet(session: Session, address: SetAddress): Promise<PackedSet> {
  const item = await getItem(session, setKey(address));
  return item ? packed(session, item) : { address, unpack: () => noSet(address), mayHold: async () => false };
}

/** Splits sets into those that are fetched together. Any of them may be 400 KB, so no one user may fill a batch. */
function* inBatches(addresses: readonly SetAddress[], caller?: string): Generator<SetAddress[]> {
  let batch: SetAddress[] = [];
  const counts = new Map<string, number>();
  for (const address of addresses) {
    const { holder } = address;
    if (batch.length === BATCH.sets || (holder !== caller && counts.get(holder) === BATCH.ofOneHolder)) {
      yield batch;
      batch = [];
      counts.clear();
    }
    batch.push(address);
    counts.set(holder, (counts.get(holder) ?? 0) + 1);
  }
  yield batch;
}

/** Those of these sets that are stored, in the same order. The `caller`'s own can slow no one else, and come at once. */
export async function* readPackedSets(
  session: Session,
  addresses: readonly SetAddress[],
  caller?: string,
): AsyncGenerator<PackedSet> {
  for (const some of inBatches(addresses, caller)) {
    for (const item of await Promise.all(some.map((address) => getItem(session, setKey(address))))) {
      if (item) yield packed(session, item);
    }
  }
}

/** Reads many sets, and unpacks one at a time. */
export async function* readSets(session: Session, addresses: readonly SetAddress[]): AsyncGenerator<PreferenceSet> {
  for await (const set of readPackedSets(session, addresses)) yield set.unpack();
}

/** Every user's set on an object, or every set of defaults. */
export async function* allSets(
  session: Session,
  associatedId: string,
  kind: 'set' | 'defaults',
): AsyncGenerator<PackedSet> {
  const prefix: Key = { table: 'preferences', partition: associatedId, sort: `${kind}#` };
  for await (const page of queryPages(session, prefix, (item) => packed(session, item))) yield* page.items;
}

export async function openSet(context: Context, steps: readonly Step[], holder: string): Promise<PreferenceSet> {
  return (await openObject(context, steps, (associatedId) => readSet(context.session, { associatedId, holder }))).value;
}
