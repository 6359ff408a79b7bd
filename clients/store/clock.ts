import type { Cache } from './cache.ts';

const CACHE_NAME = 'clock';

/** A moment by the page's clock, and how far ahead the service's clock was then thought to be. */
export interface PageTime {
  readonly madeAt: number;
  readonly clockOffset?: number;
}

/** The service's time, since the page's own clock may be wrong by hours. */
export class Clock {
  readonly #cache: Cache;
  #offset?: number;

  constructor(cache: Cache) {
    this.#cache = cache;
    this.#offset = cache.read<number>(CACHE_NAME);
  }

  now(): number {
    return Date.now() + (this.#offset ?? 0);
  }

  stamp(): PageTime {
    return { madeAt: Date.now(), clockOffset: this.#offset };
  }

  /** If the page's clock has been set since, this gives the earlier reading: a change in doubt must not undo a later one. */
  serviceTimeOf({ madeAt, clockOffset }: PageTime): number {
    const offset = this.#offset ?? clockOffset ?? 0;
    return madeAt + Math.min(offset, clockOffset ?? offset);
  }

  /** The service read its clock between `sentAt` and now, which bounds the offset. A slow response can't spoil a good one. */
  observe(serviceTime: number, sentAt: number): void {
    const [least, most] = [serviceTime - Date.now(), serviceTime - sentAt];
    const assumed = this.#offset ?? 0;
    this.#offset = least <= assumed && assumed <= most ? assumed : least;
    this.#cache.writeLasting(CACHE_NAME, this.#offset);
  }
}
