import {
  type Json,
  type JsonObject,
  normalPath,
  PreferencesError,
  pathSegment,
  type SyncAddress,
} from '../client/index.ts';
import type { View } from './effect.ts';
import { asError } from './errors.ts';
import { copyOf, memberOf, type Value } from './json-values.ts';
import { copyPlainParts, describePath, toJson, type ValueAndJson } from './setting-json.ts';
import type { SettingOptions, StandardSchema } from './setting-types.ts';

/** Where a setting's value is in its stored form, `{"value": …, "version"?: n}`. */
export const VALUE_PATH: readonly string[] = ['value'];

/** How a page brings a stored value to its own version. */
export interface Reader {
  readonly version: number;
  migrate?(stored: Json, storedVersion: number): Json;
}

/** What the application says of one setting. */
export interface Definition extends Reader {
  readonly name: string;
  readonly initial: unknown;
  readonly initialJson: Value;
  readonly schema?: StandardSchema;
  toJson(value: unknown): Json;
}

/** What the user is shown. With an `error`, that is `initial` in place of a stored value. */
export interface Reading extends ValueAndJson {
  /** Before it passed through the schema. */
  readonly raw: Value;
  readonly error?: Error;
}

export function define(
  name: string,
  initial: unknown,
  { schema, version = 0, migrate }: SettingOptions<unknown> = {},
): Definition {
  if (!Number.isInteger(version) || version < 0 || version >= 1e15) {
    throw new TypeError(`The version of the setting ${JSON.stringify(name)} must be a whole number, at least 0.`);
  }
  const convert = (value: unknown): Json => toJson(value, { name, hasSchema: schema !== undefined });
  return {
    name,
    initial: copyPlainParts(initial),
    initialJson: initial === undefined ? undefined : convert(initial),
    schema,
    version,
    migrate: migrate && ((stored, storedVersion) => convert(migrate(copyOf(stored), storedVersion))),
    toJson: convert,
  };
}

/** Undefined while the name or the object is not known. */
export function addressOf(
  name: string | null | undefined,
  options: SettingOptions<unknown> = {},
): SyncAddress | undefined {
  const { object } = options;
  if (name === null || name === undefined || object === null || (object === undefined && 'object' in options))
    return undefined;
  // This throws if the name is not a valid one.
  pathSegment(name);
  return { object: object === undefined ? '' : normalPath(object), type: 'setting', name, builtIn: true };
}

export function storedForm(value: Value, version: number): JsonObject {
  return { ...(value !== undefined && { value }), ...(version > 0 && { version }) };
}

export function versionOf(stored: Value): number {
  const version = memberOf(stored, 'version');
  return typeof version === 'number' ? version : 0;
}

/** Layers do not merge: one of them is the value. */
export function winnerOf({ own, inherited, locked }: View): Value {
  return locked ? inherited : (own ?? inherited);
}

/** The value in a stored form that is no newer than the reader's version. It throws if it can't be had. */
export function migrated(stored: Value, { version, migrate }: Reader): Json {
  const value = memberOf(stored, 'value');
  // Left from a time when the configuration had its own type `setting`.
  if (value === undefined) throw new Error('it has no "value".');
  return migrate && versionOf(stored) < version ? migrate(value, versionOf(stored)) : value;
}

/** Each call gives a new copy, which the application may change. */
export function read(definition: Definition, stored: Value): Reading {
  const { name, version, initialJson } = definition;
  const placeholder = (error?: Error): Reading => ({
    value: copyPlainParts(definition.initial),
    json: initialJson,
    raw: initialJson,
    error,
  });
  if (stored === undefined) return placeholder();
  if (versionOf(stored) > version) return placeholder(newerVersionError(name));
  try {
    const raw = migrated(stored, definition);
    const value = throughSchema(definition, raw);
    return { value, raw, json: definition.schema ? definition.toJson(value) : raw };
  } catch (cause) {
    const detail = `The stored value of the setting ${JSON.stringify(name)} can't be used: ${asError(cause).message}`;
    return placeholder(new PreferencesError({ code: 'invalid-value', detail, cause }));
  }
}

/** The JSON to store for a value. It throws for one that could not be read back. */
export function write(definition: Definition, value: unknown): Json {
  const json = definition.toJson(value);
  try {
    if (definition.schema) throughSchema(definition, json);
    return json;
  } catch (cause) {
    throw new TypeError(`The setting ${JSON.stringify(definition.name)} can't be stored: ${asError(cause).message}`, {
      cause,
    });
  }
}

function throughSchema({ schema }: Definition, json: Json): unknown {
  if (!schema) return copyOf(json);
  const result = schema['~standard'].validate(copyOf(json));
  if ('then' in result) {
    result.catch(() => {});
    throw new Error('its schema is asynchronous.');
  }
  if (!result.issues) return result.value;
  const { path = [], message = '' } = result.issues[0] ?? {};
  const keys = path.map((step) => (typeof step === 'object' ? step.key : step));
  throw new Error(`as JSON, ${describePath(keys)} does not fit its schema (${message}).`);
}

export function lockedError(name: string): PreferencesError {
  const detail = `The setting ${JSON.stringify(name)} is locked by an administrator, so it was not changed.`;
  return new PreferencesError({ code: 'locked', detail });
}

export function newerVersionError(name: string): PreferencesError {
  const detail = `A newer version of the application has stored the setting ${JSON.stringify(name)}; reload the page.`;
  return new PreferencesError({ code: 'newer-version', detail });
}

export const SETTINGS_UNSUPPORTED = {
  code: 'route-not-found',
  detail: 'This version of the service has no settings; upgrade the service.',
} as const;
