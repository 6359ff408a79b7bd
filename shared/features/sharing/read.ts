import { Problem } from '../../base/problem.ts';
import { searchFor } from '../../base/search.ts';
import { compareText } from '../../base/text.ts';
import type { ApiRequest, Reply, Served } from '../../platform/http/route.ts';
import { openObject } from '../objects/open.ts';
import { listed, listKey, PreferencePager } from '../preferences/listing.ts';
import { foldType, isInScope } from '../preferences/preference.ts';
import type { ReadHooks } from '../preferences/read.ts';
import { readReply } from '../preferences/read.ts';
import { requireOwnName, scopeOf, shapeOf } from '../preferences/shapes.ts';
import { INCLUDE, OWNER, SEARCH, VISIBLE_ROUTES } from './routes.ts';
import { visiblePreferences } from './visible.ts';

const LISTED_CANDIDATES = 1000;

async function readVisible(request: ApiRequest, hooks: ReadHooks): Promise<Reply> {
  const { parameters, rights, target, model } = request;
  requireOwnName(request, ['user']);
  const scope = scopeOf(request);
  const matches = searchFor(parameters.text(SEARCH) ?? '');
  const owners = {
    includeOwn: parameters.text(INCLUDE) === 'own',
    only: parameters.principal(OWNER, rights.naming),
  };
  const pager = new PreferencePager(request);
  const { value: visible } = await openObject(request, target.steps, (id) => visiblePreferences(request, id, owners));
  if (rights.caller.groups && rights.isSuperUser()) request.audit('read-all-preferences', model.pathOf(target.steps));
  const isSingle = shapeOf(scope) === 'one';
  const candidates: { id: string; owner: string }[] = [];
  const spellings = new Map<string, string>();
  for await (const held of visible) {
    const { type } = held.preference;
    if (held.address.holder === rights.caller.user) spellings.set(foldType(type), type);
    const key = listKey(held);
    if (!isInScope(held.preference, scope) || !(isSingle || pager.wants(key))) continue;
    if (!matches(held.preference.name, held.preference.description)) continue;
    if (isSingle) candidates.push({ id: held.preference.id, owner: held.address.holder });
    if (candidates.length <= 1) pager.list(listed(held, hooks.annotate(request, held), key));
  }
  if (candidates.length > 1) {
    throw new Problem('ambiguous', `${candidates.length} owners share this type and name; add ?id= or ?owner=.`, {
      members: { candidates: candidates.sort((a, b) => compareText(a.owner, b.owner)).slice(0, LISTED_CANDIDATES) },
    });
  }
  return readReply(request, hooks, { ...pager.finish(), spellings });
}

export function readingVisible(hooks: ReadHooks): Served {
  return { routes: VISIBLE_ROUTES, handle: (request) => readVisible(request, hooks) };
}
