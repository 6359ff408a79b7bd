import { KEY_PREFIX } from './storage.ts';

export interface PageListeners {
  /** The user has come back to the page. */
  onShown(): void;
  onOnline(): void;
  onOffline(): void;
  /** The page is hidden. On a phone this may be the last event before it is ended. */
  onHidden(): void;
  /** The page is closing, or is about to be frozen. */
  onLeaving(): void;
  onResumed(): void;
  /** Another tab has written one of the store's keys, or with `null` has cleared the storage. */
  onStorage(key: string | null): void;
}

/** Listens until the function that it returns is called. Outside a browser it does nothing. */
export function listenToPage(listeners: PageListeners): () => void {
  const stopping = new AbortController();
  // Capturing, because a document's `freeze` and `resume` do not bubble up to the window.
  const on = (type: string, listener: (event: Event) => void, capture = false): void =>
    globalThis.addEventListener?.(type, listener, { capture, signal: stopping.signal });
  on('focus', listeners.onShown);
  on('visibilitychange', () => (globalThis.document?.hidden ? listeners.onHidden() : listeners.onShown()));
  on('online', listeners.onOnline);
  on('offline', listeners.onOffline);
  on('pagehide', listeners.onLeaving);
  on('freeze', listeners.onLeaving, true);
  on('pageshow', listeners.onResumed);
  on('resume', listeners.onResumed, true);
  on('storage', (event) => {
    const key = 'key' in event && typeof event.key === 'string' ? event.key : null;
    if (key === null || key.startsWith(KEY_PREFIX)) listeners.onStorage(key);
  });
  return () => stopping.abort();
}
