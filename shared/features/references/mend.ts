import { uniqueBy } from '../../base/collections.ts';
import type { Session } from '../../platform/store/database.ts';
import { objectExists } from '../objects/locate.ts';
import type { Preference, Reference, SetAddress } from '../preferences/preference.ts';
import { revised } from '../preferences/preference.ts';
import type { PreferenceSet } from '../preferences/sets.ts';
import { unchanged, updateSet } from '../preferences/update-set.ts';
import { BACK_REFERENCES } from './back-references.ts';
import { forEachObject, targetsOf } from './follow.ts';
import { forwardedTo } from './forwards.ts';

/**
 * Removes a set's references to what is gone, and follows those to what has moved. The targets are read again on every attempt, after the set,
 * so that neither an owner's edit nor a restore is undone.
 */
export async function mendSet(session: Session, address: SetAddress, alreadyRead?: PreferenceSet): Promise<void> {
  const removed = await updateSet(
    session,
    address,
    async (set, at) => {
      // A change to one of two copies would make them differ. The set is mended when its mark is removed.
      if (set.move) return unchanged(set, 0);
      const judge = await judgeTargets(session, set);
      const preferences = set.preferences.map((preference) => mended(preference, judge, at));
      return {
        preferences,
        result: countReferences(set.preferences) - countReferences(preferences),
        growth: { hints: [BACK_REFERENCES] },
      };
    },
    alreadyRead,
  );
  if (removed > 0) session.database.telemetry.count('MendedReferences', removed);
}

/** The reference as it should be, or undefined if it should go. */
type Judge = (reference: Reference) => Reference | undefined;

async function judgeTargets(session: Session, set: PreferenceSet): Promise<Judge> {
  const references = set.preferences.flatMap((preference) => preference.references);
  const exists = await forEachObject(
    references,
    async (id) => id === set.address.associatedId || objectExists(session, id),
  );
  const live = await liveTargets(session, references, set);
  const missing = uniqueBy(
    references.filter((one) => exists.get(one.associatedId) && !live.has(placeOf(one))),
    placeOf,
  );
  const moved = new Map<string, Reference>();
  await Promise.all(
    missing.map(async (reference) => {
      const holder = await forwardedTo(session, reference, reference.id);
      if (holder !== undefined) moved.set(placeOf(reference), { ...reference, holder });
    }),
  );
  const arrived = await liveTargets(session, [...moved.values()], set);
  return (reference) => {
    const { awaitedUntil, ...settled } = reference;
    if (!exists.get(reference.associatedId)) return undefined;
    if (live.has(placeOf(reference))) return awaitedUntil === undefined ? reference : settled;
    const forwarded = moved.get(placeOf(reference));
    if (forwarded && arrived.has(placeOf(forwarded))) return { ...settled, holder: forwarded.holder };
    // After a transfer it would keep the old owner's name, where their erasure can't find it.
    const isAwaited = reference.holder === set.address.holder && (awaitedUntil ?? 0) > session.now();
    return isAwaited ? reference : undefined;
  };
}

function placeOf({ id, holder }: { id: string; holder: string }): string {
  return `${id} ${holder}`;
}

async function liveTargets(
  session: Session,
  references: readonly Reference[],
  inHand: PreferenceSet,
): Promise<Set<string>> {
  const live = new Set<string>();
  for await (const { address, preference } of targetsOf(session, references, inHand)) {
    live.add(placeOf({ id: preference.id, holder: address.holder }));
  }
  return live;
}

function mended(preference: Preference, judge: Judge, at: number): Preference {
  const references = preference.references.flatMap((reference) => judge(reference) ?? []);
  if (references.length < preference.references.length) {
    return revised(preference, { references }, at);
  }
  // Clients can't see that a reference is no longer awaited, or has moved, so that alone is no new revision.
  const isSame = references.every((reference, index) => reference === preference.references[index]);
  return isSame ? preference : { ...preference, references };
}

function countReferences(preferences: readonly Preference[]): number {
  return preferences.reduce((sum, preference) => sum + preference.references.length, 0);
}
