import type { SyncEdit } from '../client/index.ts';
import { applyEdits, type Edit, EditList, haveSameOccupant, isAlreadyIn, occupantOf, overwrittenBy } from './edits.ts';
import { type Effect, replayOnArray, type View } from './effect.ts';
import { isArray, isEqual, isObject, overlay, type Value } from './json-values.ts';

/** One preference as the service has it. */
export interface Stored {
  readonly own?: Value;
  readonly inherited?: Value;
  /** When `own` was last written or reset, by the service's clock. */
  readonly changedAt: number;
}

export interface ChangeToMerge extends Effect {
  /** By the service's clock. */
  readonly madeAt: number;
  /** Runs an updater function on another value. Where it gives nothing, the recorded effect is merged. */
  readonly rerun?: (view: View) => Effect | undefined;
}

/** Why an edit is not stored: someone's later change is there, or saved work that the user had not been shown. */
export type LossReason = 'outdated' | 'placeholder';

interface Loss {
  readonly edit: Edit;
  readonly reason: LossReason;
}

export interface Outcome {
  /** The updater function's new effect, if it ran. */
  readonly rerun?: Effect;
  readonly lost: readonly Loss[];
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
    const rerun = change.rerun?.({ saved: stored.own, own, inherited: stored.inherited });
    const { edits, kept, lost } = rerun
      ? { edits: rerun.edits, kept: change.edits, lost: [] }
      : resolveChange({ ...stored, own }, change, earlier);
    own = applyEdits(own, edits);
    applied.add(edits);
    earlier.add(kept);
    return { rerun, lost };
  });

  return { own, edits: applied.edits, outcomes: withoutOverwrittenLosses(changes, outcomes) };
}

/** The edits to apply for a change, which of its own edits they stand for, and which of those lose. */
function resolveChange(
  stored: Stored,
  change: ChangeToMerge,
  earlier: EditList,
): { edits: readonly SyncEdit[]; kept: readonly Edit[]; lost: readonly Loss[] } {
  const isUntouched = ({ path, from }: Edit): boolean => !from && haveSameOccupant(stored.own, change.seen, path);
  if (!change.overPlaceholder && change.edits.every(isUntouched)) {
    return { edits: change.edits, kept: change.edits, lost: [] };
  }
  const resolve = resolver(stored, change, applyEdits(change.seen, earlier.edits));
  const edits: SyncEdit[] = [];
  const kept: Edit[] = [];
  const lost: Loss[] = [];
  for (const edit of change.edits) {
    const result = resolve(edit);
    if (typeof result !== 'string') {
      edits.push(result);
      kept.push(edit);
    } else if (result !== 'yields') lost.push({ edit, reason: result });
  }
  return { edits, kept, lost };
}

/** Returns a function that decides each of a change's edits: what to apply for it, or why not. */
function resolver(
  stored: Stored,
  change: ChangeToMerge,
  seen: Value,
): (edit: Edit) => SyncEdit | LossReason | 'yields' {
  const effective = overlay(stored.inherited, stored.own);
  const shownThen = overlay(change.fallback, seen);
  const shownNow = overlay(change.fallback, effective);

  return (edit) => {
    const { path, value, from } = edit;
    const target = occupantOf(shownNow, path);
    const array = target.value ?? [];
    if (from && isArray(value) && isArray(array) && target.path.length === path.length) {
      const replayed = isEqual(array, from) ? value : replayOnArray(from, value, array);
      if (replayed) return { path, value: replayed };
    }
    if (isAlreadyIn(stored.own, edit)) return edit;
    if (change.overPlaceholder && discardsSavedWork(effective, edit) && !haveSameOccupant(effective, shownThen, path)) {
      return 'placeholder';
    }
    if (haveSameOccupant(stored.own, seen, path) || haveSameOccupant(stored.own, shownThen, path)) return edit;
    if (edit.restates) return 'yields';
    return change.madeAt >= stored.changedAt ? edit : 'outdated';
  };
}

/** Whether an edit replaces an array or an object's keys. An explicit removal is meant, and does not count. */
function discardsSavedWork(effective: Value, edit: Edit): boolean {
  if (edit.value === undefined || isAlreadyIn(effective, edit)) return false;
  const { value } = occupantOf(effective, edit.path);
  return isArray(value) || (isObject(value) && Object.keys(value).length > 0);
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
