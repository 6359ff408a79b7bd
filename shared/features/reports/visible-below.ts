import { chunk, groupBy } from '../../base/collections.ts';
import { compareText } from '../../base/text.ts';
import type { Context } from '../../platform/auth/context.ts';
import type { Step } from '../../platform/config/model.ts';
import type { ApiRequest } from '../../platform/http/route.ts';
import type { Session } from '../../platform/store/database.ts';
import { collect } from '../../platform/store/query.ts';
import { setsInReach } from '../across/sets-in-reach.ts';
import { examiner, stepsOfNode, type TreeNode } from '../objects/descendants.ts';
import { locateById } from '../objects/locate.ts';
import { isAtOrBelow } from '../objects/object.ts';
import { ownedSets } from '../owners/links.ts';
import type { HeldPreference, SetAddress } from '../preferences/preference.ts';
import { allSets, type PackedSet, readPackedSets } from '../preferences/sets.ts';
import { isVisible } from '../sharing/access.ts';
import { byObject } from '../sharing/by-object.ts';
import { preferencesIn } from '../sharing/visible.ts';
import { admittedFrom } from './report.ts';

const LOCATED_AT_ONCE = 100;
const READ_AT_ONCE = 32;

export interface VisibleOnObject extends Place {
  /** By owner, type and name. They must be read before the next object is asked for. */
  readonly preferences: AsyncIterable<HeldPreference>;
}

export interface Narrowing {
  readonly owners?: readonly string[];
  /** Leaves out the objects whose `order` is before this. */
  readonly from?: string;
  /** Lets it stop where one colleague's sets are as many as a page may read. */
  readonly isOnePage?: boolean;
}

export interface VisibleBelow {
  readonly objects: AsyncIterable<VisibleOnObject>;
  /** The `from` of the objects that are left, if it has stopped early. */
  readonly next?: string;
}

interface Place {
  readonly id: string;
  readonly path: string;
  /** Sorts by category, then by name at each level, as queries do. `ownAndShared` puts a range of ids in front. */
  readonly order: string;
}

function placeOf({ model }: Context, id: string, steps: readonly Step[], orderPrefix = ''): Place {
  const order = orderPrefix + [steps.at(-1)?.category ?? model.root, ...steps.map(({ name }) => name)].join('\0');
  return { id, path: model.pathOf(steps), order };
}

interface Source extends Pick<VisibleBelow, 'next'> {
  readonly places: readonly Place[];
  readonly sets: AsyncGenerator<PackedSet>;
}

function inOrder(places: readonly Place[], from = ''): Place[] {
  return places.filter(({ order }) => compareText(order, from) >= 0).sort((a, b) => compareText(a.order, b.order));
}

function setsAt(places: readonly Place[], byObjectId: ReadonlyMap<string, readonly SetAddress[]>): SetAddress[] {
  return places.flatMap(({ id }) => byObjectId.get(id) ?? []);
}

/**
 * Follows the caller's hints, and so reads nothing of the rest of the tree. Hints come by id, and sorting objects by path
 * takes reads of each. So where there are too many for a page, it sorts one range of ids at a time. An `order` starts
 * with the two ends of its range, so that the next page has the same range whatever has been shared meanwhile.
 */
async function ownAndShared(context: Context, top: TreeNode, narrowing: Narrowing): Promise<Source> {
  const { session, rights } = context;
  const { owners, from = '' } = narrowing;
  const [fromObject, untilObject] = from.split(' ');
  const isOnePage = narrowing.isOnePage && untilObject === undefined;
  const { sets, nextObject: next } = await setsInReach(context, { owners, fromObject, untilObject, isOnePage });
  const range = `${fromObject} ${untilObject ?? next ?? ''} `;
  const addresses = groupBy(sets, (set) => set.associatedId);
  const examine = examiner('report');
  const found: Place[] = [];
  for (const ids of chunk([...addresses.keys()], LOCATED_AT_ONCE)) {
    const located = await Promise.all(ids.map(async (id) => ({ id, chain: await locateById(session, id) })));
    for (const { id, chain } of located) {
      if (!chain || !isAtOrBelow(chain, top.id)) continue;
      examine(chain.at(-1) ?? top);
      if (rights.isAdmitted(chain)) found.push(placeOf(context, id, chain, range));
    }
  }
  const places = inOrder(found, from);
  return { places, next, sets: readPackedSets(session, setsAt(places, addresses), rights.caller.user) };
}

async function* setsOn(session: Session, places: readonly Place[]): AsyncGenerator<PackedSet> {
  for (const some of chunk(places, READ_AT_ONCE)) {
    const readers = some.map(({ id }) => allSets(session, id, 'set'));
    const begun = await Promise.all(readers.map(async (rest) => ({ first: await rest.next(), rest })));
    for (const { first, rest } of begun) {
      if (!first.done) yield first.value;
      yield* rest;
    }
  }
}

/** No hint leads a super user to what they can see, so every object is asked. */
async function everyones(context: Context, top: TreeNode, { owners, from }: Narrowing): Promise<Source> {
  const found: Place[] = [];
  for await (const object of admittedFrom(context, top)) found.push(placeOf(context, object.id, stepsOfNode(object)));
  const places = inOrder(found, from);
  const { session } = context;
  if (!owners) return { places, sets: setsOn(session, places) };
  const owned = await Promise.all(owners.map((owner) => collect(ownedSets(session, owner, undefined, 1000))));
  const addresses = groupBy(owned.flat(), (set) => set.associatedId);
  return { places, sets: readPackedSets(session, setsAt(places, addresses)) };
}

async function* objectsIn(context: Context, { places, sets }: Source): AsyncGenerator<VisibleOnObject> {
  const byId = new Map(places.map((place) => [place.id, place]));
  for await (const { associatedId, sets: here } of byObject(sets)) {
    const place = byId.get(associatedId);
    if (!place) throw new TypeError('A set was read on an object that was not asked');
    yield { ...place, preferences: preferencesIn(here, (held) => isVisible(context, held)) };
  }
}

/** The users' preferences that the caller can see on an object and below, by their objects' paths. */
export async function visibleBelow(request: ApiRequest, top: TreeNode, narrowing: Narrowing): Promise<VisibleBelow> {
  const seesAll = request.rights.isSuperUser();
  if (seesAll) request.audit('read-all-preferences', request.model.pathOf(request.target.steps));
  const source = await (seesAll ? everyones : ownAndShared)(request, top, narrowing);
  return { objects: objectsIn(request, source), next: source.next };
}
