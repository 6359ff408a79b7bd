import type { Context } from '../../platform/auth/context.ts';
import { entityTag } from '../../platform/http/conditions.ts';
import { linkAfter, requireFitting } from '../../platform/http/paging.ts';
import type { ApiRequest, Handler, Reply, Served } from '../../platform/http/route.ts';
import type { Listed } from './listing.ts';
import { listed, PreferencePager, renderListed, wantsSummary } from './listing.ts';
import type { HeldPreference } from './preference.ts';
import { isInScope, preferenceNotFound, versionOfAll } from './preference.ts';
import { renderShape, type Spellings } from './render.ts';
import type { SetResource } from './resource.ts';
import { EXPAND } from './routes.ts';
import { scopeOf, shapeOf } from './shapes.ts';

/** What the features that build on preferences add to every answer. */
export interface ReadHooks {
  /** Further members of a preference for this caller, as JSON text that starts with a comma. */
  annotate(context: Context, held: HeldPreference): string;
  /** Adds the targets of their references to preferences. It leaves off the last ones if they then do not fit. */
  expand(request: ApiRequest, entries: readonly Listed[]): Promise<Listed[]>;
}

/** Answers a GET. Without a `version`, a list's ETag is made from its body. */
export async function readReply(
  request: ApiRequest,
  { expand }: ReadHooks,
  page: { entries: readonly Listed[]; link?: string; spellings?: Spellings },
  version?: string,
  shape = shapeOf(scopeOf(request)),
): Promise<Reply> {
  const [first] = page.entries;
  if (shape === 'one' && !first) throw preferenceNotFound();
  const expands = request.parameters.text(EXPAND) !== undefined;
  const entries = expands ? await expand(request, page.entries) : page.entries;
  const last = entries.at(-1);
  const link = last && entries.length < page.entries.length ? linkAfter(request, last.key) : page.link;
  const rendered = await Promise.all(entries.map((entry) => renderListed(request, entry)));
  const body = renderShape(shape, rendered, page.spellings);
  const current = shape === 'one' ? first?.preference.revision : version;
  const variant = expands || wantsSummary(request) ? body : undefined;
  const headers = { ETag: current && entityTag(current, variant), Link: link };
  return { status: 200, body: requireFitting(body, 'set ?fields=summary'), headers };
}

export function reading({ routes, open }: SetResource, hooks: ReadHooks): Served {
  const handle: Handler = async (request) => {
    const { address, preferences } = await open(request, false);
    const scope = scopeOf(request);
    const addressed = preferences.filter((preference) => isInScope(preference, scope));
    const pager = new PreferencePager(request);
    for (const preference of addressed) {
      const held = { address, preference };
      pager.list(listed(held, hooks.annotate(request, held)));
    }
    return readReply(request, hooks, pager.finish(), versionOfAll(addressed));
  };
  return { routes: routes.read, handle };
}
