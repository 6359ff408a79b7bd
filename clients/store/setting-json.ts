import { ExactNumber, type Json } from '../client/index.ts';
import { isEqual, isObject, memberOf, type Value } from './json-values.ts';

type Path = readonly (string | number)[];

/** An object of no class. */
function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  // Another frame has its own `Object.prototype`.
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

export function describePath(path: readonly PropertyKey[]): string {
  return path.length === 0 ? 'the value' : `the key ${JSON.stringify(path.map(String).join('.'))}`;
}

/**
 * A setting's value as JSON, in a copy. It throws for what would not come back as it went in. With a schema, that has
 * the job of reviving a date or another class's object.
 */
export function toJson(given: unknown, { name, hasSchema }: { name: string; hasSchema: boolean }): Json {
  const ancestors = new Set<object>();
  const refuse = (path: Path, what: string): never => {
    throw new TypeError(`The setting ${JSON.stringify(name)} can't be stored: ${describePath(path)} is ${what}.`);
  };

  function convert(value: unknown, path: Path): Json {
    if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
    if (typeof value === 'number')
      return comesBack(value) ? value : refuse(path, `${value}, which JSON can't hold exactly`);
    if (typeof value === 'bigint') {
      return hasSchema || !Number.isSafeInteger(Number(value))
        ? value
        : refuse(path, 'a bigint that would come back as a number');
    }
    if (value instanceof ExactNumber) return value;
    if (typeof value !== 'object')
      return refuse(path, value === undefined ? 'undefined; use null' : `a ${typeof value}`);
    if (ancestors.has(value)) return refuse(path, 'an object that contains itself');
    ancestors.add(value);
    const json = convertObject(value, path);
    ancestors.delete(value);
    return json;
  }

  function convertObject(value: object, path: Path): Json {
    if (Array.isArray(value)) return Array.from(value, (item, index) => convert(item, [...path, index]));
    if (!isPlainObject(value)) {
      const kind = `an instance of ${value.constructor?.name || 'a class'}`;
      if (value instanceof Map || value instanceof Set) return refuse(path, `${kind}; use an object or an array`);
      if (!hasSchema) return refuse(path, `${kind}; store plain JSON, or give a schema that revives it`);
      if (value instanceof Date && Number.isNaN(value.getTime())) return refuse(path, 'an invalid date');
      if ('toJSON' in value && typeof value.toJSON === 'function') return convert(value.toJSON(), path);
    }
    const members = Object.entries(value).filter(([, member]) => member !== undefined);
    return Object.fromEntries(members.map(([key, member]) => [key, convert(member, [...path, key])]));
  }

  return convert(given, []);
}

/** An integer past 2^53 is read as a `bigint`, unless it is so large that it is written with an exponent. */
function comesBack(number: number): boolean {
  return Number.isFinite(number) && (Math.abs(number) <= Number.MAX_SAFE_INTEGER || Math.abs(number) >= 1e21);
}

/** Svelte's `bind:` changes a value in place, which must not change the application's `initial`. */
export function copyPlainParts(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(copyPlainParts);
  if (!isPlainObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, copyPlainParts(member)]));
}

/** A value as the application is given it, and as JSON. */
export interface ValueAndJson {
  readonly value: unknown;
  readonly json: Value;
}

/**
 * `next`'s value, with each part that has not changed taken from `previous`. Libraries compare by identity, and a grid
 * that is handed a new array of the same filters goes back to its first page.
 */
export function keepingUnchanged(previous: ValueAndJson, next: ValueAndJson): unknown {
  if (isEqual(previous.json, next.json)) return previous.value;
  const [before, after] = [previous.value, next.value];
  if (Array.isArray(before) && Array.isArray(after) && Array.isArray(previous.json) && Array.isArray(next.json)) {
    const [jsonBefore, jsonAfter] = [previous.json, next.json];
    return after.map((value, at) =>
      keepingUnchanged({ value: before[at], json: jsonBefore[at] }, { value, json: jsonAfter[at] }),
    );
  }
  if (!isPlainObject(before) || !isPlainObject(after) || !isObject(previous.json)) return after;
  const members = Object.entries(after).map(([key, value]) => {
    const old = { value: Object.hasOwn(before, key) ? before[key] : undefined, json: memberOf(previous.json, key) };
    return [key, keepingUnchanged(old, { value, json: memberOf(next.json, key) })];
  });
  return Object.fromEntries(members);
}
