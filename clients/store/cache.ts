import { encodeItem, KEY_PREFIX, type SafeStorage } from './storage.ts';

/**
 * Of keys and values, for all users and services together. With the store's few other keys that stays under 500,000,
 * which is about a tenth of an origin's `localStorage`.
 */
const MOST_CHARACTERS = 499_000;
const LASTING_MS = 30 * 24 * 3_600_000;
const CACHE_PREFIX = `${KEY_PREFIX}cache `;

/** What the store can do without: it is kept between visits while there is room, and the least recently used goes first. */
export class Cache {
  readonly #storage: SafeStorage;
  readonly #prefix: string;
  #lastUse = 0;

  constructor(storage: SafeStorage, service: string) {
    this.#storage = storage;
    this.#prefix = `${CACHE_PREFIX}${service} `;
  }

  read<T>(name: string): T | undefined {
    return this.#storage.read<T>(this.#prefix + name);
  }

  markUsed(name: string): void {
    // Rising, so that uses within one millisecond keep their order.
    this.#lastUse = Math.max(Date.now(), this.#lastUse + 1);
    this.#storage.markUsed(this.#prefix + name, this.#lastUse);
  }

  /** `undefined` removes the item. So does a value for which there is no room, since the old one is out of date. */
  write(name: string, value: unknown): void {
    if (!this.#storage.exists) return;
    const key = this.#prefix + name;
    const text = encodeItem(key, value);
    const room = MOST_CHARACTERS - key.length - text.length;
    const fits = value !== undefined && room >= 0;
    if (fits) this.shrinkTo(room, key);
    if (fits && this.#storage.write(key, value, text)) this.markUsed(name);
    else this.#storage.remove(key);
  }

  /** For a small fact that values depend on. It counts as used in the future, so that they are evicted first. */
  writeLasting(name: string, value: unknown): void {
    if (JSON.stringify(this.read(name)) !== JSON.stringify(value)) this.write(name, value);
    this.#storage.markUsed(this.#prefix + name, Date.now() + LASTING_MS);
  }

  removeAll(namePrefix: string): void {
    for (const key of this.#storage.keys(this.#prefix + namePrefix)) this.#storage.remove(key);
  }

  /** Evicts until at most this many characters are left, apart from the item `except`. */
  shrinkTo(characters: number, except?: string): void {
    const storage = this.#storage;
    const items = storage
      .keys(CACHE_PREFIX)
      .filter((key) => key !== except)
      .map((key) => ({ key, size: key.length + (storage.text(key)?.length ?? 0) }));
    let excess = items.reduce((sum, { size }) => sum + size, 0) - characters;
    if (excess <= 0) return;
    const dated = items.map((item) => ({ ...item, lastUse: storage.lastUseOf(item.key) }));
    for (const { key, size } of dated.sort((a, b) => a.lastUse - b.lastUse)) {
      if (excess > 0) storage.remove(key);
      excess -= size;
    }
  }
}
