const POLLING = {
  firstMs: 30_000,
  longestMs: 10 * 60_000,
  /** A notice can be lost, so even what notices cover is read again after this long. */
  withNoticesMs: 30 * 60_000,
} as const;

/** The timer for reads while a page is visible. Most pages see no change from elsewhere, so it slows down. */
export class Polling {
  readonly #fixedMs?: number;
  readonly #poll: (evenWithNotices: boolean) => void;
  #timer?: ReturnType<typeof setTimeout>;
  #quietPolls = 0;
  #sinceFullReadMs = 0;

  constructor(fixedMs: number | undefined, poll: (evenWithNotices: boolean) => void) {
    this.#fixedMs = fixedMs;
    this.#poll = poll;
  }

  start(): void {
    const interval = this.#fixedMs ?? Math.min(POLLING.firstMs * 2 ** this.#quietPolls, POLLING.longestMs);
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined;
      if (globalThis.document?.hidden) return;
      this.#quietPolls++;
      this.#sinceFullReadMs += interval;
      const isFull = this.#sinceFullReadMs >= POLLING.withNoticesMs;
      if (isFull) this.#sinceFullReadMs = 0;
      this.start();
      this.#poll(isFull);
    }, interval);
  }

  /** Where someone else has made one change, more are likely. */
  startOver(): void {
    if (this.#fixedMs !== undefined || this.#quietPolls === 0) return;
    this.stop();
    this.start();
  }

  stop(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#quietPolls = 0;
  }
}
