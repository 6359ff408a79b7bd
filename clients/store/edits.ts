import type { Json, JsonObject, SyncEdit } from '../client/index.ts';
import { isEqual, isObject, memberOf, overlay, setMember, type Value } from './json-values.ts';

/** One key's new value. With no value it removes the key, and with an empty path the whole preference. */
export interface Edit extends SyncEdit {
  /** It gives the key the value that the user already saw, so it yields to anyone else's change. */
  readonly restates?: boolean;
  /** The array from which an updater function made this one. */
  readonly from?: readonly Json[];
}

export const RESET: Edit = { path: [] };

/** The leaves of a merge patch. An empty object is a leaf too. */
export function editsOfPatch(patch: JsonObject, parent: readonly string[] = []): Edit[] {
  return Object.entries(patch).flatMap(([key, value]) => {
    const path = [...parent, key];
    if (isObject(value) && Object.keys(value).length > 0) return editsOfPatch(value, path);
    return value === null ? { path } : { path, value };
  });
}

/** The same rules as the service's. `target` is not changed. */
export function applyEdits(target: Value, edits: readonly SyncEdit[]): Value {
  // Each object is copied once, however many of its keys are edited.
  const copies = new Set<Value>();
  const apply = (current: Value, [key, ...rest]: readonly string[], value: Value): Value => {
    if (key === undefined) return value === undefined ? undefined : overlay(current, value);
    const object = !isObject(current) ? {} : copies.has(current) ? current : { ...current };
    copies.add(object);
    setMember(object, key, apply(memberOf(object, key), rest, value));
    return object;
  };
  return edits.reduce(
    // Removing a key creates no preference.
    (result: Value, { path, value }) =>
      result === undefined && value === undefined ? result : apply(result, path, value),
    target,
  );
}

/** What an edit at this path would replace: the value there, or an array or scalar that is in the way. */
export function occupantOf(root: Value, path: readonly string[]): SyncEdit {
  let value = root;
  for (const [depth, key] of path.entries()) {
    if (value !== undefined && !isObject(value)) return { path: path.slice(0, depth), value };
    value = memberOf(value, key);
  }
  return { path, value };
}

/** Empty objects do not count: removing a key can leave one behind, and nobody's work is in it. */
export function haveSameOccupant(a: Value, b: Value, path: readonly string[]): boolean {
  const [inA, inB] = [occupantOf(a, path), occupantOf(b, path)];
  return inA.path.length === inB.path.length && isEqual(withoutEmptyObjects(inA.value), withoutEmptyObjects(inB.value));
}

function withoutEmptyObjects(value: Value): Value {
  if (!isObject(value)) return value;
  const members = Object.entries(value).map(([key, member]) => [key, withoutEmptyObjects(member)] as const);
  const kept = members.filter(([, member]) => member !== undefined);
  return kept.length > 0 ? Object.fromEntries(kept) : undefined;
}

/** Whether the edit would change nothing. */
export function isAlreadyIn(root: Value, { path, value }: SyncEdit): boolean {
  const occupant = occupantOf(root, path);
  if (occupant.path.length < path.length) return false;
  return isObject(value) ? isObject(occupant.value) : isEqual(occupant.value, value);
}

/** Only those parts of a value that the edits would replace. */
export function partsUnder(root: Value, edits: readonly SyncEdit[]): Value {
  const occupants = edits.map(({ path }) => occupantOf(root, path));
  return applyEdits(
    undefined,
    occupants.filter(({ value }) => value !== undefined),
  );
}

/** Returns a test for whether any of the `later` edits leaves nothing of an earlier one. */
export function overwrittenBy(later: readonly Edit[]): (earlier: Edit) => boolean {
  const replacing = later.filter(({ value, restates, from }) => !isObject(value) && !restates && !from);
  const paths = new Set(replacing.map(({ path }) => JSON.stringify(path)));
  return ({ path }) => paths.has('[]') || path.some((_, depth) => paths.has(JSON.stringify(path.slice(0, depth + 1))));
}

/** Edits in order, of which it keeps only the last of each key. So a long drag makes a short request. */
export class EditList {
  readonly #last = new Map<string, SyncEdit>();

  add(edits: readonly SyncEdit[]): void {
    for (const { path, value } of edits) {
      // An object is merged in, so it does not replace an earlier edit of its key.
      const key = JSON.stringify([path, isObject(value)]);
      this.#last.delete(key);
      this.#last.set(key, { path, value });
    }
  }

  get edits(): SyncEdit[] {
    return [...this.#last.values()];
  }
}
