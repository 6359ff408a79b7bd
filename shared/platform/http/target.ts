import { decodeSegment, normalName } from '../../base/names.ts';
import { Problem } from '../../base/problem.ts';
import type { Model, Step } from '../config/model.ts';
import { stepsOf } from '../config/model.ts';
import type { Route, Target } from './route.ts';
import { COLLECTION, isServiceWide } from './route.ts';

/** A URL below `/api/latest`, as far as the model alone can read it. */
export interface Address {
  /** The object; for a collection, its parent. */
  readonly steps: readonly Step[];
  /** The decoded segments below the object. */
  readonly rest: readonly string[];
  /** A path that is not made of `rest`: `COLLECTION`, or that of a route on no object. */
  readonly special?: string;
  readonly category?: string;
}

export function routeNotFound(detail: string): Problem {
  return new Problem('route-not-found', detail);
}

/** `segments` follow `/api/latest`, still percent-encoded. A category fixes how many of them are names. */
export function parseAddress(segments: readonly string[], model: Model, routes: readonly Route[]): Address {
  if (segments.includes('')) throw new Problem('bad-path', 'The path has an empty segment; a name must not be empty.');
  const [category, ...rest] = resolveAlias(segments.map(decodeSegment), model, routes);
  const fromApiRoot = `/${segments.join('/')}`;
  if (category === undefined || routes.some(({ path }) => path === fromApiRoot)) {
    return { steps: [], rest, special: fromApiRoot };
  }
  const lineage = model.lineageOf(category);
  const steps = stepsOf(lineage, rest);
  if (rest.length >= lineage.length) return { steps, rest: rest.slice(lineage.length) };
  if (rest.length === lineage.length - 1) {
    return { steps, rest: [], special: COLLECTION, category: model.spellingOf(category) };
  }
  throw routeNotFound(`A ${category} is at /api/latest/${category}/${templateOf(lineage)}.`);
}

function templateOf(lineage: readonly string[]): string {
  return lineage.map((level) => `{${level}}`).join('/');
}

function resolveAlias(segments: readonly string[], model: Model, routes: readonly Route[]): readonly string[] {
  const [first, ...rest] = segments;
  if (first === undefined || model.lineages.has(first)) return segments;
  for (const { path, aliases } of routes) {
    const category = aliases?.find(({ name }) => name === first.toLowerCase())?.categoryIn(model);
    if (category === undefined) continue;
    const lineage = model.lineageOf(category);
    const [resource = '', ...template] = path.split('/');
    if (rest.length !== lineage.length + template.length) {
      throw routeNotFound(`Ask /api/latest/${[first, templateOf(lineage), ...template].filter(Boolean).join('/')}.`);
    }
    return [category, ...rest.slice(0, lineage.length), resource, ...rest.slice(lineage.length)];
  }
  return segments;
}

export function fitsPath({ special, rest }: Address, path: string): boolean {
  if (special !== undefined || isServiceWide(path) || path === COLLECTION) return path === special;
  // Nearly all routes fail here, and splitting each would cost more than the rest of routing.
  if (!path.startsWith(rest[0] ?? '') && !path.startsWith('{')) return false;
  const template = path === '' ? [] : path.split('/');
  return template.length === rest.length && template.every((part, n) => part.startsWith('{') || part === rest[n]);
}

/** For a path that the address fits. */
export function targetOf({ steps, rest, category }: Address, path: string, model: Model): Target {
  const template = path.split('/');
  const given = (placeholder: string): string | undefined => rest[template.indexOf(`{${placeholder}}`)];
  const [type, name, below] = [given('type'), given('name'), given('category')];
  return {
    steps,
    type: type && normalName(type, 'type'),
    name: name && normalName(name, 'name'),
    category: below ? model.spellingOf(below) : category,
    id: given('id')?.toLowerCase(),
  };
}
