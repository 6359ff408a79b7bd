export type Status = 'loading' | 'ready' | 'saving' | 'offline' | 'error';

/**
 * The same object until something in it changes. Don't change it yourself. The store always sets `loaded` and
 * `signedOut`; they are optional so that a state of your own making, as for a server's rendering, needs neither.
 */
export interface State<Value> {
  readonly value: Value;
  readonly status: Status;
  /** With `offline` and `error`: a `PreferencesError`, or what the token function threw. */
  readonly error?: Error;
  /** False while `initial` stands in for a value that has come from neither the service nor the cache. */
  readonly loaded?: boolean;
  /** The token function gives no token. Changes then stay in this browser. */
  readonly signedOut?: boolean;
}

/** Fits `useSyncExternalStore`. Its functions need no `this`. */
export interface Watched<Value> {
  get(): State<Value>;
  /** Calls `listener` after each change, until the function that it returns is called. */
  subscribe(listener: () => void): () => void;
}
