export const SUBPROTOCOL = 'prefs.v1';

export const LIVE_LIMITS = {
  /** Of one user, in one region. */
  connections: 50,
  /** Of one connection. */
  subscriptions: 100,
  /** The gateway's own. */
  connectionMs: 2 * 3_600_000,
} as const;

/** All that a client is ever sent. `object` is the text with which it subscribed. */
export type Message =
  | { readonly type: 'subscribed'; readonly object: string }
  | { readonly type: 'changed'; readonly object: string; readonly changes?: readonly string[] }
  | { readonly type: 'error'; readonly object?: string; readonly code: string }
  | { readonly type: 'pong' };
