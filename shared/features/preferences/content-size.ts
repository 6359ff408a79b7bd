import type { Value } from '../values/value.ts';
import type { Preference } from './preference.ts';

/**
 * The bytes of what users have written. It leaves out what the service adds, such as revisions and the last editor's
 * name, because a write that only shortens or unshares can make those longer.
 */
function contentBytes(preferences: readonly Preference[], valueBytes: (value: Value) => number): number {
  return preferences.reduce((sum, { id, type, name, description, visibilityList, grants = [], references, value }) => {
    const lists = [visibilityList, grants.map(({ to }) => to), references.map((link) => [link.label, link.id])];
    return sum + Buffer.byteLength(JSON.stringify([id, type, name, description, lists])) + valueBytes(value);
  }, 0);
}

/** Whether a write adds to a set's content. `valueBytes` says what a value counts for. */
export function addsContent(
  before: readonly Preference[],
  wanted: readonly Preference[],
  valueBytes: (value: Value) => number,
): boolean {
  return contentBytes(onlyIn(wanted, before), valueBytes) > contentBytes(onlyIn(before, wanted), valueBytes);
}

/** What a write leaves unchanged is the same object before and after. */
export function onlyIn(preferences: readonly Preference[], others: readonly Preference[]): Preference[] {
  const excluded = new Set(others);
  return preferences.filter((preference) => !excluded.has(preference));
}
