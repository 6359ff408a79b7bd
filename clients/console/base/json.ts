import { ExactNumber, type Json, type JsonObject, parseJson, stringifyJson } from '../../client/index.ts';
import { JsonSyntaxError, strictJson } from '../../common/edited-json.ts';

export function toText(value: Json): string {
  return stringifyJson(value, 2);
}

export function isObject(value: Json | undefined): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof ExactNumber);
}

/** JSON.parse would keep the last of them, and so drop what someone typed. */
function repeatedKey(json: string): string | undefined {
  const open: Set<string>[] = [];
  for (const [token, quoted, colon] of json.matchAll(/("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|[{}]/g)) {
    if (token === '{') open.push(new Set());
    if (token === '}') open.pop();
    if (!quoted || !colon) continue;
    const key: string = JSON.parse(quoted);
    if (open.at(-1)?.has(key)) return quoted;
    open.at(-1)?.add(key);
  }
  return undefined;
}

/** Reads what someone typed, with any comments and trailing commas, and without rounding any number. */
export function parseValue(typed: string): Json {
  let text: string;
  try {
    text = strictJson(typed);
  } catch (cause) {
    throw cause instanceof JsonSyntaxError ? new Error(`This ${cause.message}`, { cause }) : cause;
  }
  const repeated = repeatedKey(text);
  if (repeated) throw new Error(`The key ${repeated} is given twice in one JSON object.`);
  return parseJson(text);
}

export function parseObject(typed: string): JsonObject {
  const value = parseValue(typed);
  if (!isObject(value)) throw new Error('This must be a JSON object, in { and }.');
  return value;
}

/** Labels are users' text, and one may be `__proto__` or `constructor`. */
export function ownEntry<T>(record: Readonly<Record<string, T>>, key: string): T | undefined {
  return Object.hasOwn(record, key) ? record[key] : undefined;
}

/** Empty unless the key holds a string. */
export function textAt(object: JsonObject, key: string): string {
  const value = object[key];
  return typeof value === 'string' ? value : '';
}

/** Empty text removes the key. */
export function withText(object: JsonObject, key: string, text: string): JsonObject {
  return { ...object, [key]: text === '' ? undefined : text };
}

/** Near enough to draw. */
export function numberOf(value: Json | undefined): number | undefined {
  return typeof value === 'number' || typeof value === 'bigint' || value instanceof ExactNumber
    ? Number(value)
    : undefined;
}
