import type { SyncEdit } from '../client/index.ts';
import {
  applyEdits,
  discardsSavedWork,
  type Edit,
  EditList,
  editsBetween,
  haveSameOccupant,
  isAlreadyIn,
  overwrittenBy,
} from './edits.ts';
import { type Effect, replayIn } from './effect.ts';
import { overlay, type Value } from './json-values.ts';
import { type ChangeToMerge, decideEach, type Resolution, type Stored, type Verdict } from './resolution.ts';
import { resolveSettingChange } from './setting-merge.ts';

export interface Outcome extends Pick<Resolution, 'lost' | 'copied'> {
  /** The updater function's new effect, if it ran. */
  readonly rerun?: Effect;
}

export interface Merged {
  /** The value to store. */
  readonly own: Value;
  /** The edits that turn the stored value into it. */
  readonly edits: readonly SyncEdit[];
  /** One for each change. */
  readonly outcomes: readonly Outcome[];
}

/** Merges one browser's changes, oldest first, into what is stored. It has no side effects. */
export function merge(stored: Stored, changes: readonly ChangeToMerge[]): Merged {
  let { own } = stored;
  const applied = new EditList();
  // Each change counts as having seen the earlier ones, so that they never conflict with each other.
  const earlier = new EditList();

  const outcomes = changes.map((change): Outcome => {
    const rerun = change.rerun?.({ saved: stored.own, own, inherited: stored.inherited, locked: stored.locked });
    const { edits, kept, lost, copied } = resolve({ ...stored, own }, change, rerun, earlier);
    own = applyEdits(own, edits);
    applied.add(edits);
    earlier.add([...editsBetween(undefined, copied, []), ...kept]);
    return { rerun, lost, copied };
  });

  return { own, edits: applied.edits, outcomes: withoutOverwrittenLosses(changes, outcomes) };
}

function resolve(stored: Stored, change: ChangeToMerge, rerun: Effect | undefined, earlier: EditList): Resolution {
  const { setting, edits } = change;
  if (setting) return resolveSettingChange(stored, { ...change, setting }, rerun, earlier);
  if (rerun) return { edits: rerun.edits, kept: edits, lost: [] };
  const isUntouched = ({ path, from }: Edit): boolean => !from && haveSameOccupant(stored.own, change.seen, path);
  if (!change.overPlaceholder && edits.every(isUntouched)) return { edits, kept: edits, lost: [] };
  return decideEach(edits, judge(stored, change, applyEdits(change.seen, earlier.edits)));
}

/** Returns a function that decides each edit of a change to a preference. */
function judge(stored: Stored, change: ChangeToMerge, seen: Value): (edit: Edit) => Verdict {
  const effective = overlay(stored.inherited, stored.own);
  const shownThen = overlay(change.fallback, seen);
  const shownNow = overlay(change.fallback, effective);

  return (edit) => {
    const { path } = edit;
    const replayed = replayIn(shownNow, edit);
    if (replayed) return replayed;
    if (isAlreadyIn(stored.own, edit)) return edit;
    if (change.overPlaceholder && discardsSavedWork(effective, edit) && !haveSameOccupant(effective, shownThen, path)) {
      return 'placeholder';
    }
    if (haveSameOccupant(stored.own, seen, path) || haveSameOccupant(stored.own, shownThen, path)) return edit;
    if (edit.restates) return 'yields';
    return change.madeAt >= stored.changedAt ? edit : 'outdated';
  };
}

/** Nothing is lost where the user went on to change the same key again. */
function withoutOverwrittenLosses(changes: readonly ChangeToMerge[], outcomes: readonly Outcome[]): Outcome[] {
  return outcomes.map((outcome, index) => {
    if (outcome.lost.length === 0) return outcome;
    const later = changes.flatMap(({ edits }, at) => (at > index && !outcomes[at]?.rerun ? edits : []));
    const isOverwritten = overwrittenBy(later);
    return { ...outcome, lost: outcome.lost.filter(({ edit }) => !isOverwritten(edit)) };
  });
}
