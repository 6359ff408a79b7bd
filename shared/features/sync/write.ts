import { parseStoredObject } from '../../base/json.ts';
import { Problem } from '../../base/problem.ts';
import type { Context } from '../../platform/auth/context.ts';
import { applyPlan, type WriteRules } from '../preferences/apply.ts';
import { patchedDraft, readValue } from '../preferences/draft.ts';
import { planByName } from '../preferences/plan.ts';
import type { Preference } from '../preferences/preference.ts';
import { type WriteHooks, writeRules } from '../preferences/save.ts';
import type { PreferenceSet } from '../preferences/sets.ts';
import { type AppliedChange, syncLogAfter } from '../preferences/sync-log.ts';
import { updateAfterMove } from '../preferences/update-after-move.ts';
import { checkFit, type SetChange } from '../preferences/update-set.ts';
import { loadValue } from '../values/load.ts';
import { baseOf, isAlreadyApplied, isUnchangedSince, matchesVersion } from './conditions.ts';
import { applyEdits, deletesPreference } from './edits.ts';
import type { Write } from './entries.ts';
import { logKeyOf, type ObjectSets, stateOf, type ValueState } from './value-state.ts';

export type WriteOutcome = 'saved' | 'conflict' | Problem;

export interface Committed {
  /** The caller's set afterwards. */
  readonly set: PreferenceSet;
  readonly outcomes: ReadonlyMap<Write, WriteOutcome>;
}

/** Throws if the set may not have these preferences. */
type SetCheck = (before: PreferenceSet, after: readonly Preference[]) => void;

const isRefusal = (error: unknown): error is Problem =>
  error instanceof Problem && error.status < 500 && error.code !== 'contention';

/** Commits all of a request's writes on one object together. One that is refused, or whose condition fails, is left out. */
export async function commitWrites(
  context: Context,
  hooks: WriteHooks,
  sets: ObjectSets,
  writes: readonly Write[],
): Promise<Committed> {
  const { config } = context;
  const commit = (check?: SetCheck): Promise<Committed> => {
    const change = async (own: PreferenceSet, at: number): Promise<SetChange<Committed>> => ({
      ...(await applyWrites(context, { ...sets, own }, writes, at, check)),
      growth: { hints: hooks.hints, limits: { config } },
    });
    return updateAfterMove(context, hooks.finishMove, sets.own.address, change, check ? undefined : sets.own);
  };
  try {
    return await commit();
  } catch (error) {
    if (!isRefusal(error)) throw error;
  }
  // The set as a whole was refused. Checking it after each write is slower, and finds those that are at fault.
  return commit((before, after) => {
    if (after.some((preference) => !before.preferences.includes(preference))) checkFit(before, after, { config });
  });
}

async function applyWrites(
  context: Context,
  { inherited, own: before }: ObjectSets,
  writes: readonly Write[],
  at: number,
  check?: SetCheck,
): Promise<Pick<SetChange<Committed>, 'preferences' | 'applied' | 'result'>> {
  const outcomes = new Map<Write, WriteOutcome>();
  let applied: AppliedChange[] = [];
  let set = before;
  for (const write of writes) {
    const state = stateOf(context, { inherited, own: set }, write);
    const isOnVersion = matchesVersion(write, state);
    if (isAlreadyApplied(write, state)) outcomes.set(write, 'saved');
    else if (!isOnVersion && !isUnchangedSince(write, state)) outcomes.set(write, 'conflict');
    else {
      try {
        const preferences = await editedPreferences(context, state, write, at);
        check?.(set, preferences);
        applied = [...changesOf(write, state, at, isOnVersion), ...applied];
        // The log stays as it was until the end, or one write's deletion would spoil the next one's condition.
        set = { ...set, preferences };
        outcomes.set(write, 'saved');
      } catch (error) {
        if (!isRefusal(error)) throw error;
        outcomes.set(write, error);
      }
    }
  }
  const { preferences } = set;
  const after = { ...set, writtenAt: at, syncLog: syncLogAfter(before, preferences, applied, at) };
  return { preferences, applied, result: { set: applied.length > 0 ? after : before, outcomes } };
}

/** The entries for the sync log. A writer's number there never falls. */
function changesOf(write: Write, state: ValueState, at: number, isOnVersion: boolean): AppliedChange[] {
  const preference = logKeyOf(write);
  const base = isOnVersion ? baseOf(write) : undefined;
  return Array.from(write.changes, ([writer, sequence]) => {
    const known = state.applied.find((change) => change.writer === writer)?.sequence ?? 0;
    return { preference, writer, sequence: Math.max(sequence, known), at, base };
  });
}

/** A write changes only the value, so each reference stays as it is stored. */
const keepReference: WriteRules['link'] = ({ label }, { previous }) =>
  previous?.references.find((reference) => reference.label === label);

/** The set's preferences after one write, under the rules of a PATCH. */
async function editedPreferences(
  context: Context,
  { set, own }: ValueState,
  { type, name, edits, pointer }: Write,
  at: number,
): Promise<readonly Preference[]> {
  if (edits.length === 0) return set.preferences;
  const { address } = set;
  // What follows a reset is a new preference, without the old one's description or sharing.
  const previous = edits.some(deletesPreference) ? undefined : own;
  const existing = previous ? set.preferences : set.preferences.filter((preference) => preference !== own);
  const stored = previous && parseStoredObject(await loadValue(context.session, address, previous.value));
  const value = applyEdits(stored, edits);
  if (!value) return existing;
  const naming = context.rights.naming;
  const place = { naming, associatedId: address.associatedId, type, name: previous?.name ?? name };
  const otherFields = patchedDraft(previous && { address, preference: previous }, '{}', new Map(), place);
  const plan = planByName(existing, [{ ...otherFields, pointer, value: readValue(value, `${pointer}/value`) }]);
  return (await applyPlan(existing, plan, writeRules(context, address, at, keepReference))).preferences;
}
