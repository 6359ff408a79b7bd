import { groupBy, unlessEmpty } from '../../base/collections.ts';
import { stringifyJson } from '../../base/json.ts';
import { settleGroups } from '../../base/principals.ts';
import { invalidField, Problem, quote } from '../../base/problem.ts';
import { newRevision } from '../../base/revision.ts';
import type { Value } from '../values/value.ts';
import { holdsText } from '../values/value.ts';
import type { Draft, WantedReference } from './draft.ts';
import type { Plan, PlannedWrite } from './plan.ts';
import { foldType, isDefaults, type Preference, type Reference, type SetAddress, sortByName } from './preference.ts';
import type { PreferenceTypes } from './types.ts';

export interface WriteRules {
  readonly address: SetAddress;
  readonly types: PreferenceTypes;
  readonly at: number;
  /** For a restore or an import, whose values were accepted once and are not tidied. */
  readonly isVerbatim?: boolean;
  /** Set where the writer is not the owner. */
  readonly editor?: string;
  textOf(value: Value): Promise<string>;
  mayShareWith(group: string): boolean;
  /** The stored form of a reference, or undefined to drop it. */
  link(wanted: WantedReference, write: PlannedWrite): Reference | undefined;
}

export interface Outcome {
  readonly preference: Preference;
  /** Its value, which the preference itself may only point to. */
  readonly text: string;
  readonly status: 'created' | 'updated' | 'unchanged';
  readonly droppedReferences: readonly string[];
}

export interface Applied {
  /** The whole set afterwards, sorted. What did not change is the very object that it was. */
  readonly preferences: readonly Preference[];
  /** One for each planned write, in order. */
  readonly outcomes: readonly Outcome[];
}

/** Carries out a plan on a set, or throws the first rule that it breaks. */
export async function applyPlan(existing: readonly Preference[], plan: Plan, rules: WriteRules): Promise<Applied> {
  const spellings = new Map(existing.map(({ type }) => [foldType(type), type]));
  const outcomes: Outcome[] = [];
  for (const planned of plan.writes) {
    const write = rules.isVerbatim ? planned : await tidied(planned, rules);
    const { type } = write.draft;
    const spelling = rules.types.find(type)?.spelling ?? spellings.get(foldType(type)) ?? type;
    spellings.set(foldType(type), spelling);
    const outcome = outcomeOf(write, spelling, rules);
    // An unchanged preference passes even if the owner has since left a group, or the type has changed.
    if (outcome.status !== 'unchanged') await checkDraft(write.draft, outcome.preference, rules);
    outcomes.push(outcome);
  }
  const preferences = sortByName([...plan.untouched, ...outcomes.map((outcome) => outcome.preference)]);
  checkCardinality(existing, preferences, rules.types);
  return { preferences, outcomes };
}

async function tidied(write: PlannedWrite, { types, textOf }: WriteRules): Promise<PlannedWrite> {
  const { draft, previous } = write;
  const tidy = types.find(draft.type)?.tidy;
  if (!tidy) return write;
  const stored = previous && (await textOf(previous.value));
  return { ...write, draft: { ...draft, value: await tidy(draft.value, `${draft.pointer}/value`, stored) } };
}

function outcomeOf(write: PlannedWrite, type: string, rules: WriteRules): Outcome {
  const { draft, previous, id, name } = write;
  const references: Reference[] = [];
  const droppedReferences: string[] = [];
  for (const wanted of draft.references) {
    const reference = rules.link(wanted, write);
    if (reference) references.push(reference);
    else droppedReferences.push(wanted.label);
  }
  const text = stringifyJson(draft.value);
  const visibilityList = settleGroups(draft.visibilityList, previous?.visibilityList);
  const inherited = previous?.inherited;
  const preference: Preference = {
    id,
    type,
    name,
    description: draft.description,
    visibilityList,
    value: previous && holdsText(previous.value, text) ? previous.value : text,
    references,
    createdDate: previous?.createdDate ?? write.createdDate ?? rules.at,
    lastUpdatedDate: rules.at,
    revision: newRevision(),
    grants: unlessEmpty(write.grants ?? previous?.grants),
    lastUpdatedBy: rules.editor,
    inherited: inherited && {
      ...inherited,
      groups: inherited.groups.filter((group) => visibilityList.includes(group)),
    },
  };
  if (previous && previous.value === preference.value && envelopeOf(previous) === envelopeOf(preference)) {
    return { preference: previous, text, status: 'unchanged', droppedReferences };
  }
  return { preference, text, status: previous ? 'updated' : 'created', droppedReferences };
}

export function envelopeOf({ description, visibilityList, grants, references }: Preference): string {
  return JSON.stringify([description, visibilityList, grants, references.map(({ label, id }) => [label, id])]);
}

async function checkDraft(draft: Draft, { visibilityList, inherited }: Preference, rules: WriteRules): Promise<void> {
  const type = rules.types.require(draft.type, draft.pointer === '' ? undefined : draft.pointer);
  const isDefault = isDefaults(rules.address.holder);
  await type.check(draft.value, `${draft.pointer}/value`, { isDefault });
  for (const [index, group] of visibilityList.entries()) {
    const pointer = `${draft.pointer}/visibilityList/${index}`;
    if (isDefault) {
      throw invalidField(`${draft.pointer}/visibilityList`, 'A default has no visibilityList; use ?group= instead.');
    }
    if (!inherited?.groups.includes(group) && !rules.mayShareWith(group)) {
      throw new Problem('not-in-group', `You may share only with your own groups, and not ${quote(group)}.`, {
        pointer,
      });
    }
  }
}

function checkCardinality(before: readonly Preference[], after: readonly Preference[], types: PreferenceTypes): void {
  const byType = (list: readonly Preference[]): Map<string, Preference[]> =>
    groupBy(list, (preference) => foldType(preference.type));
  for (const [type, list] of byType(after)) {
    const most = types.find(type)?.maxPerOwner;
    // A set from before a limit was lowered may still be edited.
    if (most === undefined || list.length <= Math.max(most, byType(before).get(type)?.length ?? 0)) continue;
    const detail = `At most ${most} of the type ${quote(type)} may be kept here; replace or delete one first.`;
    throw new Problem('too-many-of-type', detail);
  }
}
