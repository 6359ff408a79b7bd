import { memoized } from '../../base/collections.ts';
import { asList, asObject, asString, optional } from '../../base/fields.ts';
import { type JsonObject, parseStoredObject, stringifyJson } from '../../base/json.ts';
import { Problem, quote } from '../../base/problem.ts';
import { type Config, hasBuiltInSettings, type TypeConfig } from '../../platform/config/config.ts';
import { foldType } from './preference.ts';
import { checkSetting } from './setting.ts';

export interface PreferenceType {
  /** Undefined for an `X-` type, whose owner chooses the spelling. */
  readonly spelling?: string;
  readonly maxPerOwner?: number;
  /** @default true */
  readonly history?: boolean;
  /** Its layers do not merge, and a default may be locked. */
  readonly isSetting?: boolean;
  check(value: JsonObject, pointer: string, place: { isDefault: boolean }): void | Promise<void>;
  /** The value to store for one that a user has just entered. `stored` is JSON text of the one that it replaces. */
  tidy?(value: JsonObject, pointer: string, stored?: string): Promise<JsonObject>;
}

function checkQuery(value: JsonObject, pointer: string): void {
  for (const key of ['category', 'scope', 'select', 'where', 'orderBy']) {
    optional(value, key, pointer, asString);
  }
}

function checkDashboard(value: JsonObject, pointer: string): void {
  if (!value.has('widgets')) return;
  for (const [index, widget] of asList(value.get('widgets'), `${pointer}/widgets`).entries()) {
    const place = `${pointer}/widgets/${index}`;
    asString(asObject(widget, place).get('reference'), `${place}/reference`);
  }
}

async function checkTimezone(value: JsonObject, pointer: string): Promise<void> {
  const timeZone = asString(value.get('timeZone'), `${pointer}/timeZone`);
  (await import('./time-zone.ts')).requireReadable(timeZone, `${pointer}/timeZone`);
}

async function tidyTimezone(value: JsonObject, pointer: string, stored?: string): Promise<JsonObject> {
  const timeZone = asString(value.get('timeZone'), `${pointer}/timeZone`);
  if (stored !== undefined && parseStoredObject(stored).get('timeZone') === timeZone) return value;
  const { ianaSpelling } = await import('./time-zone.ts');
  return new Map(value).set('timeZone', ianaSpelling(timeZone, `${pointer}/timeZone`));
}

function configuredType(spelling: string, { schema, maxPerOwner, history }: TypeConfig): PreferenceType {
  if (!schema) return { spelling, maxPerOwner, history, check: () => {} };
  let checker: Promise<(value: string, pointer: string) => void> | undefined;
  const check = async (value: JsonObject, pointer: string): Promise<void> => {
    checker ??= import('./schema-check.ts').then(({ schemaCheck }) => schemaCheck(spelling, schema));
    (await checker)(stringifyJson(value), pointer);
  };
  return { spelling, maxPerOwner, history, check };
}

const SETTING: PreferenceType = {
  spelling: 'setting',
  isSetting: true,
  check: checkSetting,
};

const FREE_TYPE: PreferenceType = { check: () => {} };

/** The types that may be written. Any type may be read or deleted, so that unconfiguring one strands nothing. */
export class PreferenceTypes {
  private readonly known: ReadonlyMap<string, PreferenceType>;

  constructor(configured: Config['types']) {
    const types: PreferenceType[] = [
      { spelling: 'query', check: checkQuery },
      { spelling: 'dashboard', check: checkDashboard },
      { spelling: 'timezone', check: checkTimezone, tidy: tidyTimezone, maxPerOwner: 1 },
      ...Object.entries(configured).map(([spelling, config]) => configuredType(spelling, config)),
      ...(hasBuiltInSettings(configured) ? [SETTING] : []),
    ];
    this.known = new Map(types.map((type) => [foldType(type.spelling ?? ''), type]));
  }

  get names(): string[] {
    return [...this.known.values()].flatMap(({ spelling }) => spelling ?? []);
  }

  find(type: string): PreferenceType | undefined {
    return /^x-./is.test(type) ? FREE_TYPE : this.known.get(foldType(type));
  }

  require(type: string, pointer?: string): PreferenceType {
    const found = this.find(type);
    if (found) return found;
    const choices = this.names.join(', ');
    const detail = `There is no type ${quote(type)}; use ${choices}, or one of your own that starts with "X-".`;
    throw new Problem('unknown-type', detail, { pointer });
  }
}

export const typesOf = memoized((config: Config) => new PreferenceTypes(config.types));
