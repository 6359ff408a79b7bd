import { groupBy } from '../../base/collections.ts';
import { AFTER } from '../http/paging.ts';
import type { Parameter } from '../http/parameters.ts';
import type { Route } from '../http/route.ts';
import { type Particulars, parameterSchema, ref, type Schema } from './schema.ts';

const header = (description: string): Schema => ({ description, schema: { type: 'string' } });
const STATUS_TEXTS: Readonly<Record<number, string>> = {
  200: 'Done',
  201: 'Created',
  202: 'Begun; the rest goes on in the background',
};

export const PROBLEM_RESPONSE: Schema = {
  description: 'A refusal or a failure; `code` says which. A 4xx changes nothing.',
  headers: { 'Retry-After': header('With 429 and 503: the seconds to wait.') },
  content: { 'application/problem+json': { schema: ref('Problem') } },
};

/** A schema that is not JSON names its own `contentMediaType`. */
function content(
  names: readonly string[],
  schemas: Readonly<Record<string, Schema>>,
  json = 'application/json',
): Schema {
  const byMedia = groupBy(names, (name) => String(schemas[name]?.contentMediaType ?? json));
  return Object.fromEntries(
    Array.from(byMedia, ([media, [first, ...others]]) => [
      media,
      { schema: others.length > 0 ? { anyOf: [first, ...others].map(ref) } : ref(first) },
    ]),
  );
}

function queryParameter(parameter: Parameter): Schema {
  const { name, description } = parameter;
  return { name, in: 'query', description, schema: parameterSchema(parameter) };
}

function conditionHeaders({ method, isUnversioned }: Route, { needsIfMatch }: Particulars): Schema[] {
  if (isUnversioned) return [];
  const condition = (name: string, description: string): Schema => ({ name, in: 'header', ...header(description) });
  if (method === 'GET') return [condition('If-None-Match', 'An ETag: 304 if it is still current.')];
  return [
    { ...condition('If-Match', 'An ETag: 412 unless it is still current.'), required: needsIfMatch },
    condition('If-None-Match', '`*`: 412 if what is addressed exists.'),
  ];
}

export function operationOf(
  route: Route,
  tag: string,
  operationId: string,
  schemas: Readonly<Record<string, Schema>>,
  particulars: Particulars = {},
): Schema {
  const { method, summary, parameters, accepts, returns, statuses = [200] } = route;
  // OpenAPI can't tie an answer to a parameter, and as `anyOf` every generated client would have to tell them apart.
  const variants = route.variants?.map(({ given, returns }) => ({ given: given.map(({ name }) => name), returns }));
  const otherwise = (variants ?? []).map(({ given, returns }) => `With \`${given.join('` and `')}\`: ${returns}`);
  const success = (status: number): Schema => ({
    description: [STATUS_TEXTS[status], ...otherwise].join('. '),
    'x-variants': variants?.map(({ given, returns }) => ({ given, schema: ref(returns) })),
    headers: {
      ...(method !== 'DELETE' && !route.isUnversioned && { ETag: header('The version.') }),
      ...(status === 201 && { Location: header('The path of a single thing created.') }),
      ...(particulars.moves && { Location: header('Its new path.') }),
      ...(parameters.includes(AFTER) && { Link: header('`<…>; rel="next"`, if there is another page.') }),
      ...Object.fromEntries(Object.entries(particulars.headers ?? {}).map(([name, text]) => [name, header(text)])),
    },
    content: content(returns, schemas),
  });
  const problem = { $ref: '#/components/responses/Problem' };
  return {
    operationId,
    tags: [tag],
    summary,
    parameters: [...parameters.map(queryParameter), ...conditionHeaders(route, particulars)],
    requestBody: accepts && {
      required: !route.bodyIsOptional,
      content: content(accepts, schemas, method === 'PATCH' ? 'application/merge-patch+json' : undefined),
    },
    responses: {
      ...Object.fromEntries(statuses.map((status) => [status, success(status)])),
      ...(method === 'GET' && { 304: { description: 'Not modified' } }),
      ...(particulars.needsIfMatch && { 428: { ...problem, description: '`If-Match` is missing.' } }),
      '4XX': problem,
      ...(route.runsPlugIn && { 500: problem }),
      503: problem,
    },
  };
}
