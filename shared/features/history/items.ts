import * as v from 'valibot';
import { digest } from '../../base/text.ts';
import type { Session } from '../../platform/store/database.ts';
import { getItem } from '../../platform/store/get.ts';
import { type Item, type Key, keyOfItem, keyPart, type NewItem, readItem } from '../../platform/store/item.ts';
import { collect, queryPage, queryPages } from '../../platform/store/query.ts';
import { BODY_ENTRIES, decodePreferences, encodePreferences } from '../preferences/codec.ts';
import { jsonBytesOf } from '../preferences/fit.ts';
import type { Named } from '../preferences/preference.ts';
import { foldType, type Preference, type Scope, type SetAddress } from '../preferences/preference.ts';
import { pointedIds } from '../values/value.ts';

/** What a write did to a version. */
export interface Replacement {
  /** The set's `writtenAt` for the write that replaced or deleted it. */
  readonly replacedAt: number;
  readonly deleted: boolean;
  /** The owner wrote it, and an editor replaced it. */
  readonly ownersLast?: boolean;
}

/** An earlier version of a preference, without the preference itself. */
export interface VersionEntry extends Replacement {
  readonly key: Key;
  readonly address: SetAddress;
  /** The same for all versions of one type and name. */
  readonly series: string;
  readonly revision: string;
  /** Its bytes of JSON, as the quota counts them. Earlier releases stored none: see `upgradeVersions`. */
  readonly size?: number;
  /** Where its value has items of its own. */
  readonly valueId?: string;
  /** Only from `identifyVersions`. */
  readonly of?: Named & { readonly id: string };
}

const entrySchema = v.object({
  holder: v.string(),
  revision: v.string(),
  replacedAt: v.number(),
  deleted: v.boolean(),
  ownersLast: v.optional(v.boolean()),
  size: v.optional(v.number()),
  valueId: v.optional(v.string()),
});
export const VERSION_ATTRIBUTES = Object.keys(entrySchema.entries);

function historyOf({ associatedId, holder }: SetAddress, { type, name }: Scope): Key {
  const parts = [type && foldType(type), name].flatMap((part) => (part ? `${digest(part)}#` : []));
  return { table: 'preferences', partition: associatedId, sort: `history#${keyPart(holder)}#${parts.join('')}` };
}

/** Its key follows from the write, so a record that is delivered twice stores one version. */
export function versionItem(address: SetAddress, version: Preference, replacement: Replacement): NewItem {
  const { holder } = address;
  const { replacedAt, deleted, ownersLast } = replacement;
  const series = historyOf(address, version);
  const kept = withoutOthers(version, holder);
  const { body, format } = encodePreferences([kept]);
  const [valueId] = pointedIds([version]);
  const size = jsonBytesOf([kept]);
  return {
    key: { ...series, sort: series.sort + String(replacedAt).padStart(15, '0') },
    format,
    attributes: { holder, revision: version.revision, replacedAt, deleted, ownersLast, size, valueId, ...body },
  };
}

/**
 * A version names no user but its owner, because nothing leads an erasure to it. A restore needs none of this: it
 * keeps today's grants, and finds others' targets by their ids.
 */
function withoutOthers(version: Preference, owner: string): Preference {
  const { grants: _grants, lastUpdatedBy: _editor, inherited: _inherited, ...kept } = version;
  // Empty rather than absent, since earlier releases require the member.
  const references = kept.references.map((one) => (one.holder === owner ? one : { ...one, holder: '' }));
  return { ...kept, references };
}

export function decodeVersionEntry(item: Item): VersionEntry {
  const key = keyOfItem('preferences', item);
  const { holder, ...entry } = readItem(entrySchema, item);
  return { key, address: { associatedId: key.partition, holder }, series: key.sort.replace(/\d+$/, ''), ...entry };
}

export function listVersions(session: Session, address: SetAddress, scope: Scope): Promise<VersionEntry[]> {
  const options = { attributes: VERSION_ATTRIBUTES };
  return collect(queryPages(session, historyOf(address, scope), decodeVersionEntry, options));
}

/** Like `listVersions`, and also says of which preference each is. That takes no more read units, but unpacks them. */
export function identifyVersions(session: Session, address: SetAddress, scope: Scope): Promise<VersionEntry[]> {
  return collect(queryPages(session, historyOf(address, scope), identified));
}

export async function identifyVersion(session: Session, entry: VersionEntry): Promise<VersionEntry> {
  const item = await getItem(session, entry.key);
  return item ? identified(item) : entry;
}

function identified(item: Item): VersionEntry {
  const version = versionIn(item);
  return { ...decodeVersionEntry(item), of: version && { id: version.id, type: version.type, name: version.name } };
}

function versionIn(item: Item): Preference | undefined {
  return decodePreferences(readItem(v.object(BODY_ENTRIES), item))[0];
}

export async function hasVersions(session: Session, address: SetAddress): Promise<boolean> {
  const { items, next } = await queryPage(session, historyOf(address, {}), { pageSize: 1, attributes: [] });
  return items.length > 0 || next !== undefined;
}

/** Undefined if it has been removed since it was listed. */
export async function readVersion(session: Session, entry: VersionEntry): Promise<Preference | undefined> {
  const item = await getItem(session, entry.key);
  return item && versionIn(item);
}
