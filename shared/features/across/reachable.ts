import { chunk, groupBy } from '../../base/collections.ts';
import type { Context } from '../../platform/auth/context.ts';
import { locateById } from '../objects/locate.ts';
import type { Chain } from '../objects/object.ts';
import { isAtOrBelow } from '../objects/object.ts';
import type { HeldPreference, SetAddress } from '../preferences/preference.ts';
import { readPackedSets } from '../preferences/sets.ts';
import { isOwnOrShared } from '../sharing/access.ts';
import { byObject } from '../sharing/by-object.ts';
import { preferencesIn } from '../sharing/visible.ts';

const OBJECTS_AT_ONCE = 100;

export interface ReachedObject {
  readonly id: string;
  readonly chain: Chain;
  /** In no particular order. They must be read before the next object is asked for. */
  readonly preferences: AsyncIterable<HeldPreference> | Iterable<HeldPreference>;
}

/** Whether the object exists, is `belowId` or below it, and admits the caller. */
function isInReach({ rights }: Context, belowId: string, chain: Chain | undefined): chain is Chain {
  return chain !== undefined && isAtOrBelow(chain, belowId) && rights.isAdmitted(chain);
}

/**
 * The caller's own preferences and those shared with them in these sets, on the object `belowId` and below. It reads
 * nothing of the rest of the tree.
 */
export async function* reachablePreferences(
  context: Context,
  belowId: string,
  candidates: readonly SetAddress[],
): AsyncGenerator<ReachedObject> {
  const { session, rights } = context;
  const addresses = groupBy(candidates, (set) => set.associatedId);
  for (const ids of chunk([...addresses.keys()], OBJECTS_AT_ONCE)) {
    const chains = new Map(await Promise.all(ids.map(async (id) => [id, await locateById(session, id)] as const)));
    const sets = readPackedSets(
      session,
      ids.filter((id) => isInReach(context, belowId, chains.get(id))).flatMap((id) => addresses.get(id) ?? []),
      rights.caller.user,
    );
    for await (const { associatedId: id, sets: here } of byObject(sets)) {
      yield {
        id,
        chain: chains.get(id) ?? [],
        preferences: preferencesIn(here, (held) => isOwnOrShared(context, held)),
      };
    }
  }
}

/** The same for one preference. Checking an object takes more reads than fetching a set, so it looks for the id first. */
export async function* reachableById(
  context: Context,
  belowId: string,
  candidates: readonly SetAddress[],
  soughtId: string,
): AsyncGenerator<ReachedObject> {
  const { session, rights } = context;
  const isSought = (held: HeldPreference): boolean => held.preference.id === soughtId && isOwnOrShared(context, held);
  for await (const set of readPackedSets(session, candidates, rights.caller.user)) {
    if (!(await set.mayHold(soughtId))) continue;
    for await (const held of preferencesIn([set], isSought)) {
      const id = held.address.associatedId;
      const chain = await locateById(session, id);
      if (isInReach(context, belowId, chain)) yield { id, chain, preferences: [held] };
    }
  }
}
