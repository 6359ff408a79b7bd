import type { Session } from '../../platform/store/database.ts';
import type { Key } from '../../platform/store/item.ts';
import { below, keyPart } from '../../platform/store/item.ts';
import type { Page } from '../../platform/store/query.ts';
import { queryPages } from '../../platform/store/query.ts';
import type { HintKind } from '../preferences/hints.ts';
import { readHintedSet } from '../preferences/hints.ts';
import type { SetAddress } from '../preferences/preference.ts';
import type { Audience } from './audiences.ts';
import { audiencesNamedIn } from './audiences.ts';

function linksOf({ kind, name }: Audience): Key {
  return { table: 'objects', partition: `audience#${kind}#${keyPart(name)}`, sort: 'shared#' };
}

/** Lead from an audience to the sets that share something with it, on any object. */
export const AUDIENCE_LINKS: HintKind = {
  kinds: ['shared'],
  keysFor: ({ associatedId, holder }, preferences) =>
    audiencesNamedIn(preferences).map((audience) => below(linksOf(audience), `${associatedId}#${keyPart(holder)}`)),
};

/** `after` is a page's `next`. */
export function setsSharedWith(
  session: Session,
  audience: Audience,
  after?: string,
  pageSize = 1000,
): AsyncIterable<Page<SetAddress>> {
  return queryPages(session, linksOf(audience), readHintedSet, { after, pageSize });
}

/** In the order of their objects' ids, starting at `fromObject`. */
export function setsSharedWithFrom(
  session: Session,
  audience: Audience,
  fromObject?: string,
): AsyncIterable<Page<SetAddress>> {
  return setsSharedWith(session, audience, fromObject && below(linksOf(audience), fromObject).sort);
}
