import { randomUUID } from 'node:crypto';
import { asBoolean, asFields, asString, optional } from '../../base/fields.ts';
import { type Json, parseStoredObject } from '../../base/json.ts';
import { normalName } from '../../base/names.ts';
import type { Draft } from '../preferences/draft.ts';
import { alreadyExists, type Plan, type PlannedWrite, planOf } from '../preferences/plan.ts';
import { nameKey, type Preference } from '../preferences/preference.ts';

export interface RestoreInput {
  readonly revision: string;
  /** Restores it under this name, and replaces no other preference. */
  readonly name?: string;
  /** Whether the version's `visibilityList` comes back. By default it does only with a deleted preference. */
  readonly sharing?: boolean;
}

export function readRestoreInput(json: Json): RestoreInput {
  const fields = asFields(json, '', ['revision', 'name', 'sharing']);
  return {
    revision: asString(fields.get('revision'), '/revision'),
    name: optional(fields, 'name', '', (name, pointer) => normalName(asString(name, pointer), 'name', pointer)),
    sharing: optional(fields, 'sharing', '', asBoolean),
  };
}

/** `text` is the version's value. */
export function planRestore(
  existing: readonly Preference[],
  version: Preference,
  text: string,
  input: RestoreInput,
): Plan {
  const { id, type, description, createdDate } = version;
  const original = existing.find((preference) => preference.id === id);
  const name = input.name ?? (original ?? version).name;
  const previous = existing.find((preference) => nameKey(preference) === nameKey({ type, name }));
  const references = version.references.map(({ label, id, associatedId }) => ({ label, id, associatedId }));
  /** `groups` apply unless the request asks for the version's. */
  const draftWith = (groups: readonly string[]): Draft => {
    const visibilityList = (input.sharing ? version.visibilityList : groups).map((meant) => ({ meant }));
    return { pointer: '', type, name, description, visibilityList, value: parseStoredObject(text), references };
  };
  const planned = (): PlannedWrite => {
    if (previous && previous === original) return { draft: draftWith(previous.visibilityList), id, name, previous };
    if (previous) {
      // Another preference has the name. Neither its content nor the version's was meant for the other's audience.
      const common = previous.visibilityList.filter((group) => version.visibilityList.includes(group));
      const write = { draft: draftWith(common), id: previous.id, name, previous, grants: [] };
      if (input.name !== undefined) throw alreadyExists(write, 'choose another name');
      return write;
    }
    // The id is in use, so this is a copy.
    if (original) return { draft: draftWith([]), id: randomUUID(), name };
    return { draft: draftWith(input.sharing === false ? [] : version.visibilityList), id, name, createdDate };
  };
  return planOf(existing, [planned()]);
}
