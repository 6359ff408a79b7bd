import type { PreferencesClient } from '../../client/index.ts';
import { Notices } from '../../store/notices.ts';

/** A notice can be lost, so what is shown is read again this often. */
const REREAD_MS = 5 * 60_000;
/** Notices that come within this of the first make one read. */
const GATHER_MS = 250;

export interface Watcher {
  /** Calls `listener` when preferences on any of these objects may have changed, until its result is called. */
  watch(paths: readonly string[], listener: () => void): () => void;
  close(): void;
}

/** The store's connection without its cache, whose lists are each of one type on one object. */
export function openWatcher(client: PreferencesClient, noticesUrl: string | undefined): Watcher {
  const watched = new Map<() => void, readonly string[]>();
  const due = new Set<() => void>();
  let gathering: ReturnType<typeof setTimeout> | undefined;

  const flush = (): void => {
    gathering = undefined;
    if (document.hidden) return;
    for (const listener of due) if (watched.has(listener)) listener();
    due.clear();
  };
  const onNotice = (objects: readonly string[]): void => {
    for (const [listener, paths] of watched) if (paths.some((path) => objects.includes(path))) due.add(listener);
    gathering ??= setTimeout(flush, GATHER_MS);
  };
  const { token } = client.transport.options;
  const objects = (): string[] => [...new Set([...watched.values()].flat())];
  const notices = new Notices({
    WebSocket,
    url: () => noticesUrl,
    token: async () => (typeof token === 'function' ? token() : token),
    now: Date.now,
    objects,
    onNotice,
  });

  // Coming back to the page also catches up where there are no notices.
  const catchUp = (event?: Event): void => {
    if (event?.type === 'online') notices.close();
    notices.update();
    onNotice(objects());
  };
  const rereading = noticesUrl === undefined ? undefined : setInterval(catchUp, REREAD_MS);
  const listening = new AbortController();
  for (const type of ['visibilitychange', 'online']) addEventListener(type, catchUp, { signal: listening.signal });

  return {
    watch(paths, listener) {
      watched.set(listener, paths);
      // A moment later, when the whole screen has said what it watches.
      queueMicrotask(() => notices.update());
      // The next screen unsubscribes, so that moving between screens keeps the connection.
      return () => void watched.delete(listener);
    },
    close() {
      watched.clear();
      listening.abort();
      clearInterval(rereading);
      clearTimeout(gathering);
      notices.close();
    },
  };
}
