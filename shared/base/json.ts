import { faultIn, lineAndColumn } from './json-syntax.ts';
import { Problem, pointerTo, quote } from './problem.ts';

/** A number as it was written, since a double would round 9007199254740993. */
export class JsonNumber {
  constructor(readonly text: string) {}
}

/** A Map, because a plain object reorders integer keys and treats `__proto__` specially. */
export type JsonObject = Map<string, Json>;
export type Json = null | boolean | string | JsonNumber | Json[] | JsonObject;

/** Above any permitted value in its envelope, and low enough for recursive code to be safe. */
const MAX_DEPTH = 128;
const SCALAR = /[^\s,\]}]+/y;

/** Reads JSON without losing digits, keys or their order. Errors name the text `what`, and count from `firstLine`. */
export function parseJson(text: string, what = 'The body', firstLine = 1): Json {
  parsePlainJson(text, what, firstLine);
  return new ValidJsonReader(text).read();
}

/** `check` gets the built-in parser's result, and so may refuse the body before the far slower reading of it. */
export function parseCheckedJson(text: string, check?: (plain: unknown) => void): Json {
  const plain = parsePlainJson(text, 'The body', 1);
  check?.(plain);
  return new ValidJsonReader(text).read();
}

function parsePlainJson(text: string, what: string, firstLine: number): unknown {
  try {
    return JSON.parse(text);
  } catch {
    const { at, cause } = faultIn(text);
    const { line, column } = lineAndColumn(text, at);
    const place = `line ${firstLine + line - 1}, column ${column}`;
    throw new Problem('bad-json', `${what} is not valid JSON at ${place}: ${cause}.`);
  }
}

/** The built-in parser has checked the syntax, so this only has to find the tokens. */
class ValidJsonReader {
  private at = 0;
  private readonly path: (string | number)[] = [];

  constructor(private readonly text: string) {}

  read(): Json {
    const first = this.peek();
    if (first === '"') return this.readString();
    if (first !== '{' && first !== '[') return this.readScalar();
    if (this.path.length >= MAX_DEPTH) {
      throw new Problem('invalid-field', 'The JSON is nested too deeply; flatten it.', { pointer: this.pointer() });
    }
    this.at++;
    const container = first === '{' ? this.readMembers() : this.readElements();
    this.at++;
    return container;
  }

  private readMembers(): JsonObject {
    const members: JsonObject = new Map();
    while (this.peek() !== '}') {
      const key = this.readString();
      this.path.push(key);
      if (members.has(key)) {
        throw new Problem('duplicate', `The key ${quote(key)} is given twice; keep one.`, { pointer: this.pointer() });
      }
      members.set(key, this.read());
      this.path.pop();
    }
    return members;
  }

  private readElements(): Json[] {
    const elements: Json[] = [];
    while (this.peek() !== ']') {
      this.path.push(elements.length);
      elements.push(this.read());
      this.path.pop();
    }
    return elements;
  }

  private readString(): string {
    const start = this.at++;
    let escaped = false;
    for (let char = this.text[this.at]; char !== '"'; char = this.text[++this.at]) {
      if (char === '\\') {
        escaped = true;
        this.at++;
      }
    }
    this.at++;
    return escaped ? String(JSON.parse(this.text.slice(start, this.at))) : this.text.slice(start + 1, this.at - 1);
  }

  private readScalar(): Json {
    SCALAR.lastIndex = this.at;
    const word = SCALAR.exec(this.text)?.[0] ?? '';
    this.at += word.length;
    if (word === 'null') return null;
    return word === 'true' || word === 'false' ? word === 'true' : new JsonNumber(word);
  }

  private peek(): string {
    let char = this.text.charAt(this.at);
    while (char === ',' || char === ':' || char === ' ' || char === '\n' || char === '\r' || char === '\t') {
      char = this.text.charAt(++this.at);
    }
    return char;
  }

  private pointer(): string {
    return this.path.reduce<string>(pointerTo, '');
  }
}

/** Minified, so the result never holds a line break. */
export function stringifyJson(json: Json): string {
  if (json instanceof JsonNumber) return json.text;
  if (Array.isArray(json)) return `[${json.map(stringifyJson).join(',')}]`;
  if (json instanceof Map) return joinMembers([...json].map(([key, member]) => [key, stringifyJson(member)]));
  return JSON.stringify(json);
}

/** Builds a JSON object from members that are JSON text already. */
export function joinMembers(members: Iterable<readonly [key: string, json: string]>): string {
  return `{${Array.from(members, ([key, json]) => `${JSON.stringify(key)}:${json}`).join(',')}}`;
}

/** Reads JSON text that this service wrote from an object. */
export function parseStoredObject(text: string): JsonObject {
  const json = parseJson(text);
  if (!(json instanceof Map)) throw new TypeError('A stored value is not a JSON object');
  return json;
}

/** Levels of objects and lists: `{}` has 1. */
export function depthOf(json: Json): number {
  if (!(json instanceof Map) && !Array.isArray(json)) return 0;
  let deepest = 0;
  for (const child of json.values()) deepest = Math.max(deepest, depthOf(child));
  return deepest + 1;
}

/** JSON Merge Patch (RFC 7396). */
export function mergePatch(target: Json | undefined, patch: JsonObject): JsonObject {
  const merged: JsonObject = new Map(target instanceof Map ? target : []);
  for (const [key, change] of patch) {
    if (change === null) merged.delete(key);
    else merged.set(key, change instanceof Map ? mergePatch(merged.get(key), change) : change);
  }
  return merged;
}
