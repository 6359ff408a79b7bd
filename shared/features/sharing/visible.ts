import { type GivenName, readingsOf } from '../../base/principals.ts';
import { groupsOf } from '../../platform/auth/caller.ts';
import type { Context } from '../../platform/auth/context.ts';
import type { HeldPreference } from '../preferences/preference.ts';
import { allSets, type PackedSet, type PreferenceSet, readPackedSet, readPackedSets } from '../preferences/sets.ts';
import { isVisible } from './access.ts';
import { audiencesToAsk } from './audiences.ts';
import { findSharingSets } from './pointers.ts';

export interface Owners {
  readonly includeOwn: boolean;
  /** Narrows to this user. */
  readonly only?: GivenName;
  /** How many objects the request searches together, this one included. */
  readonly objectsAtOnce?: number;
}

export interface Found extends HeldPreference {
  /** As it was read. It is unpacked anew on each use, so that many of these take little memory. */
  readonly set: PreferenceSet;
}

type PackedSets = AsyncIterable<PackedSet> | Iterable<PackedSet>;

/** Nothing is awaited while the set is unpacked, so even reads that run side by side hold only one whole set. */
function pick(set: PackedSet, isWanted: (held: HeldPreference) => boolean): HeldPreference[] {
  return set
    .unpack()
    .preferences.map((preference) => ({ address: set.address, preference }))
    .filter(isWanted);
}

/** The preferences on one object. Each id comes once: during a transfer, two sets hold it for a moment. */
export async function* preferencesIn(
  sets: PackedSets,
  isWanted: (held: HeldPreference) => boolean,
): AsyncGenerator<HeldPreference> {
  const seen = new Set<string>();
  for await (const set of sets) {
    for (const held of pick(set, (one) => !seen.has(one.preference.id) && isWanted(one))) {
      seen.add(held.preference.id);
      yield held;
    }
  }
}

/**
 * The users' preferences on an object that the caller can see, given that it admits them.
 * Awaiting this is the first round trip, and iterating is the second.
 */
export async function visiblePreferences(
  context: Context,
  associatedId: string,
  owners: Owners,
): Promise<AsyncIterable<HeldPreference>> {
  const isLeftOut = (holder: string): boolean => holder === context.rights.caller.user && !owners.includeOwn;
  const sets = await candidateSets(context, associatedId, owners);
  return preferencesIn(sets, (held) => !isLeftOut(held.address.holder) && isVisible(context, held));
}

async function candidateSets(
  context: Context,
  associatedId: string,
  { includeOwn, only, objectsAtOnce }: Owners,
): Promise<PackedSets> {
  const { session, rights } = context;
  const { user } = rights.caller;
  if (only?.meant === user) return [await readPackedSet(session, { associatedId, holder: user })];
  // Asked for even where `only` decides, so that a refusal never depends on what another user has stored.
  const audiences = audiencesToAsk(context);
  if (only) return Promise.all(readingsOf(only).map((holder) => readPackedSet(session, { associatedId, holder })));
  if (rights.isSuperUser()) return allSets(session, associatedId, 'set');
  const sharing = await findSharingSets(session, associatedId, audiences, objectsAtOnce);
  const others = sharing.filter((set) => set.holder !== user);
  return readPackedSets(session, includeOwn ? [{ associatedId, holder: user }, ...others] : others);
}

/** Those of these ids that the caller can see, their own included. It reads no further once it has them all. */
export async function findVisible(
  context: Context,
  associatedId: string,
  ids: ReadonlySet<string>,
  objectsAtOnce = 1,
): Promise<Found[]> {
  const { session, rights } = context;
  const { caller } = rights;
  const [own, shared] = await Promise.all([
    readPackedSet(session, { associatedId, holder: caller.user }),
    caller.groups ? candidateSets(context, associatedId, { includeOwn: false, objectsAtOnce }) : [],
  ]);
  const found = new Map<string, Found>();
  const isSought = (held: HeldPreference): boolean =>
    ids.has(held.preference.id) && !found.has(held.preference.id) && isVisible(context, held);
  const search = (set: PackedSet): void => {
    for (const held of pick(set, isSought)) {
      found.set(held.preference.id, {
        ...held,
        get set() {
          return set.unpack();
        },
      });
    }
  };
  search(own);
  if (found.size === ids.size) return [...found.values()];
  // Only now is a token without its groups refused: it still reaches its owner's preferences.
  groupsOf(caller);
  for await (const set of shared) {
    if (set.address.holder !== caller.user) search(set);
    if (found.size === ids.size) break;
  }
  return [...found.values()];
}
