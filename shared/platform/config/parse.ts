import * as v from 'valibot';
import { LIMITS } from '../../base/limits.ts';
import { didYouMean } from '../../base/suggest.ts';
import { hasUnprintable } from '../../base/text.ts';
import { type CategoryTree, type Config, DEFAULT_MODEL, DEV_DOMAIN, RESERVED_TYPES } from './config.ts';

export class ConfigError extends Error {
  override readonly name = 'ConfigError';
}

/** Route names that stand where a category does. */
const RESERVED_CATEGORIES = ['querybroker', 'queryvhost'];

const isRecord = (input: unknown): input is Record<string, unknown> =>
  typeof input === 'object' && input !== null && !Array.isArray(input);
const record = v.custom<Record<string, unknown>>(isRecord, 'must be an object');
const text = v.pipe(v.string('must be a string'), v.nonEmpty('must not be empty'));
const flag = v.boolean('must be true or false');
const listOf = <T extends v.GenericSchema>(item: T) => v.array(item, 'must be a list');
const textOrList = v.union([text, v.pipe(listOf(text), v.nonEmpty('must not be empty'))], 'must be a string or a list');

function fields<T extends v.ObjectEntries>(entries: T) {
  const names = Object.keys(entries);
  const explain = (issue: v.StrictObjectIssue): string =>
    issue.expected === 'never'
      ? `is not a setting; ${didYouMean(String(issue.input), names, `there are ${names.join(', ')}`)}`
      : 'is missing';
  return v.pipe(record, v.strictObject(entries, explain));
}

/** Unlike `v.record`, this does not quietly skip keys such as `constructor`. */
function mapOf<T extends v.GenericSchema>(key: v.GenericSchema<string>, value: T) {
  return v.pipe(
    record,
    v.transform((input) => new Map(Object.entries(input))),
    v.map(key, value),
    v.transform((entries) => Object.fromEntries(entries)),
  );
}

/** Keys fetched over plain HTTP could be swapped on the way. */
export function isSecureUrl(address: string): boolean {
  if (!URL.canParse(address)) return false;
  const { protocol, hostname } = new URL(address);
  return protocol === 'https:' || (protocol === 'http:' && /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname));
}
const SECURE_URL = 'must be an https URL (or http on loopback)';

const identifier = v.pipe(
  v.string(),
  v.regex(/^[A-Za-z][\w.-]*$/, 'must start with a letter and hold only letters, digits, "_", "." and "-"'),
  v.maxLength(LIMITS.typeLength, `must have at most ${LIMITS.typeLength} characters`),
);
const categoryTree: v.GenericSchema<unknown, CategoryTree> = mapOf(
  identifier,
  v.lazy(() => categoryTree),
);
const group = v.pipe(
  v.string('must be a string'),
  v.regex(/^[^:]+:.+$/, 'must be a group with its domain, such as "corp:ops"'),
);
const groups = v.optional(listOf(group), []);
const offUnlessSet = v.optional(flag, false);

const issuer = v.pipe(
  fields({
    domain: v.pipe(
      text,
      v.check((domain) => !domain.includes(':') && !hasUnprintable(domain), 'must have no colon or control character'),
      v.check((domain) => domain !== DEV_DOMAIN, `"${DEV_DOMAIN}" is reserved for the local runner`),
    ),
    issuer: text,
    audience: textOrList,
    jwksUri: v.optional(v.pipe(text, v.check(isSecureUrl, SECURE_URL))),
    audienceClaim: v.optional(textOrList),
    userClaim: v.optional(textOrList),
    groupsClaim: v.optional(textOrList),
    requiredScopes: v.optional(listOf(v.pipe(text, v.regex(/^\S+$/, 'must be one scope, without spaces')))),
    requiredClaims: v.optional(
      mapOf(text, v.union([v.string(), v.number(), v.boolean()], 'must be a string, a number, true or false')),
    ),
  }),
  v.check(
    (entry) => entry.jwksUri !== undefined || isSecureUrl(entry.issuer),
    `without a jwksUri, the issuer ${SECURE_URL}`,
  ),
);

const origin = v.pipe(
  text,
  v.check(
    (input) => input === '*' || (URL.canParse(input) && new URL(input).origin === input),
    'must be "*" or an origin with no path or trailing slash, such as "https://app.example.com"',
  ),
);

/** A URI reference for CloudEvents, within what EventBridge takes. */
const eventSource = v.pipe(
  text,
  v.regex(/^(?!aws\.)[A-Za-z/][\w.:/-]{0,255}$/, 'must be a name or a URI of up to 256 plain characters, not "aws.…"'),
);

const configSchema = fields({
  model: v.optional(categoryTree, DEFAULT_MODEL),
  issuers: v.optional(listOf(issuer), []),
  superUsers: groups,
  objectAdmins: groups,
  accessList: groups,
  types: v.optional(
    mapOf(
      identifier,
      fields({
        schema: v.optional(record),
        history: v.optional(flag),
        maxPerOwner: v.optional(
          v.pipe(v.number('must be a number'), v.integer('must be whole'), v.minValue(1, 'must be at least 1')),
        ),
      }),
    ),
    {},
  ),
  corsOrigins: v.optional(listOf(origin), []),
  sharing: v.optional(
    fields({ users: offUnlessSet, everyone: offUnlessSet, otherGroups: offUnlessSet, edit: offUnlessSet }),
    {},
  ),
  groupAliases: v.optional(mapOf(group, group), {}),
  readers: v.optional(mapOf(group, listOf(text)), {}),
  reports: v.optional(listOf(text), []),
  events: v.optional(fields({ source: v.optional(eventSource) })),
  quotaMegabytes: v.optional(v.pipe(v.number('must be a number'), v.gtValue(0, 'must be above 0')), 50),
  maxFormat: v.optional(v.picklist([1, 2], 'must be 1 or 2'), 2),
});

/** Checks a configuration's shape and fills in its defaults. Throws a one-line `ConfigError`. */
export function parseConfig(input: unknown): Config {
  const result = v.safeParse(configSchema, input, { abortEarly: true });
  if (!result.success) {
    const [issue] = result.issues;
    throw new ConfigError(`${v.getDotPath(issue) ?? 'configuration'}: ${issue.message}`);
  }
  const config = result.output;
  if (Object.keys(config.model).length !== 1) throw new ConfigError('model: must have exactly one root category');
  refuseRepeats('model: the category', [...RESERVED_CATEGORIES, ...categoriesOf(config.model)]);
  refuseRepeats(
    'issuers: the domain',
    config.issuers.map((entry) => entry.domain),
  );
  refuseRepeats(
    'issuers: the issuer',
    config.issuers.map((entry) => entry.issuer),
  );
  const types = Object.keys(config.types).map((type) => type.toLowerCase());
  refuseRepeats('types: the type', [...RESERVED_TYPES, ...types]);
  if (types.some((type) => type.startsWith('x-'))) throw new ConfigError('types: "X-" types need no configuration');
  return config;
}

function categoriesOf(tree: CategoryTree): string[] {
  return Object.entries(tree).flatMap(([category, below]) => [category, ...categoriesOf(below)]);
}

function refuseRepeats(what: string, names: readonly string[]): void {
  const repeated = names.find((name, index) => names.indexOf(name) !== index);
  if (repeated !== undefined) throw new ConfigError(`${what} "${repeated}" is reserved or given twice`);
}
