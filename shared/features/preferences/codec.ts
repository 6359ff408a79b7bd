import { createInflateRaw, deflateRawSync, inflateRawSync } from 'node:zlib';
import * as v from 'valibot';
import { KB } from '../../base/limits.ts';
import type { Value } from '../values/value.ts';
import { isPointer } from '../values/value.ts';
import type { Preference } from './preference.ts';

/** Below this an item takes one write unit either way, and plain text is easier on an operator. */
const PLAIN_BYTES = 600;
const PIECE_BYTES = 256 * KB;

/** The attributes that hold a list of preferences: one or the other. */
export const BODY_ENTRIES = { plain: v.optional(v.string()), deflated: v.optional(v.instance(Uint8Array)) };
export type Body = v.InferOutput<v.ObjectSchema<typeof BODY_ENTRIES, undefined>>;

export interface Encoded {
  readonly body: Body;
  readonly format: 1 | 2;
  /** Of the body as text, and as it is stored. */
  readonly bytes: number;
  readonly storedBytes: number;
}

const headsSchema = v.array(
  v.object({
    id: v.string(),
    type: v.string(),
    name: v.string(),
    description: v.string(),
    visibilityList: v.array(v.string()),
    references: v.array(
      v.object({
        label: v.string(),
        id: v.string(),
        associatedId: v.string(),
        holder: v.string(),
        awaitedUntil: v.optional(v.number()),
      }),
    ),
    createdDate: v.number(),
    lastUpdatedDate: v.number(),
    revision: v.string(),
    grants: v.optional(
      v.array(
        v.object({
          kind: v.picklist(['users', 'everyone', 'otherGroups', 'ownGroups']),
          to: v.string(),
          access: v.picklist(['read', 'edit']),
        }),
      ),
    ),
    lastUpdatedBy: v.optional(v.string()),
    inherited: v.optional(v.object({ groups: v.array(v.string()), revision: v.string() })),
  }),
);

const pointerSchema = v.tuple([v.string(), v.number(), v.number()]);

export function headsOf(preferences: readonly Preference[]): string {
  return JSON.stringify(preferences.map(({ value: _value, ...head }) => head));
}

/** A reader of format 1 alone would drop any of these with its next write. */
function needsFormat2({ value, grants, lastUpdatedBy, inherited }: Preference): boolean {
  return isPointer(value) || (grants ?? lastUpdatedBy ?? inherited) !== undefined;
}

/** JSON Lines: first a list of the preferences without their values, then each value, which is never parsed to be read. */
export function encodePreferences(preferences: readonly Preference[]): Encoded {
  const lineOf = ({ value }: Preference): string =>
    isPointer(value) ? JSON.stringify([value.id, value.size, value.parts]) : value;
  const plain = [headsOf(preferences), ...preferences.map(lineOf)].join('\n');
  const bytes = Buffer.byteLength(plain);
  const format = preferences.some(needsFormat2) ? 2 : 1;
  if (bytes <= PLAIN_BYTES) return { body: { plain }, format, bytes, storedBytes: bytes };
  const deflated = deflateRawSync(plain);
  return { body: { deflated }, format, bytes, storedBytes: deflated.length };
}

function decodeValue(line: string | undefined): Value {
  if (line === undefined) throw new TypeError('A stored preference has no value');
  if (!line.startsWith('[')) return line;
  const [id, size, parts] = v.parse(pointerSchema, JSON.parse(line));
  return { id, size, parts };
}

export function inflate({ plain = '', deflated }: Body): Buffer | string {
  return deflated ? inflateRawSync(deflated) : plain;
}

/** Whether the unpacked text includes `sought`. It unpacks a piece at a time, which is faster than making room for all. */
export async function includesText({ plain = '', deflated }: Body, sought: string): Promise<boolean> {
  if (!deflated) return plain.includes(sought);
  let searched = Buffer.alloc(0);
  for await (const piece of createInflateRaw({ chunkSize: PIECE_BYTES }).end(deflated)) {
    searched = Buffer.concat([searched.subarray(-Buffer.byteLength(sought)), piece]);
    if (searched.includes(sought)) return true;
  }
  return false;
}

export function decodePreferences(body: Body): Preference[] {
  const [heads = '', ...lines] = inflate(body).toString().split('\n');
  return v
    .parse(headsSchema, JSON.parse(heads))
    .map((head, index) => Object.assign(head, { value: decodeValue(lines[index]) }));
}
