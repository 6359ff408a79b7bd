import { uniqueBy } from '../../base/collections.ts';
import { Problem } from '../../base/problem.ts';
import { compareText, isUuid } from '../../base/text.ts';
import type { Context } from '../../platform/auth/context.ts';
import type { Page } from '../../platform/store/query.ts';
import { sweptEdition } from '../../platform/stream/sweep-progress.ts';
import { ownedSets } from '../owners/links.ts';
import { addressKey, type SetAddress } from '../preferences/preference.ts';
import { limitOnSets } from '../preferences/work.ts';
import { setsSharedWithFrom } from '../sharing/audience-links.ts';
import { audiencesToAsk } from '../sharing/audiences.ts';

/** The first edition of the sweep that gives every shared set its audience links. */
export const INDEXING_EDITION = 1;

/** Which sets are wanted. Objects are taken in the order of their ids. */
export interface Reach {
  readonly owners?: readonly string[];
  /** The id to start at. */
  readonly fromObject?: string;
  /** The id to stop before. */
  readonly untilObject?: string;
  /** Without `untilObject`, stops once one colleague's sets are as many as a page may read. */
  readonly isOnePage?: boolean;
}

export interface SetsInReach {
  /** By their objects' ids. */
  readonly sets: readonly SetAddress[];
  /** Where it stopped, if there are more. */
  readonly nextObject?: string;
}

/** The sets that may hold the caller's own preferences, or ones that are shared with them. */
export async function setsInReach(context: Context, reach: Reach): Promise<SetsInReach> {
  const { session, rights } = context;
  const { owners, fromObject = '' } = reach;
  const { user } = rights.caller;
  const isOnlyOwn = owners?.every((owner) => owner === user);
  const audiences = isOnlyOwn ? [] : audiencesToAsk(context);
  const isWanted = ({ associatedId, holder }: SetAddress): boolean =>
    associatedId >= fromObject && (owners?.includes(holder) ?? true);
  // If one list of links alone reaches the stop, the merged list does too, so the rest of that list is not needed.
  const readToStop = async (pages: AsyncIterable<Page<SetAddress>>): Promise<SetAddress[]> => {
    const sets: SetAddress[] = [];
    for await (const { items } of pages) {
      sets.push(...items.filter(isWanted));
      if (stopIn(sets, reach, user) !== undefined) break;
    }
    return sets;
  };
  // `fromObject` comes from the request's `after`. Text that is not an id may be too long for a database key.
  const firstId = isUuid(fromObject) ? fromObject : undefined;
  const [edition, ...lists] = await Promise.all([
    isOnlyOwn ? INDEXING_EDITION : sweptEdition(session),
    readToStop(ownedSets(session, user, undefined, 1000)),
    ...audiences.map((audience) => readToStop(setsSharedWithFrom(session, audience, firstId))),
  ]);
  if (edition < INDEXING_EDITION) {
    const detail =
      'The index of what is shared is being built after an upgrade, and a list would be incomplete; try again later.';
    throw new Problem('index-building', detail, { headers: { 'Retry-After': '10' } });
  }
  const all = uniqueBy(lists.flat(), addressKey).sort((a, b) => compareText(addressKey(a), addressKey(b)));
  const nextObject = stopIn(all, reach, user);
  return { sets: all.filter(({ associatedId }) => nextObject === undefined || associatedId < nextObject), nextObject };
}

/** The id to stop before, if these sorted sets go that far. */
function stopIn(sets: readonly SetAddress[], { untilObject, isOnePage }: Reach, caller: string): string | undefined {
  if (untilObject) return sets.some(({ associatedId }) => associatedId >= untilObject) ? untilObject : undefined;
  if (!isOnePage) return undefined;
  const isTooMany = limitOnSets(caller);
  return sets.find((set) => isTooMany(set.holder, set))?.associatedId;
}
