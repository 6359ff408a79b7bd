import type { Config } from '../config/config.ts';
import type { Model } from '../config/model.ts';
import type { Catalog, Route } from '../http/route.ts';
import { API_ROOT, COLLECTION, isServiceWide } from '../http/route.ts';
import { appliesTo } from '../http/router.ts';
import { operationOf, PROBLEM_RESPONSE } from './operation.ts';
import type { Schema, Section } from './schema.ts';
import { output, PROBLEM, typeSchema } from './schema.ts';

const HEALTH: Schema = {
  operationId: 'health',
  summary: 'Whether the service runs and reaches its database',
  security: [],
  responses: {
    200: {
      description: 'It does',
      content: { 'application/json': { schema: output({ status: { const: 'ok' } }) } },
    },
    503: { $ref: '#/components/responses/Problem' },
  },
};

export function catalogOf(sections: readonly Section[]): Catalog {
  return {
    routes: sections.flatMap((section) => section.routes),
    document: (model, config, basePath) => openApiDocument(sections, model, config, basePath),
  };
}

/** The OpenAPI 3.1 description of the declared routes, on each category of the model. */
function openApiDocument(sections: readonly Section[], model: Model, config: Config, basePath: string): Schema {
  const described = sections.flatMap((section) => Object.entries(section.schemas?.(config) ?? {}));
  const schemas = { ...Object.fromEntries(described), Problem: PROBLEM };
  const particulars = new Map(sections.flatMap((section) => [...(section.particulars ?? [])]));
  const paths: Record<string, Record<string, unknown>> = { '/health': { get: HEALTH } };
  const add = (route: Route, tag: string, parts: readonly string[], below: string): void => {
    const path = parts.filter((part) => part !== '').join('/');
    const parameter = (name: string): Schema => {
      const categories = [...model.lineages].filter(([, lineage]) => below === model.root || lineage.includes(below));
      const choices = name === 'category' ? categories.map(([category]) => category) : undefined;
      return {
        name,
        in: 'path',
        required: true,
        schema: name === 'type' ? typeSchema(config.types) : { type: 'string', enum: choices },
      };
    };
    const operationId = `${route.method.toLowerCase()}_${path.replace(/[{}]/g, '').replaceAll('/', '_')}`;
    paths[`/api/latest/${path}`] = {
      parameters: Array.from(path.matchAll(/\{(.+?)\}/g), ([, name = '']) => parameter(name)),
      ...paths[`/api/latest/${path}`],
      [route.method.toLowerCase()]: operationOf(route, tag, operationId, schemas, particulars.get(route)),
    };
  };
  // With a suffix, so that a category called "type" or "name" does not clash with the routes' own parameters.
  const namesOf = (category: string): string[] => model.lineageOf(category).map((level) => `{${level}Name}`);
  for (const { tag, routes } of sections) {
    for (const route of routes) {
      if (route.path === API_ROOT) {
        paths['/api/latest'] = { get: operationOf(route, tag, 'get_caller', schemas) };
        continue;
      }
      if (isServiceWide(route.path)) {
        add(route, tag, [route.path.slice(1)], model.root);
        continue;
      }
      for (const category of model.lineages.keys()) {
        if (!appliesTo(route, category === model.root)) continue;
        const rest = route.path === COLLECTION ? namesOf(category).slice(0, -1) : [...namesOf(category), route.path];
        add(route, tag, [category, ...rest], category);
      }
      for (const { name, categoryIn } of route.aliases ?? []) {
        const category = categoryIn(model);
        if (category) add(route, tag, [name, ...namesOf(category), ...route.path.split('/').slice(1)], category);
      }
    }
  }
  return {
    openapi: '3.1.0',
    info: {
      title: 'Preferences API',
      version: '1',
      description: "Users' saved queries, dashboards and settings. `/api/v1` is the same as `/api/latest`.",
    },
    servers: [{ url: basePath || '/' }],
    security: [{ bearer: [] }],
    tags: Array.from(new Set(sections.map(({ tag }) => tag)), (name) => ({ name })),
    paths,
    components: {
      securitySchemes: { bearer: { type: 'http', scheme: 'bearer', bearerFormat: 'JWT' } },
      responses: { Problem: PROBLEM_RESPONSE },
      schemas,
    },
  };
}
