import { groupBy } from '../../base/collections.ts';
import { joinMembers } from '../../base/json.ts';
import type { Value } from '../values/value.ts';
import { sizeOf } from '../values/value.ts';
import { foldType, type HeldPreference, isDefaults } from './preference.ts';

/** The JSON of a preference but for its value, which is put between the two once it is known to be needed. */
export interface Frame {
  readonly head: string;
  /** Without the closing brace, so that members can be added. */
  readonly tail: string;
}

/** `extra` is further members, as JSON text that starts with a comma. */
export function frameOf({ address, preference }: HeldPreference, extra = ''): Frame {
  const text = JSON.stringify;
  const { id, type, name, description, visibilityList, createdDate, lastUpdatedDate, revision } = preference;
  const personal = isDefaults(address.holder)
    ? ''
    : `"owner":${text(address.holder)},"visibilityList":${text(visibilityList)},`;
  const references = joinMembers(
    preference.references.map((link) => [link.label, `{"id":"${link.id}","associatedId":"${link.associatedId}"}`]),
  );
  return {
    head: `{"id":"${id}","associatedId":"${address.associatedId}","type":${text(type)},"name":${text(name)},"description":${text(description)},${personal}`,
    tail: `,"references":${references},"createdDate":${createdDate},"lastUpdatedDate":${lastUpdatedDate},"revision":"${revision}"${extra}`,
  };
}

export function withValue({ head, tail }: Frame, text: string): string {
  return `${head}"value":${text}${tail}}`;
}

export function asSummary({ head, tail }: Frame, value: Value): string {
  return `${head}"size":${sizeOf(value)}${tail}}`;
}

/** The bytes of `withValue`. */
export function bytesWithValue({ head, tail }: Frame, value: Value): number {
  return Buffer.byteLength(head) + Buffer.byteLength(tail) + sizeOf(value) + '"value":}'.length;
}

export interface Rendered {
  readonly type: string;
  readonly json: string;
}

export type Shape = 'map' | 'list' | 'one';

/** How the caller spells their types, by `foldType`. */
export type Spellings = ReadonlyMap<string, string>;

/** A map's key is the caller's spelling of the type, or else that of its first entry. */
export function renderShape(shape: Shape, entries: readonly Rendered[], spellings?: Spellings): string {
  if (shape === 'map') {
    const byType = groupBy(entries, (entry) => foldType(entry.type));
    return joinMembers(
      Array.from(byType, ([type, list]) => [spellings?.get(type) ?? list[0].type, renderShape('list', list)]),
    );
  }
  const joined = entries.map((entry) => entry.json).join(',');
  return shape === 'list' ? `[${joined}]` : joined;
}
