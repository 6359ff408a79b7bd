import { parseCheckedJson } from '../../base/json.ts';
import { Problem } from '../../base/problem.ts';
import type { Caller } from '../auth/caller.ts';
import { Rights, type RoleUse } from '../auth/rights.ts';
import { Session } from '../store/database.ts';
import { rereading } from '../store/outdated.ts';
import type { Exchange } from './exchange.ts';
import { Parameters } from './parameters.ts';
import type { ApiRequest, Handler, Reply, Route, Target } from './route.ts';
import { API_ROOT, isServiceWide } from './route.ts';
import { findRoute, methodNotAllowed } from './router.ts';
import type { Services } from './services.ts';
import { routeNotFound } from './target.ts';

const NO_SUCH_ROUTE = 'There is no such route. The API is below /api/latest/, and described at /openapi.json.';

/** The routes that need no token. */
export async function dispatchPublic(
  exchange: Exchange,
  { model, config, checkHealth, loadCatalog }: Services,
): Promise<Reply> {
  const path = exchange.segments.join('/');
  if (path !== 'health' && path !== 'openapi.json') throw routeNotFound(NO_SUCH_ROUTE);
  exchange.route = path;
  if (exchange.method !== 'GET') throw methodNotAllowed(exchange.method, ['GET']);
  if (path === 'health') return checkHealth().then(() => ({ status: 200, body: '{"status":"ok"}' }));
  return { status: 200, body: JSON.stringify((await loadCatalog()).document(model, config, exchange.basePath)) };
}

async function handlerFor(
  method: string,
  segments: readonly string[],
  { model, handlers, loadCatalog }: Services,
): Promise<{ route: Route; target: Target; handle: Handler }> {
  let found: ReturnType<typeof findRoute>;
  try {
    found = findRoute(method, segments, model, [...handlers.keys()]);
  } catch {
    // Only all functions' routes can tell a 404 from a 405.
    found = findRoute(method, segments, model, (await loadCatalog()).routes);
  }
  const handle = handlers.get(found.route);
  if (!handle) throw new TypeError('A declared route is not served');
  return { ...found, handle };
}

export async function dispatchApi(
  exchange: Exchange,
  caller: Caller,
  services: Services,
  budgetMs: number,
): Promise<Reply> {
  const { model, config, database } = services;
  const [, version, ...segments] = exchange.segments;
  if (version !== 'latest' && version !== 'v1') throw routeNotFound(NO_SUCH_ROUTE);
  if (exchange.method === 'DELETE' && exchange.hasTrailingSlash && !exchange.query.id) {
    throw new Problem('bad-path', 'A DELETE must not end in "/", which is how an empty name looks; leave it off.');
  }
  const { route, target, handle } = await handlerFor(exchange.method, segments, services);
  exchange.route = route.path !== API_ROOT && isServiceWide(route.path) ? route.path : `{object}/${route.path}`;
  const parameters = new Parameters(exchange.query, route);
  const urlOf = (path: string): string => `${exchange.basePath}/api/${version}/${path}`;
  const reencoded = (segment: string): string => encodeURIComponent(decodeURIComponent(segment));
  // A request has one audit line, and any other action says more than that an access list was passed.
  const auditRoleUse = (action: RoleUse): void => {
    if (exchange.audit && exchange.audit.action !== 'bypass-access-list') return;
    exchange.audit = { action, subject: model.pathOf(target.steps) };
  };
  const request: ApiRequest = {
    session: new Session(database, budgetMs),
    rights: new Rights(caller, config, auditRoleUse),
    model,
    config,
    requestId: exchange.requestId,
    target,
    parameters,
    liveUrl: services.liveUrl,
    header: (name) => exchange.header(name),
    text: () => exchange.text(),
    json: (check) => parseCheckedJson(exchange.text(), check),
    urlOf: (steps) => urlOf(model.pathOf(steps)),
    linkTo: (after) => `<${urlOf(segments.map(reencoded).join('/'))}?${parameters.continuing(after)}>; rel="next"`,
    audit: (action, subject) => {
      exchange.audit = { action, subject };
    },
  };
  return route.method === 'GET' ? rereading(() => handle(request)) : handle(request);
}
