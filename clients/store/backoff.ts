const FIRST_MS = 500;

/** A timer whose wait about doubles each time it is set. The random part keeps pages from retrying in step. */
export class Backoff {
  readonly #longestMs: number;
  #tries = 0;
  #timer?: ReturnType<typeof setTimeout>;

  constructor(longestMs = 30_000) {
    this.#longestMs = longestMs;
  }

  get isWaiting(): boolean {
    return this.#timer !== undefined;
  }

  /** Does nothing while an earlier wait is running. */
  retry(action: () => void): void {
    const onTime = (): void => {
      this.#timer = undefined;
      action();
    };
    this.#timer ??= setTimeout(onTime, Math.min(FIRST_MS * 2 ** this.#tries++, this.#longestMs) * (1 + Math.random()));
  }

  reset(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#tries = 0;
  }
}
