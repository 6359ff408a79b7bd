import { LIMITS } from '../../base/limits.ts';
import { PROBLEMS } from '../../base/problem.ts';
import type { Config } from '../config/config.ts';
import { typeNames } from '../config/config.ts';
import type { Parameter } from '../http/parameters.ts';
import { FLAG } from '../http/parameters.ts';
import type { Route } from '../http/route.ts';

export type Schema = Readonly<Record<string, unknown>>;

/** What only the document needs to know of a route. */
export interface Particulars {
  /** It is a 428 without. */
  readonly needsIfMatch?: boolean;
  /** Its 200 has a `Location` too. */
  readonly moves?: boolean;
  /** Further headers of its successes, each with its description. */
  readonly headers?: Readonly<Record<string, string>>;
}

/** One feature's part of the document. */
export interface Section {
  /** The heading of its routes. */
  readonly tag: string;
  readonly routes: readonly Route[];
  readonly particulars?: ReadonlyMap<Route, Particulars>;
  schemas?(config: Config): Readonly<Record<string, Schema>>;
}

export function ref(name: string): Schema {
  return { $ref: `#/components/schemas/${name}` };
}

export const TEXT = { type: 'string' };
export const BOOLEAN = { type: 'boolean' };
export const UUID = { type: 'string', format: 'uuid' };
export const COUNT = { type: 'integer', minimum: 0 };
const DATE = { type: 'integer', description: 'Milliseconds since 1970, UTC.' };
export const DATES = { createdDate: DATE, lastUpdatedDate: DATE };
export const NAME = { type: 'string', minLength: 1, maxLength: LIMITS.nameLength };
/** Without `additionalProperties`, generators take it for an empty object. */
export const ANY_OBJECT = { type: 'object', additionalProperties: true };
export const PATH = { ...TEXT, description: "An object's URL below `/api/latest/`." };
export const CODE = { ...TEXT, description: 'Stable; later releases may add more.', examples: Object.keys(PROBLEMS) };
export const listOf = (items: Schema, more: Schema = {}): Schema => ({ type: 'array', items, ...more });
export const mapOf = (values: Schema, more: Schema = {}): Schema => ({
  type: 'object',
  additionalProperties: values,
  ...more,
});
export const orNull = (schema: Schema): Schema => ({ anyOf: [schema, { type: 'null' }] });

/** What a client receives. Later releases may add fields. */
export function output(required: Record<string, Schema>, optional: Record<string, Schema> = {}): Schema {
  return { type: 'object', required: Object.keys(required), properties: { ...required, ...optional } };
}

/** What a client sends: any other field is refused. */
export function input(
  required: Record<string, Schema>,
  optional: Record<string, Schema>,
  ignored: readonly string[] = [],
): Schema {
  const serverSet = Object.fromEntries(ignored.map((field) => [field, { readOnly: true, description: 'Ignored.' }]));
  return { ...output(required, { ...optional, ...serverSet }), additionalProperties: false };
}

export function parameterSchema({ choices, isInteger, minimum, format, mayRepeat }: Parameter): Schema {
  if (mayRepeat) return listOf(TEXT);
  if (choices === FLAG) return { type: 'boolean' };
  return isInteger ? { type: 'integer', minimum } : { type: 'string', enum: choices, format };
}

export function typeSchema(configured: Config['types']): Schema {
  const known = typeNames(configured);
  const description = `One of ${known.join(', ')}, or any that starts with \`X-\`. Case does not matter.`;
  return { ...TEXT, minLength: 1, maxLength: LIMITS.typeLength, description, examples: known };
}

export const PROBLEM: Schema = output(
  { status: COUNT, title: TEXT, code: CODE, detail: TEXT, requestId: TEXT },
  { pointer: TEXT, candidates: listOf(output({ id: UUID, owner: TEXT })), parameter: TEXT, position: COUNT },
);
