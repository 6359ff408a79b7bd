import type { Json, JsonObject, SyncEdit } from '../client/index.ts';
import { isArray, isEqual, isObject, memberOf, overlay, setMember, type Value } from './json-values.ts';

/** One key's new value. With no value it removes the key, and with an empty path the whole preference. */
export interface Edit extends SyncEdit {
  /** It gives the key the value that the user already saw, so it yields to anyone else's change. */
  readonly restates?: boolean;
  /** The array from which an updater function made this one. */
  readonly from?: readonly Json[];
}

export const RESET: Edit = { path: [] };

export const isReset = ({ path, value }: SyncEdit): boolean => path.length === 0 && value === undefined;

const mergesIn = ({ value, replace }: SyncEdit): boolean => isObject(value) && !replace;

/** The leaves of a merge patch. An empty object is a leaf too. */
export function editsOfPatch(patch: JsonObject, parent: readonly string[] = []): Edit[] {
  return Object.entries(patch).flatMap(([key, value]) => {
    const path = [...parent, key];
    if (isObject(value) && Object.keys(value).length > 0) return editsOfPatch(value, path);
    return value === null ? { path } : { path, value };
  });
}

/** The edits that turn one value into another, key by key at any depth. An array is a single value. */
export function editsBetween(before: Value, after: Value, path: readonly string[]): Edit[] {
  if (isEqual(before, after)) return [];
  if (!isObject(after)) return [{ path, value: after }];
  const keys = new Set([...Object.keys(isObject(before) ? before : {}), ...Object.keys(after)]);
  if (keys.size === 0) return [{ path, value: after }];
  return [...keys].flatMap((key) => editsBetween(memberOf(before, key), memberOf(after, key), [...path, key]));
}

/** The same rules as the service's. `target` is not changed. */
export function applyEdits(target: Value, edits: readonly SyncEdit[]): Value {
  // Each object is copied once, however many of its keys are edited.
  const copies = new Set<Value>();
  const apply = (current: Value, [key, ...rest]: readonly string[], edit: SyncEdit): Value => {
    if (key === undefined) return mergesIn(edit) ? overlay(current, edit.value) : edit.value;
    const object = !isObject(current) ? {} : copies.has(current) ? current : { ...current };
    copies.add(object);
    setMember(object, key, apply(memberOf(object, key), rest, edit));
    return object;
  };
  return edits.reduce(
    // Removing a key creates no preference.
    (result: Value, edit) =>
      result === undefined && edit.value === undefined ? result : apply(result, edit.path, edit),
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
export function isAlreadyIn(root: Value, edit: SyncEdit): boolean {
  const occupant = occupantOf(root, edit.path);
  if (occupant.path.length < edit.path.length) return false;
  return mergesIn(edit) ? isObject(occupant.value) : isEqual(occupant.value, edit.value);
}

/** Whether an edit replaces an array or an object's keys. A removal does not count. */
export function discardsSavedWork(root: Value, edit: SyncEdit): boolean {
  if (edit.value === undefined || isAlreadyIn(root, edit)) return false;
  const { value } = occupantOf(root, edit.path);
  return isArray(value) || (isObject(value) && Object.keys(value).length > 0);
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
  const replacing = later.filter((edit) => !mergesIn(edit) && !edit.restates && !edit.from);
  const paths = new Set(replacing.map(({ path }) => JSON.stringify(path)));
  return ({ path }) => paths.has('[]') || path.some((_, depth) => paths.has(JSON.stringify(path.slice(0, depth + 1))));
}

/** Edits in order, of which it keeps only the last of each key. So a long drag makes a short request. */
export class EditList {
  readonly #last = new Map<string, SyncEdit>();

  add(edits: readonly SyncEdit[]): void {
    for (const { path, value, replace } of edits) {
      // An object that is merged in needs the earlier edits of its key, and a new preference the reset before it.
      const key = JSON.stringify([path, isObject(value), replace]);
      this.#last.delete(key);
      this.#last.set(key, { path, value, ...(replace && { replace }) });
    }
  }

  get edits(): SyncEdit[] {
    return [...this.#last.values()];
  }
}
