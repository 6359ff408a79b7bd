import type { Json, JsonObject } from '../../base/json.ts';
import { overlay } from '../defaults/merge.ts';

/** A change at one place in a value. Without a `value` it removes what is there. */
export interface Edit {
  readonly path: readonly string[];
  readonly value?: Json;
  /** An object takes the place of what is there, and is not merged in. */
  readonly replace?: boolean;
}

export function deletesPreference({ path, value }: Edit): boolean {
  return path.length === 0 && value === undefined;
}

/** The value after the edits, or undefined for no preference. It may change `stored`, and never changes the edits. */
export function applyEdits(stored: JsonObject | undefined, edits: readonly Edit[]): JsonObject | undefined {
  let result = stored;
  for (const edit of edits) {
    if (deletesPreference(edit)) result = undefined;
    // Removing a key creates no preference.
    else if (result || edit.value !== undefined) result = applyEdit(result ?? new Map(), edit);
  }
  return result;
}

function applyEdit(root: JsonObject, { path, value, replace }: Edit): JsonObject {
  const key = path.at(-1);
  if (replace && value instanceof Map) objectAt(root, path).clear();
  if (value instanceof Map) overlay(objectAt(root, path), copyOf(value));
  else if (key !== undefined && value !== undefined) objectAt(root, path.slice(0, -1)).set(key, value);
  else if (key !== undefined) objectAt(root, path.slice(0, -1)).delete(key);
  return root;
}

/** As in a merge patch, whatever is on the way and is not an object is replaced by one. */
function objectAt(root: JsonObject, path: readonly string[]): JsonObject {
  return path.reduce((parent, key) => {
    const member = parent.get(key);
    const child: JsonObject = member instanceof Map ? member : new Map();
    parent.set(key, child);
    return child;
  }, root);
}

function copyOf(object: JsonObject): JsonObject {
  return new Map(Array.from(object, ([key, member]) => [key, member instanceof Map ? copyOf(member) : member]));
}
