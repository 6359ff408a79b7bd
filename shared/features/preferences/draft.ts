import { asFields, asList, asObject, asString, optional } from '../../base/fields.ts';
import { depthOf, type Json, type JsonObject, mergePatch, parseStoredObject } from '../../base/json.ts';
import { LIMITS } from '../../base/limits.ts';
import { normalName } from '../../base/names.ts';
import { type GivenName, type Naming, readGroups } from '../../base/principals.ts';
import { invalidField, Problem, pointerTo, quote } from '../../base/problem.ts';
import { isLongerThan, isUuid } from '../../base/text.ts';
import type { HeldPreference } from './preference.ts';
import { foldType } from './preference.ts';
import { frameOf, withValue } from './render.ts';

export interface WantedReference {
  readonly label: string;
  readonly id: string;
  readonly associatedId: string;
}

/** One preference as a request states it: well-formed, but not yet judged against the set or the caller. */
export interface Draft {
  /** Where it stands in the request's body. */
  readonly pointer: string;
  readonly id?: string;
  readonly type: string;
  /** A POST may leave it out where it gives an id. */
  readonly name?: string;
  readonly description: string;
  readonly visibilityList: readonly GivenName[];
  readonly value: JsonObject;
  readonly references: readonly WantedReference[];
}

/** What the URL and the token say of the preferences in a body. */
export interface DraftContext {
  readonly naming: Naming;
  readonly associatedId: string;
  readonly type?: string;
  readonly name?: string;
}

const FIELDS = ['value', 'description', 'visibilityList', 'references', 'name', 'type', 'id'];
export const IGNORED_FIELDS: readonly string[] = [
  'associatedId',
  'owner',
  'createdDate',
  'lastUpdatedDate',
  'updatedDate',
  'revision',
  'referenced',
  'unexpanded',
  'droppedReferences',
  'size',
  'grants',
  'lastUpdatedBy',
  'canEdit',
  'object',
];
const RULES = { ignored: IGNORED_FIELDS, freeForm: 'value' };

export function readDraft(json: Json, pointer: string, context: DraftContext): Draft {
  const fields = asFields(json, pointer, FIELDS, RULES);
  const type = agreed(fields, 'type', pointer, context.type, foldType);
  if (type === undefined) throw invalidField(`${pointer}/type`, 'Give the preference a "type".');
  const groups = (list: Json, at: string): GivenName[] => readGroups(list, at, context.naming, LIMITS.groupsPerList);
  const links = (map: Json, at: string): WantedReference[] => readReferences(map, at, context.associatedId);
  return {
    pointer,
    id: optional(fields, 'id', pointer, asString)?.toLowerCase(),
    type,
    name: agreed(fields, 'name', pointer, context.name, (name) => name),
    description: optional(fields, 'description', pointer, readDescription) ?? '',
    visibilityList: optional(fields, 'visibilityList', pointer, groups) ?? [],
    value: readValue(fields.get('value'), `${pointer}/value`),
    references: optional(fields, 'references', pointer, links) ?? [],
  };
}

export function readDraftList(json: Json, pointer: string, context: DraftContext): Draft[] {
  return asList(json, pointer).map((entry, index) => readDraft(entry, pointerTo(pointer, index), context));
}

export function readDraftMap(json: Json, context: DraftContext): Draft[] {
  return [...asObject(json, '')].flatMap(([key, list]) => {
    const pointer = pointerTo('', key);
    return readDraftList(list, pointer, { ...context, type: normalName(key, 'type', pointer) });
  });
}

/** A stored preference whose value is `text`, or else an empty one, after a JSON Merge Patch. */
export function patchedDraft(
  current: HeldPreference | undefined,
  text: string,
  patch: Json,
  context: DraftContext,
): Draft {
  // Checked before merging, which would swallow a misspelt field set to null.
  const changes = asFields(patch, '', FIELDS, RULES);
  const stored = parseStoredObject(withValue(current ? frameOf(current) : { head: '{', tail: '' }, text));
  const draft = readDraft(mergePatch(stored, changes), '', context);
  if (current && draft.id !== undefined && draft.id !== current.preference.id) {
    throw invalidField('/id', "A preference's id never changes.");
  }
  return draft;
}

function agreed(
  fields: JsonObject,
  key: 'type' | 'name',
  parent: string,
  addressed: string | undefined,
  fold: (text: string) => string,
): string | undefined {
  const stated = optional(fields, key, parent, (json, pointer) => normalName(asString(json, pointer), key, pointer));
  if (stated === undefined || addressed === undefined || fold(stated) === fold(addressed)) return addressed ?? stated;
  const detail = `The ${key} ${quote(stated)} contradicts ${quote(addressed)}, under which it was sent.`;
  throw invalidField(`${parent}/${key}`, detail);
}

function readDescription(json: Json, pointer: string): string {
  const description = asString(json, pointer);
  if (!isLongerThan(description, LIMITS.descriptionLength)) return description;
  throw invalidField(pointer, `A description has at most ${LIMITS.descriptionLength} characters.`);
}

export function readValue(json: Json | undefined, pointer: string): JsonObject {
  const value = asObject(json, pointer);
  if (depthOf(value) <= LIMITS.valueDepth) return value;
  throw invalidField(pointer, `A value may be nested at most ${LIMITS.valueDepth} deep.`);
}

/** The entries of a `references` map, each with its pointer. */
export function readLabelled(json: Json, pointer: string): { label: string; target: Json; pointer: string }[] {
  const references = asObject(json, pointer);
  if (references.size > LIMITS.referencesPerPreference) {
    throw invalidField(pointer, `A preference has at most ${LIMITS.referencesPerPreference} references.`);
  }
  return Array.from(references, ([label, target]) => {
    if (isLongerThan(label, LIMITS.nameLength)) {
      throw invalidField(pointer, `The label ${quote(label)} has more than ${LIMITS.nameLength} characters.`);
    }
    return { label, target, pointer: pointerTo(pointer, label) };
  });
}

function readReferences(json: Json, parent: string, sameObject: string): WantedReference[] {
  return readLabelled(json, parent).map(({ label, target, pointer }) => {
    const fields = asFields(target, pointer, ['id', 'associatedId']);
    const associatedId = optional(fields, 'associatedId', pointer, readUuid) ?? sameObject;
    return { label, id: readUuid(fields.get('id'), `${pointer}/id`), associatedId };
  });
}

function readUuid(json: Json | undefined, pointer: string): string {
  const text = asString(json, pointer);
  if (!isUuid(text)) throw new Problem('invalid-field', `${quote(text)} is not an id, which is a UUID.`, { pointer });
  return text.toLowerCase();
}
