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
  /** Another tab has written or removed one of the store's keys, or with `null` has cleared the storage. */
  onStorage(key: string | null, removedText?: string): void;
}

/** Listens until the function that it returns is called. Outside a browser it does nothing. */
export function listenToPage(listeners: PageListeners): () => void {
  const stopping = new AbortController();
  const options = { signal: stopping.signal };
  const on = (type: string, listener: () => void, capture = false): void =>
    globalThis.addEventListener?.(type, listener, { ...options, capture });
  on('focus', listeners.onShown);
  on('visibilitychange', () => (globalThis.document?.hidden ? listeners.onHidden() : listeners.onShown()));
  on('online', listeners.onOnline);
  on('offline', listeners.onOffline);
  on('pagehide', listeners.onLeaving);
  // Capturing, because a document's `freeze` and `resume` do not bubble up to the window.
  on('freeze', listeners.onLeaving, true);
  on('pageshow', listeners.onResumed);
  on('resume', listeners.onResumed, true);
  const onStorage = ({ key = null, oldValue, newValue }: StorageEvent): void => {
    if (key === null || key.startsWith(KEY_PREFIX))
      listeners.onStorage(key, newValue ? undefined : (oldValue ?? undefined));
  };
  globalThis.addEventListener?.('storage', onStorage, options);
  return () => stopping.abort();
}
