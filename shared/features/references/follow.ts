import { groupBy, uniqueBy } from '../../base/collections.ts';
import type { Context } from '../../platform/auth/context.ts';
import type { Session } from '../../platform/store/database.ts';
import { canReach } from '../objects/open.ts';
import { addressKey, type HeldPreference, isSameSet, type Reference } from '../preferences/preference.ts';
import { type PreferenceSet, readSets } from '../preferences/sets.ts';
import { isVisible } from '../sharing/access.ts';
import { type Found, findVisible } from '../sharing/visible.ts';
import { latestHeirs } from './forwards.ts';

/** The targets that their sets still hold, whoever may see them. `inHand` is not read again. */
export async function* targetsOf(
  session: Session,
  references: readonly Reference[],
  inHand?: PreferenceSet,
): AsyncGenerator<HeldPreference> {
  const wanted = new Set(references.map((reference) => reference.id));
  const pick = ({ address, preferences }: PreferenceSet): HeldPreference[] =>
    preferences.filter(({ id }) => wanted.has(id)).map((preference) => ({ address, preference }));
  if (inHand) yield* pick(inHand);
  const elsewhere = references.filter((reference) => !inHand || !isSameSet(reference, inHand.address));
  for await (const set of readSets(session, uniqueBy(elsewhere, addressKey))) yield* pick(set);
}

/** The same for readers, who must also find what has been handed over where clean-up has yet to follow it. */
export async function* targetsWhereverMoved(
  session: Session,
  references: readonly Reference[],
  inHand?: PreferenceSet,
): AsyncGenerator<HeldPreference> {
  const missing = new Map(references.map((reference) => [reference.id, reference]));
  for await (const held of targetsOf(session, references, inHand)) {
    missing.delete(held.preference.id);
    yield held;
  }
  const byObject = groupBy(missing.values(), (reference) => reference.associatedId);
  const moved = Array.from(byObject, async ([associatedId, onObject]) => {
    const ids = onObject.map(({ id }) => id);
    const holders = await latestHeirs(session, associatedId, ids);
    return onObject.flatMap((reference, index) => {
      const holder = holders[index] ?? reference.holder;
      return holder === reference.holder ? [] : { ...reference, holder };
    });
  });
  yield* targetsOf(session, (await Promise.all(moved)).flat());
}

/** `findVisible` reads several sets, and so can miss a preference that changes owner meanwhile. This then looks again. */
export async function findVisibleWhereverMoved(
  context: Context,
  associatedId: string,
  ids: ReadonlySet<string>,
  objectsAtOnce?: number,
): Promise<Found[]> {
  const found = await findVisible(context, associatedId, ids, objectsAtOnce);
  const seen = new Set(found.map(({ preference }) => preference.id));
  const missing = [...ids].filter((id) => !seen.has(id));
  const holders = await latestHeirs(context.session, associatedId, missing);
  const heirs = [...new Set(holders)].flatMap((holder) => (holder === undefined ? [] : { associatedId, holder }));
  for await (const set of readSets(context.session, heirs)) {
    const arrived = set.preferences.filter(({ id }) => ids.has(id) && !seen.has(id));
    const visible = arrived.map((preference) => ({ set, address: set.address, preference }));
    found.push(...visible.filter((held) => isVisible(context, held)));
    for (const { id } of arrived) seen.add(id);
  }
  return found;
}

/** Asks the same of each object that these references lead to. */
export async function forEachObject<T>(
  references: readonly Reference[],
  ask: (associatedId: string) => Promise<T>,
): Promise<Map<string, T>> {
  const ids = [...new Set(references.map((reference) => reference.associatedId))];
  return new Map(await Promise.all(ids.map(async (id) => [id, await ask(id)] as const)));
}

/** The targets that the caller can see, of references held on an object that admits them. */
export async function* visibleTargets(
  context: Context,
  from: readonly HeldPreference[],
): AsyncGenerator<HeldPreference> {
  const references = from.flatMap(({ preference }) => preference.references);
  const here = from[0]?.address.associatedId;
  const reachable = await forEachObject(references, async (id) => id === here || canReach(context, id));
  const followed = references.filter((reference) => reachable.get(reference.associatedId));
  for await (const held of targetsWhereverMoved(context.session, followed)) {
    if (isVisible(context, held)) yield held;
  }
}
