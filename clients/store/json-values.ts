import { ExactNumber, type Json, type JsonObject, parseJson, stringifyJson } from '../client/index.ts';

export type Value = Json | undefined;

export function isObject(value: Value): value is JsonObject {
  return typeof value === 'object' && value !== null && !isArray(value) && !(value instanceof ExactNumber);
}

export function isArray(value: Value): value is readonly Json[] {
  return Array.isArray(value);
}

/** Never an inherited property, because a key may be `constructor` or `__proto__`. */
export function memberOf(value: Value, key: string): Value {
  return isObject(value) && Object.hasOwn(value, key) ? value[key] : undefined;
}

/** An assignment would take the key `__proto__` for the prototype. */
export function setMember(object: JsonObject, key: string, value: Value): void {
  if (value === undefined) delete object[key];
  else Object.defineProperty(object, key, { value, writable: true, enumerable: true, configurable: true });
}

/** As the service lays a value over a default: objects merge, and all else replaces. */
export function overlay(under: Value, over: Value): Value {
  if (over === undefined) return under;
  if (!isObject(under) || !isObject(over)) return over;
  const merged = { ...under };
  for (const [key, member] of Object.entries(over)) setMember(merged, key, overlay(memberOf(under, key), member));
  return merged;
}

/** The order of an object's keys does not count. */
export function isEqual(a: Value, b: Value): boolean {
  if (a === b) return true;
  if (isArray(a) && isArray(b)) return a.length === b.length && a.every((item, index) => isEqual(item, b[index]));
  if (!isObject(a) || !isObject(b)) return a instanceof ExactNumber && b instanceof ExactNumber && a.text === b.text;
  const keys = Object.keys(a);
  return keys.length === Object.keys(b).length && keys.every((key) => isEqual(a[key], memberOf(b, key)));
}

/** It throws for what JSON can't hold. */
export function copyOf(value: unknown): Json {
  return parseJson(stringifyJson(value));
}
