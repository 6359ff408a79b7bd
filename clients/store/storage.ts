import { parseJson, stringifyJson } from '../client/index.ts';
import type { KeyValueStorage } from './types.ts';

/** Every key of this store's starts with it. */
export const KEY_PREFIX = 'prefs.v2 ';
/** Lists the keys in a storage that can't list them itself. */
const INDEX_KEY = `${KEY_PREFIX}keys`;

export function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

function checksumOf(text: string): string {
  let sum = 0;
  for (let index = 0; index < text.length; index++) sum = (Math.imul(sum, 31) + text.charCodeAt(index)) >>> 0;
  return sum.toString(36);
}

/** An item's text is `<time of last use> <checksum> <JSON>`. Without the right checksum it counts as absent. */
export function encodeItem(key: string, value: unknown): string {
  const json = stringifyJson(value);
  return `${Date.now()} ${checksumOf(key + json)} ${json}`;
}

export function decodeItem<T>(key: string, text: string): T | undefined {
  const checksum = checksumIn(text);
  const json = text.slice(text.indexOf(' ') + checksum.length + 2);
  return checksum === checksumOf(key + json) ? attempt(() => parseJson<T>(json)) : undefined;
}

const checksumIn = (text: string): string => text.split(' ', 2)[1] ?? '';

/** A storage that may be missing, blocked, full or corrupt. No method throws. */
export class SafeStorage {
  /** So that an unchanged item is not parsed again, and reads as the same object. */
  readonly #parsed = new Map<string, { checksum: string; value: unknown }>();
  /** Tabs can overwrite each other's changes to the index, so each keeps putting its own keys back. */
  readonly #written = new Set<string>();
  readonly #storage?: KeyValueStorage;

  constructor(storage?: KeyValueStorage | null) {
    this.#storage = storage ?? undefined;
  }

  get exists(): boolean {
    return this.#storage !== undefined;
  }

  text(key: string): string | undefined {
    return attempt(() => this.#storage?.getItem(key)?.toString());
  }

  read<T>(key: string): T | undefined;
  read(key: string): unknown {
    const text = this.text(key) ?? '';
    const checksum = checksumIn(text);
    const known = this.#parsed.get(key);
    if (known?.checksum === checksum) return known.value;
    const value = decodeItem(key, text);
    if (value !== undefined) this.#parsed.set(key, { checksum, value });
    return value;
  }

  /** False if it was not stored. */
  write(key: string, value: unknown, text = encodeItem(key, value)): boolean {
    if (!this.#setText(key, text)) return false;
    this.#parsed.set(key, { checksum: checksumIn(text), value });
    if (!this.#canList) this.#written.add(key);
    this.#updateIndex();
    return true;
  }

  lastUseOf(key: string): number {
    return Number.parseInt(this.text(key) ?? '', 10) || 0;
  }

  markUsed(key: string, at: number): void {
    const text = this.text(key);
    if (text) this.#setText(key, text.replace(/^\d+/, String(at)));
  }

  remove(key: string): void {
    attempt(() => this.#storage?.removeItem(key));
    this.#parsed.delete(key);
    this.#written.delete(key);
    this.#updateIndex();
  }

  keys(prefix: string): string[] {
    const storage = this.#storage;
    const listed = (): unknown[] => Array.from({ length: storage?.length ?? 0 }, (_, index) => storage?.key?.(index));
    const all = new Set(this.#canList ? attempt(listed) : this.#updateIndex());
    for (const key of this.#parsed.keys()) if (!all.has(key)) this.#parsed.delete(key);
    return [...all].filter((key): key is string => typeof key === 'string' && key.startsWith(prefix));
  }

  get #canList(): boolean {
    return !this.#storage || typeof attempt(() => this.#storage?.key) === 'function';
  }

  #setText(key: string, text: string): boolean {
    const setItem = (): boolean => {
      this.#storage?.setItem(key, text);
      return this.exists;
    };
    return attempt(setItem) ?? false;
  }

  #updateIndex(): string[] {
    if (this.#canList) return [];
    const indexed = this.read<string[]>(INDEX_KEY) ?? [];
    const keys = [...new Set([...indexed, ...this.#written])].filter((key) => this.text(key) !== undefined);
    if (keys.join() !== indexed.join()) this.#setText(INDEX_KEY, encodeItem(INDEX_KEY, keys));
    return keys;
  }
}
