import { asBoolean, asFields, asList, asObject, asString, optional } from '../../base/fields.ts';
import { type Json, JsonNumber, type JsonObject } from '../../base/json.ts';
import { LIMITS } from '../../base/limits.ts';
import { normalName } from '../../base/names.ts';
import { invalidField, Problem, pointerTo } from '../../base/problem.ts';
import { hasBuiltInSettings } from '../../platform/config/config.ts';
import type { Step } from '../../platform/config/model.ts';
import type { ApiRequest } from '../../platform/http/route.ts';
import type { Edit } from './edits.ts';
import { SYNC_LIMITS } from './routes.ts';

/** One preference as a caller sees it on one object. */
export interface ValueAddress {
  readonly steps: readonly Step[];
  readonly type: string;
  readonly name: string;
  /** Any preference of the type will do, whatever its name. */
  readonly single: boolean;
}

export interface Write extends ValueAddress {
  readonly pointer: string;
  readonly edits: readonly Edit[];
  /** Each writer's last change in this write. */
  readonly changes: ReadonlyMap<string, number>;
  readonly firstChange?: string;
  readonly ifVersion: string | null;
  readonly orUnchangedSince?: number;
}

export interface ValueRead extends ValueAddress {
  readonly kind: 'value';
  readonly ifNoneMatch?: string;
}

export interface ListRead {
  readonly kind: 'list';
  readonly steps: readonly Step[];
  readonly type: string;
  readonly shared: boolean;
  readonly summary: boolean;
  readonly after?: string;
  readonly ifNoneMatch?: string;
}

/** All of the caller's settings on one object. */
export interface SettingsRead {
  readonly kind: 'settings';
  readonly steps: readonly Step[];
  readonly after?: string;
}

type Service = Pick<ApiRequest, 'config' | 'model'>;

const ADDRESS_FIELDS = ['object', 'type', 'name', 'single', 'builtIn'];
const WRITE_FIELDS = [...ADDRESS_FIELDS, 'edits', 'changes', 'firstChange', 'ifVersion', 'orUnchangedSince'];
const READ_FIELDS = {
  value: [...ADDRESS_FIELDS, 'kind', 'ifNoneMatch'],
  list: ['object', 'type', 'kind', 'shared', 'summary', 'after', 'ifNoneMatch'],
  settings: ['object', 'kind', 'after'],
};

export const WRITER_PATTERN = /^[\w-]{1,16}$/;

export function parseWrite(json: Json, pointer: string, service: Service): Write {
  const fields = asFields(json, pointer, WRITE_FIELDS);
  const edits = asList(fields.get('edits'), `${pointer}/edits`);
  return {
    ...parseAddress(fields, pointer, service),
    pointer,
    edits: edits.map((edit, index) => parseEdit(edit, `${pointer}/edits/${index}`)),
    changes: parseChanges(fields.get('changes'), `${pointer}/changes`),
    firstChange: optional(fields, 'firstChange', pointer, asString),
    ifVersion: optional(fields, 'ifVersion', pointer, asString) ?? null,
    orUnchangedSince: optional(fields, 'orUnchangedSince', pointer, asWholeNumber),
  };
}

export function parseRead(json: Json, pointer: string, service: Service): ValueRead | ListRead | SettingsRead {
  const kind = asObject(json, pointer).get('kind');
  if (kind !== 'value' && kind !== 'list' && kind !== 'settings')
    throw invalidField(`${pointer}/kind`, 'A read\'s kind is "value", "list" or "settings".');
  const fields = asFields(json, pointer, READ_FIELDS[kind]);
  const ifNoneMatch = optional(fields, 'ifNoneMatch', pointer, asString);
  const after = optional(fields, 'after', pointer, asString);
  if (kind === 'value') return { kind, ...parseAddress(fields, pointer, service), ifNoneMatch };
  const steps = parseObject(fields, pointer, service);
  if (kind === 'settings') {
    requireBuiltInSettings(service);
    return { kind, steps, after };
  }
  return {
    kind,
    steps,
    type: parseName(fields, 'type', pointer),
    shared: optional(fields, 'shared', pointer, asBoolean) ?? false,
    summary: optional(fields, 'summary', pointer, asBoolean) ?? false,
    after,
    ifNoneMatch,
  };
}

function parseAddress(fields: JsonObject, pointer: string, service: Service): ValueAddress {
  if (optional(fields, 'builtIn', pointer, asBoolean)) requireBuiltInSettings(service);
  return {
    steps: parseObject(fields, pointer, service),
    type: parseName(fields, 'type', pointer),
    name: parseName(fields, 'name', pointer),
    single: optional(fields, 'single', pointer, asBoolean) ?? false,
  };
}

function requireBuiltInSettings({ config }: Service): void {
  if (hasBuiltInSettings(config.types)) return;
  const detail = 'The configuration defines its own type "setting", so settings are off; rename that type to use them.';
  throw new Problem('not-enabled', detail);
}

/** An empty path is the root's, for a page that does not know the model. */
function parseObject(fields: JsonObject, pointer: string, { model }: Service): Step[] {
  const path = asString(fields.get('object'), `${pointer}/object`);
  return path === '' ? [] : model.parsePath(path);
}

function parseName(fields: JsonObject, key: 'type' | 'name', parent: string): string {
  const pointer = `${parent}/${key}`;
  return normalName(asString(fields.get(key), pointer), key, pointer);
}

function parseEdit(json: Json, pointer: string): Edit {
  const fields = asFields(json, pointer, ['path', 'value', 'replace']);
  const path = asList(fields.get('path'), `${pointer}/path`).map((key, index) =>
    asString(key, `${pointer}/path/${index}`),
  );
  if (path.length > LIMITS.valueDepth) {
    throw invalidField(`${pointer}/path`, `A value may be nested at most ${LIMITS.valueDepth} deep.`);
  }
  const value = fields.get('value');
  if (path.length === 0 && value !== undefined) asObject(value, `${pointer}/value`);
  return { path, value, replace: optional(fields, 'replace', pointer, asBoolean) };
}

function parseChanges(json: Json | undefined, pointer: string): Map<string, number> {
  const changes = [...asObject(json, pointer)];
  if (changes.length === 0 || changes.length > SYNC_LIMITS.writersPerWrite) {
    throw invalidField(pointer, `A write names the changes of 1 to ${SYNC_LIMITS.writersPerWrite} writers.`);
  }
  if (!changes.every(([writer]) => WRITER_PATTERN.test(writer))) {
    throw invalidField(pointer, 'A writer\'s id has 1 to 16 letters, digits, "_" or "-".');
  }
  return new Map(changes.map(([writer, sequence]) => [writer, asWholeNumber(sequence, pointerTo(pointer, writer))]));
}

function asWholeNumber(json: Json, pointer: string): number {
  const number = json instanceof JsonNumber ? Number(json.text) : Number.NaN;
  if (Number.isSafeInteger(number) && number >= 0) return number;
  throw invalidField(pointer, `${JSON.stringify(pointer)} must be a whole number, at least 0.`);
}
