import { compareText } from '../../base/text.ts';
import type { Session } from '../../platform/store/database.ts';
import { defaultsHolder, type HeldPreference, isInScope, type Scope } from '../preferences/preference.ts';
import { allSets, type PreferenceSet, readSet } from '../preferences/sets.ts';
import type { Subject } from './subject.ts';

/** With more groups, listing the defaults that exist costs less than asking for each group's. */
const GROUPS_READ_BY_KEY = 20;

/** Alphabetical whatever the case, and the same in every locale. */
function compareGroups(a: string, b: string): number {
  return compareText(a.toLowerCase(), b.toLowerCase()) || compareText(a, b);
}

/** The sets that make up a user's effective preferences, weakest first. `ids` run from the root down. */
export async function readLayers(
  session: Session,
  { user, groups }: Subject,
  ids: readonly string[],
): Promise<PreferenceSet[]> {
  const holders = ['', ...[...groups].sort(compareGroups)].map(defaultsHolder);
  const [defaults, own] = await Promise.all([
    Promise.all(ids.map((id) => readDefaults(session, id, holders))),
    Promise.all(ids.map((associatedId) => readSet(session, { associatedId, holder: user }))),
  ]);
  return [...defaults.flat(), ...own];
}

async function readDefaults(session: Session, associatedId: string, holders: string[]): Promise<PreferenceSet[]> {
  if (holders.length <= 1 + GROUPS_READ_BY_KEY) {
    return Promise.all(holders.map((holder) => readSet(session, { associatedId, holder })));
  }
  const found = new Map<string, PreferenceSet>();
  for await (const set of allSets(session, associatedId, 'defaults')) {
    if (holders.includes(set.address.holder)) found.set(set.address.holder, set.unpack());
  }
  return holders.flatMap((holder) => found.get(holder) ?? []);
}

/** The layers' preferences that are in the scope, weakest layer first. */
export function heldIn(layers: readonly PreferenceSet[], scope: Scope): HeldPreference[] {
  return layers.flatMap(({ address, preferences }) =>
    preferences.filter((preference) => isInScope(preference, scope)).map((preference) => ({ address, preference })),
  );
}
