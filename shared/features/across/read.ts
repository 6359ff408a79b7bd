import { readingsOf } from '../../base/principals.ts';
import { searchFor } from '../../base/search.ts';
import { positionOf } from '../../platform/http/paging.ts';
import type { ApiRequest, Reply, Served } from '../../platform/http/route.ts';
import { idOf } from '../objects/object.ts';
import { openChain } from '../objects/open.ts';
import { listed, PreferencePager } from '../preferences/listing.ts';
import { isInScope, nameKey } from '../preferences/preference.ts';
import type { ReadHooks } from '../preferences/read.ts';
import { readReply } from '../preferences/read.ts';
import { requireOwnName, scopeOf } from '../preferences/shapes.ts';
import { countSearch, hasDonePageWork } from '../preferences/work.ts';
import { OWNER, SEARCH } from '../sharing/routes.ts';
import { reachableById, reachablePreferences } from './reachable.ts';
import { ACROSS_ROUTES } from './routes.ts';
import { setsInReach } from './sets-in-reach.ts';

async function readAcross(request: ApiRequest, hooks: ReadHooks): Promise<Reply> {
  const { parameters, rights, model, target } = request;
  requireOwnName(request, ['user']);
  const scope = scopeOf(request);
  const search = parameters.text(SEARCH) ?? '';
  const matches = searchFor(search);
  const owner = parameters.principal(OWNER, rights.naming);
  const pager = new PreferencePager(request);
  // An answer by id has no next page.
  const isPaged = scope.id === undefined;
  const belowId = idOf(await openChain(request, target.steps));
  const { sets, nextObject } = await setsInReach(request, {
    owners: owner && readingsOf(owner),
    fromObject: positionOf(request)?.split(' ')[0],
    isOnePage: isPaged,
  });
  const objects =
    scope.id === undefined
      ? reachablePreferences(request, belowId, sets)
      : reachableById(request, belowId, sets, scope.id);
  for await (const { id, chain, preferences } of objects) {
    // Objects come in order, but not the preferences on one.
    if (isPaged && pager.endsBefore(id, hasDonePageWork(request.session))) break;
    const object = `,"object":${JSON.stringify(model.pathOf(chain))}`;
    for await (const held of preferences) {
      const { preference } = held;
      const key = `${id} ${nameKey(preference)}\0${preference.id}`;
      if (!isInScope(preference, scope) || !pager.wants(key)) continue;
      if (search !== '') countSearch(request.session, held);
      if (!matches(preference.name, preference.description)) continue;
      const entry = listed(held, hooks.annotate(request, held) + object, key);
      if (!isPaged) return readReply(request, hooks, { entries: [entry] }, undefined, 'one');
      pager.list(entry);
    }
  }
  return readReply(request, hooks, pager.finish(nextObject), undefined, isPaged ? 'list' : 'one');
}

export function readingAcross(hooks: ReadHooks): Served {
  return { routes: ACROSS_ROUTES, handle: (request) => readAcross(request, hooks) };
}
