import { digest } from '../../base/text.ts';
import { AFTER } from '../../platform/http/paging.ts';
import { Parameters } from '../../platform/http/parameters.ts';
import type { ApiRequest, Reply } from '../../platform/http/route.ts';
import { type ReadHooks, reading } from '../preferences/read.ts';
import { OWN } from '../preferences/resource.ts';
import { FIELDS } from '../preferences/routes.ts';
import { limitedSession, WorkLimitReached } from '../preferences/work.ts';
import { readingVisible } from '../sharing/read.ts';
import { INCLUDE } from '../sharing/routes.ts';
import type { ListRead } from './entries.ts';
import { type Results, UNCHANGED } from './results.ts';
import { SYNC_LIMITS } from './routes.ts';

/** Of a page's work, for all the shared lists after the first. It is small, because each also renders a page. */
const SHARE_OF_WORK = 0.25;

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
  const limited = limitedSession(request.session, SHARE_OF_WORK);
  const firstShared = reads.find(({ shared }) => shared);
  const answer = async (read: ListRead): Promise<void> => {
    // The first is always answered, so that every request makes progress.
    const session = read.shared && read !== firstShared ? limited : request.session;
    const reply = await getList({ ...request, session, audit }, hooks, read).catch(deferIfLimited);
    if (!reply) return;
    const { body, headers } = reply;
    const next = headers?.Link;
    const etag = digest(`${body}${next}`).slice(0, 12);
    if (etag === read.ifNoneMatch) results.set(read, UNCHANGED);
    else if (results.reserve(Buffer.byteLength(body))) {
      results.set(read, `${JSON.stringify({ status: 'ok', etag, next }).slice(0, -1)},"items":${body}}`);
    }
  };
  await Promise.all(reads.slice(0, SYNC_LIMITS.lists).map((read) => results.attempt([read], () => answer(read))));
}

/** A list that gets no result is reported as deferred. */
function deferIfLimited(error: unknown): undefined {
  if (error instanceof WorkLimitReached) return undefined;
  throw error;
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
