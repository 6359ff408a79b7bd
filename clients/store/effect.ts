import type { Json, SyncEdit } from '../client/index.ts';
import { type Edit, isAlreadyIn, occupantOf, partsUnder } from './edits.ts';
import { isArray, isEqual, overlay, type Value } from './json-values.ts';

/** What a change did, with as much of what the user saw as a later merge needs. */
export interface Effect {
  readonly edits: readonly Edit[];
  /** The user's own saved value, at the edits' paths. */
  readonly seen?: Json;
  /** What showed where that had no key: the defaults over `initial`. */
  readonly fallback?: Json;
  /** The user saw `initial` in place of the saved value. */
  readonly overPlaceholder?: boolean;
  /** For a change to a setting. Its `seen` and `fallback` are as `recordSettingEffect` describes. */
  readonly setting?: SettingFacts;
}

/** What any page needs in order to save a change to a setting, even one that does not use that setting. */
export interface SettingFacts {
  readonly version: number;
  readonly initial?: Json;
  /** The whole new value, for where the edits can't be applied to what is stored. */
  readonly whole?: Json;
}

/** What a page has of one preference when a change is made. */
export interface View {
  /** The user's own value as the service last gave it. */
  readonly saved?: Value;
  /** That, with the unsaved changes so far. */
  readonly own?: Value;
  readonly inherited?: Value;
  /** For a setting: `inherited` is a locked default. */
  readonly locked?: boolean;
  readonly isPlaceholder?: boolean;
}

/** `exact` is for a script, which was shown nothing, so that each of its edits counts. */
export type Intent = 'exact' | 'shown' | 'updater';

export function valueShown(initial: Json, { inherited, own }: View): Value {
  return overlay(overlay(initial, inherited), own);
}

export function recordEffect(given: readonly Edit[], initial: Json, view: View, intent: Intent): Effect {
  const { saved, own, inherited, isPlaceholder } = view;
  const shown = valueShown(initial, view);
  const edits = given.flatMap((edit): Edit | Edit[] => {
    if (intent === 'exact' || edit.value === undefined) return edit;
    if (isAlreadyIn(shown, edit)) {
      const isNoChange = isPlaceholder || (isAlreadyIn(saved, edit) && isAlreadyIn(own, edit));
      return isNoChange ? [] : { ...edit, restates: true };
    }
    return intent === 'updater' ? withArrayBefore(edit, shown) : edit;
  });
  return {
    edits,
    seen: partsUnder(saved, edits),
    fallback: partsUnder(overlay(initial, inherited), edits),
    overPlaceholder: intent !== 'exact' && isPlaceholder,
  };
}

/** For an updater function's edit, so that what it did to an array can be done to another. */
export function withArrayBefore(edit: Edit, shown: Value): Edit {
  const before = occupantOf(shown, edit.path).value ?? [];
  return isArray(before) && isArray(edit.value) ? { ...edit, from: before } : edit;
}

/** What an updater function's edit of an array comes to for the array in `root`, if that can be told. */
export function replayIn(root: Value, { path, value, from }: Edit): SyncEdit | undefined {
  const target = occupantOf(root, path);
  const array = target.value ?? [];
  if (!from || !isArray(value) || !isArray(array) || target.path.length < path.length) return undefined;
  const replayed = isEqual(array, from) ? value : replayOnArray(from, value, array);
  return replayed && { path, value: replayed };
}

const isListable = (item: Json): boolean => ['string', 'number', 'bigint'].includes(typeof item);

/**
 * Adds to and removes from `target` the strings and numbers that were added and removed between `from` and `to`. Doing
 * so twice is harmless. Undefined if that is not what changed.
 */
export function replayOnArray(from: readonly Json[], to: readonly Json[], target: readonly Json[]): Json[] | undefined {
  const others = (items: readonly Json[]): Json[] => items.filter((item) => !isListable(item));
  const onlyIn = (items: readonly Json[], other: ReadonlySet<Json>): Json[] =>
    items.filter((item) => isListable(item) && !other.has(item));
  const added = new Set(onlyIn(to, new Set(from)));
  const removed = new Set(onlyIn(from, new Set(to)));
  if (added.size + removed.size === 0 || !isEqual(others(from), others(to))) return undefined;

  // What was put before all the old items, as in a list of recent ones, goes to the front again.
  const firstOld = to.findIndex((item) => !added.has(item));
  const front = new Set(to.slice(0, Math.max(firstOld, 0)));
  const missing = onlyIn([...added], new Set(target));
  return [
    ...missing.filter((item) => front.has(item)),
    ...target.filter((item) => !removed.has(item)),
    ...missing.filter((item) => !front.has(item)),
  ];
}
