import { digest } from '../../base/text.ts';
import { AFTER } from '../../platform/http/paging.ts';
import { Parameters } from '../../platform/http/parameters.ts';
import type { ApiRequest, Reply } from '../../platform/http/route.ts';
import { type ReadHooks, reading } from '../preferences/read.ts';
import { OWN } from '../preferences/resource.ts';
import { FIELDS } from '../preferences/routes.ts';
import { readingVisible } from '../sharing/read.ts';
import { INCLUDE } from '../sharing/routes.ts';
import type { ListRead } from './entries.ts';
import { type Results, UNCHANGED } from './results.ts';
import { SYNC_LIMITS } from './routes.ts';

type ListHooks = Pick<ReadHooks, 'annotate'>;

/** Answers each list through the handler of its GET, so that it has exactly that route's rights and paging. */
export async function readLists(
  request: ApiRequest,
  hooks: ListHooks,
  reads: readonly ListRead[],
  results: Results,
): Promise<void> {
  // A request has one audit line, so that names every object.
  const audited = new Set<string>();
  const audit: ApiRequest['audit'] = (action, subject) => request.audit(action, [...audited.add(subject)].join(' '));
  const answer = async (read: ListRead): Promise<void> => {
    const { body, headers } = await getList({ ...request, audit }, hooks, read);
    const next = headers?.Link;
    const etag = digest(`${body}${next}`).slice(0, 12);
    if (etag === read.ifNoneMatch) results.set(read, UNCHANGED);
    else if (results.reserve(Buffer.byteLength(body))) {
      results.set(read, `${JSON.stringify({ status: 'ok', etag, next }).slice(0, -1)},"items":${body}}`);
    }
  };
  await Promise.all(reads.slice(0, SYNC_LIMITS.lists).map((read) => results.attempt([read], () => answer(read))));
}

/** The reply's `Link` is the bare position of the next page. */
function getList(request: ApiRequest, { annotate }: ListHooks, read: ListRead): Promise<Reply> {
  const { steps, type, shared, summary, after } = read;
  const query = {
    ...(shared && { include: ['own'] }),
    ...(summary && { fields: ['summary'] }),
    ...(after !== undefined && { after: [after] }),
  };
  const parameters = new Parameters(query, { method: 'GET', parameters: [INCLUDE, FIELDS, AFTER] });
  // A list here never asks for its references.
  const hooks: ReadHooks = { annotate, expand: async (_, entries) => [...entries] };
  const { handle } = shared ? readingVisible(hooks) : reading(OWN, hooks);
  return handle({ ...request, target: { steps, type }, parameters, linkTo: (position) => position });
}
