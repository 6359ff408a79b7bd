import { chunk, groupBy, uniqueBy } from '../../base/collections.ts';
import { Problem } from '../../base/problem.ts';
import { compareText } from '../../base/text.ts';
import type { Context } from '../../platform/auth/context.ts';
import { collect } from '../../platform/store/query.ts';
import { sweptEdition } from '../../platform/stream/sweep-progress.ts';
import { locateById } from '../objects/locate.ts';
import type { Chain } from '../objects/object.ts';
import { ROOT_ID } from '../objects/object.ts';
import { ownedSets } from '../owners/links.ts';
import type { HeldPreference, SetAddress } from '../preferences/preference.ts';
import { addressKey } from '../preferences/preference.ts';
import { type PackedSet, readPackedSets } from '../preferences/sets.ts';
import { isOwnOrShared } from '../sharing/access.ts';
import { setsSharedWith } from '../sharing/audience-links.ts';
import { audiencesToAsk } from '../sharing/audiences.ts';
import { byObject } from '../sharing/by-object.ts';
import { preferencesIn } from '../sharing/visible.ts';

/** The first edition of the sweep that gives every shared set its audience links. */
export const INDEXING_EDITION = 1;

const OBJECTS_AT_ONCE = 100;

export interface ReachedObject {
  readonly id: string;
  readonly chain: Chain;
  /** In no particular order. They must be read before the next object is asked for. */
  readonly preferences: AsyncIterable<HeldPreference>;
}

export interface Reach {
  /** Leaves out the objects whose ids sort before this one. */
  readonly fromObject?: string;
  readonly owners?: readonly string[];
  /** Passes over the sets that can't hold the preference with this id. */
  readonly soughtId?: string;
}

export async function setsInReach(context: Context, { fromObject = '', owners }: Reach): Promise<SetAddress[]> {
  const { session, rights } = context;
  const { user } = rights.caller;
  const isOnlyOwn = owners?.every((owner) => owner === user);
  const audiences = isOnlyOwn ? [] : audiencesToAsk(context);
  const [edition, ...lists] = await Promise.all([
    isOnlyOwn ? INDEXING_EDITION : sweptEdition(session),
    collect(ownedSets(session, user, undefined, 1000)),
    ...audiences.map((audience) => collect(setsSharedWith(session, audience))),
  ]);
  if (edition < INDEXING_EDITION) {
    const detail =
      'The index of what is shared is being built after an upgrade, and a list would be incomplete; try again later.';
    throw new Problem('index-building', detail, { headers: { 'Retry-After': '10' } });
  }
  return uniqueBy(lists.flat(), addressKey)
    .filter(({ associatedId, holder }) => associatedId >= fromObject && (owners?.includes(holder) ?? true))
    .sort((a, b) => compareText(addressKey(a), addressKey(b)));
}

async function* thatMayHold(sets: AsyncIterable<PackedSet>, id?: string): AsyncGenerator<PackedSet> {
  for await (const set of sets) if (id === undefined || set.mayHold(id)) yield set;
}

/**
 * The caller's own preferences and those shared with them, on the object `belowId` and below, by their objects' ids.
 * It follows hints from the caller, and so reads nothing of the rest of the tree.
 */
export async function* reachablePreferences(
  context: Context,
  belowId: string,
  reach: Reach = {},
): AsyncGenerator<ReachedObject> {
  const { session, rights } = context;
  const addresses = groupBy(await setsInReach(context, reach), (set) => set.associatedId);
  for (const ids of chunk([...addresses.keys()], OBJECTS_AT_ONCE)) {
    const chains = new Map(await Promise.all(ids.map(async (id) => [id, await locateById(session, id)] as const)));
    const isInReach = (id: string): boolean => {
      const chain = chains.get(id);
      return (
        chain !== undefined &&
        (belowId === ROOT_ID || chain.some((object) => object.id === belowId)) &&
        rights.isAdmitted(chain)
      );
    };
    const sets = readPackedSets(
      session,
      ids.filter(isInReach).flatMap((id) => addresses.get(id) ?? []),
      rights.caller.user,
    );
    for await (const { associatedId: id, sets: here } of byObject(thatMayHold(sets, reach.soughtId))) {
      yield {
        id,
        chain: chains.get(id) ?? [],
        preferences: preferencesIn(here, (held) => isOwnOrShared(context, held)),
      };
    }
  }
}
