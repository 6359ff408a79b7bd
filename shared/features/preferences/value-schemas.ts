import { type Config, hasBuiltInSettings } from '../../platform/config/config.ts';
import { embedded } from '../../platform/openapi/embed.ts';
import type { Schema } from '../../platform/openapi/schema.ts';
import { ANY_OBJECT, BOOLEAN, COUNT, listOf, orNull, output, ref, TEXT } from '../../platform/openapi/schema.ts';

const open = (schema: Schema): Schema => ({ ...schema, ...ANY_OBJECT });
const CLAUSE = orNull(TEXT);

const BUILT_IN: Readonly<Record<string, Schema>> = {
  query: open(output({}, { category: CLAUSE, scope: CLAUSE, select: CLAUSE, where: CLAUSE, orderBy: CLAUSE })),
  dashboard: open(
    output({}, { widgets: listOf(open(output({ reference: { ...TEXT, description: 'A label in `references`.' } }))) }),
  ),
  timezone: open(output({ timeZone: { ...TEXT, description: 'An IANA name, such as `Europe/Paris`.' } })),
};

const SETTING: Schema = output(
  { value: { description: 'Any JSON.' } },
  {
    version: { ...COUNT, description: "The version of the application's shape for `value`. Left out, it is 0." },
    locked: { ...BOOLEAN, description: "Only in a default, which then wins over the users' own values." },
  },
);

const nameOf = (type: string): string => `${type.charAt(0).toUpperCase()}${type.slice(1)}Value`;

/** Each type's value, as `QueryValue` and so on, and `ValueByType` to look one up. */
export function valueSchemas(configured: Config['types']): Record<string, Schema> {
  const types = [
    ...Object.entries(BUILT_IN),
    ...Object.entries(configured).map(([type, { schema }]) => [type, schema ?? ANY_OBJECT] as const),
    ...(hasBuiltInSettings(configured) ? [['setting', SETTING] as const] : []),
  ];
  return {
    ...Object.fromEntries(types.flatMap(([type, schema]) => Object.entries(embedded(nameOf(type), schema)))),
    ValueByType: {
      ...output(Object.fromEntries(types.map(([type]) => [type, ref(nameOf(type))]))),
      description: "No request's body: it gives each type's `value`. That of an `X-` type is any object.",
    },
  };
}
