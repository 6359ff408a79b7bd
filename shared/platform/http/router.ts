import { Problem, quote } from '../../base/problem.ts';
import { didYouMean } from '../../base/suggest.ts';
import type { Model } from '../config/model.ts';
import type { Route, Target } from './route.ts';
import { COLLECTION } from './route.ts';
import type { Address } from './target.ts';
import { fitsPath, parseAddress, routeNotFound, targetOf } from './target.ts';

export function appliesTo(route: Route, isRoot: boolean): boolean {
  return route.on !== (isRoot ? 'below-root' : 'root');
}

export function methodNotAllowed(method: string, allowed: readonly string[]): Problem {
  const Allow = allowed.join(', ');
  return new Problem('method-not-allowed', `${method} does not apply here; use ${Allow}.`, { headers: { Allow } });
}

/** The route that a request asks for. The refusal is only accurate if `routes` are all that there are. */
export function findRoute(
  method: string,
  segments: readonly string[],
  model: Model,
  routes: readonly Route[],
): { route: Route; target: Target } {
  const address = parseAddress(segments, model, routes);
  const declared = routes.filter(({ path }) => fitsPath(address, path));
  if (declared.length === 0) throw nothingLike(address, routes);
  const isRoot = address.steps.length === 0 && address.special !== COLLECTION;
  const here = declared.filter((route) => appliesTo(route, isRoot));
  if (here.length === 0) throw routeNotFound(`Only the root has "${declared[0]?.path}".`);
  const route = here.find((candidate) => candidate.method === method);
  if (route) return { route, target: targetOf(address, route.path, model) };
  const allowed = [...new Set(here.map((candidate) => candidate.method))];
  throw methodNotAllowed(method, allowed);
}

function nothingLike({ rest }: Address, routes: readonly Route[]): Problem {
  const [resource = ''] = rest;
  if (rest.length > 3) return routeNotFound('There is no such route. Write a "/" within a name as "%2F".');
  const paths = [...new Set(routes.map(({ path }) => path))].filter((path) => /^\w/.test(path));
  const resourceOf = (path: string): string => path.replace(/\/.*/, '');
  const alike = paths.filter((path) => resourceOf(path) === resource);
  const harmless = paths.map(resourceOf).filter((name) => !/^(delete|remove|transfer)/.test(name));
  const advice =
    alike.length > 0 ? `use ${alike.join(' or ')}.` : didYouMean(resource, harmless, '/openapi.json lists the routes.');
  return routeNotFound(`An object has nothing like this ${quote(resource)}; ${advice}`);
}
