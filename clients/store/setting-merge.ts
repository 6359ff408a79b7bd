import type { SyncEdit } from '../client/index.ts';
import {
  applyEdits,
  discardsSavedWork,
  type Edit,
  type EditList,
  haveSameOccupant,
  isAlreadyIn,
  isReset,
  occupantOf,
  RESET,
} from './edits.ts';
import { type Effect, replayIn, type SettingFacts } from './effect.ts';
import { isEqual, isObject, memberOf, type Value } from './json-values.ts';
import { type ChangeToMerge, decideEach, type Resolution, type Stored, type Verdict } from './resolution.ts';
import { migrated, storedForm, VALUE_PATH, versionOf } from './setting-value.ts';
import { attempt } from './storage.ts';

type SettingChange = ChangeToMerge & { readonly setting: SettingFacts };

/** Decides a change to a setting. `rerun` is its effect on what is stored, where that is known. */
export function resolveSettingChange(
  stored: Stored,
  change: SettingChange,
  rerun: Effect | undefined,
  earlier: EditList,
): Resolution {
  if (change.edits.some(isReset)) return decideEach(change.edits, () => judgeReset(stored, change, earlier));
  const current = stored.own ?? stored.inherited;
  if (stored.locked) return decideEach(change.edits, () => 'locked');
  if (versionOf(current) > change.setting.version) return decideEach(change.edits, () => 'newer-version');
  const base = baseFor(change, current);
  if (base === undefined) return resolveAsWhole(stored, change);

  const resolution = rerun
    ? { edits: rerun.edits, kept: change.edits, lost: [] }
    : decideEach(change.edits, judge(base, stored, change, applyEdits(change.seen, earlier.edits)));
  const { edits } = resolution;
  if (edits.length === 0 || isEqual(base, stored.own)) return resolution;
  // Layers do not merge, so the first value of the user's own is stored whole. So is one that has been migrated.
  const copied = stored.own === undefined ? base : undefined;
  return { ...resolution, edits: [replaceAll(applyEdits(base, edits))], copied };
}

function judgeReset({ own, changedAt }: Stored, change: SettingChange, earlier: EditList): Verdict {
  if (versionOf(own) > change.setting.version) return 'newer-version';
  const expected = [undefined, change.fallback, applyEdits(change.seen, earlier.edits)];
  return expected.some((value) => haveSameOccupant(own, value, [])) || change.madeAt >= changedAt ? RESET : 'outdated';
}

const replaceAll = (value: Value): SyncEdit => ({ path: [], value, replace: true });

/** What the change's edits apply to, in the stored form. Undefined if this page can't bring it to their version. */
function baseFor({ setting: { version, initial }, reader }: SettingChange, current: Value): Value {
  if (current === undefined) return storedForm(initial, version);
  const canRead = reader?.version === version || versionOf(current) === version;
  return canRead ? attempt(() => storedForm(migrated(current, { ...reader, version }), version)) : undefined;
}

/** Values of two versions can't be merged key by key, so the whole new value wins or loses. */
function resolveAsWhole({ own, inherited, changedAt }: Stored, change: SettingChange): Resolution {
  const { edits, overPlaceholder, madeAt, setting } = change;
  const current = own ?? inherited;
  const whole = wholeOf(change);
  const isWork =
    memberOf(current, 'value') === undefined || discardsSavedWork(current, { path: VALUE_PATH, value: null });
  if (overPlaceholder && isWork) return decideEach(edits, () => 'placeholder');
  if (whole === undefined || madeAt < changedAt || edits.length === 0) return decideEach(edits, () => 'outdated');
  return { edits: [replaceAll(storedForm(whole, setting.version))], kept: edits, lost: [] };
}

function wholeOf({ setting, edits }: SettingChange): Value {
  return setting.whole ?? edits.find(({ path }) => path.length === VALUE_PATH.length)?.value;
}

/** Returns a function that decides each of the change's edits. */
function judge(base: Value, stored: Stored, change: SettingChange, seen: Value): (edit: Edit) => Verdict {
  const { fallback: shown, overPlaceholder, madeAt } = change;
  const whole = wholeOf(change);
  const isAsShown = ({ path }: Edit): boolean => haveSameOccupant(base, shown, path);
  // After this browser's own reset, `seen` is empty and the base is the inherited value.
  const isStillReset = stored.own === undefined && seen === undefined && !overPlaceholder;
  const isAsSaved = ({ path }: Edit): boolean => isStillReset || haveSameOccupant(base, seen, path);
  const isAnythingStored = (stored.own ?? stored.inherited) !== undefined;

  /** Where there is no object for the edit's key to go in, a part of the user's object would make no sense. */
  const winning = (edit: Edit): SyncEdit => {
    const path = isObject(memberOf(base, 'value')) ? occupantOf(base, edit.path).path : VALUE_PATH;
    const { value } = occupantOf({ value: whole }, path);
    return path.length < edit.path.length && isObject(value) ? { path, value, replace: true } : edit;
  };

  return (edit) => {
    const isRemoval = edit.value === undefined;
    // An array that was not stored then, and is not now, came from the schema or from `initial`.
    const isUnstored = occupantOf(base, edit.path).value === undefined && isAsSaved(edit);
    const replayed = isUnstored ? undefined : replayIn(base, edit);
    if (replayed) return replayed;
    if (isAsSaved(edit)) return edit;
    if (isAlreadyIn(base, edit)) return isRemoval ? 'yields' : edit;
    if (overPlaceholder && isRemoval && isAnythingStored) return 'placeholder';
    if (isAsShown(edit)) return edit;
    if (overPlaceholder && discardsSavedWork(base, edit)) return 'placeholder';
    if (edit.restates) return 'yields';
    return madeAt >= stored.changedAt ? winning(edit) : 'outdated';
  };
}
