import { PreferencesError } from '../client/index.ts';
import { Backoff } from './backoff.ts';
import { dueReads } from './batch.ts';
import { asError } from './errors.ts';
import { Notices } from './notices.ts';
import { listenToPage } from './page-events.ts';
import { Polling } from './polling.ts';
import type { Replica } from './replica.ts';
import type { Summary } from './results.ts';
import { Sync } from './sync.ts';
import { REMINDER_KEY, Takeover } from './takeover.ts';
import type { StoreConfig } from './types.ts';

/** A drag has no pause, and is saved this many debounce times after its first unsent change. */
const LONGEST_DEBOUNCES = 5;
/** Coming back to a page fires two events, which should make one read. */
const GATHER_EVENTS_MS = 50;
/** After this many conflicts in a row a write waits for the back-off, like any other failure. */
const MOST_CONFLICTS = 12;

type Timer = ReturnType<typeof setTimeout>;

/** Decides when to read and when to send. */
export class Scheduler {
  readonly sync: Sync;
  readonly #replica: Replica;
  readonly #takeover: Takeover;
  readonly #notices: Notices;
  readonly #polling: Polling;
  readonly #backoff: Backoff;
  readonly #debounceMs: number;
  /** Set while the store is open. */
  #stopListening?: () => void;
  #wakeTimer?: Timer;
  #debounce?: { pause: Timer; limit: Timer };
  #isLeaving = false;
  #conflicts = 0;

  constructor(replica: Replica, config: StoreConfig) {
    const { WebSocket = globalThis.WebSocket, debounceMs = 100, pollMs } = config;
    const { identity, clock } = replica;
    this.#replica = replica;
    this.#debounceMs = debounceMs;
    this.#backoff = new Backoff(pollMs);
    this.#takeover = new Takeover(replica, () => this.wake());
    this.sync = new Sync(replica, this.#takeover, config);
    this.#polling = new Polling(pollMs, (evenWithNotices) => {
      if (!this.#backoff.isWaiting) this.read((object) => evenWithNotices || !this.#notices.covers(object));
    });
    this.#notices = new Notices({
      WebSocket,
      url: () => (identity.credentials ? this.sync.liveUrl : undefined),
      token: () => identity.ask().then(() => identity.credentials?.token),
      now: () => clock.now(),
      objects: () => [...new Set(Array.from(replica.followed.values(), ({ read }) => this.#pathOf(read)))],
      onNotice: (objects, changes) => {
        if (!changes?.every((id) => this.sync.hasSent(id))) this.read((object) => objects.includes(object));
      },
    });
    replica.onUserChange = (): void => {
      this.#notices.close();
      this.wake();
    };
  }

  get isOpen(): boolean {
    return this.#stopListening !== undefined;
  }

  open(): void {
    this.#stopListening ??= listenToPage({
      onShown: () => this.read(undefined, GATHER_EVENTS_MS),
      onOnline: () => {
        // A connection outlives its network without noticing.
        this.#notices.close();
        this.#takeover.startOver();
        this.read();
      },
      onOffline: () => this.read(),
      onHidden: () => this.#sendBeforeClosing(),
      onLeaving: () => {
        this.#isLeaving = true;
        this.#sendBeforeClosing();
      },
      onResumed: () => {
        if (this.#isLeaving) this.read(undefined, GATHER_EVENTS_MS);
        this.#isLeaving = false;
      },
      onStorage: (key, removedText) => this.#onStorage(key, removedText),
    });
  }

  close(): void {
    this.#stopListening?.();
    clearTimeout(this.#wakeTimer);
    this.#stopListening = this.#wakeTimer = undefined;
    this.#stopDebounce();
    this.#polling.stop();
    this.#backoff.reset();
    this.#takeover.startOver();
    this.#notices.close();
    this.#replica.followed.clear();
    this.#abandonOwnChanges();
    this.#replica.emit();
  }

  /** Does what is due a moment later, so that all that one rendering wants is one request. */
  wake(delayMs = 0): void {
    if (!this.isOpen) return;
    this.#wakeTimer ??= setTimeout(() => {
      this.#wakeTimer = undefined;
      this.#run();
    }, delayMs);
  }

  /** Reads again what is followed, on all objects or on some. */
  read(isOn: (object: string) => boolean = () => true, delayMs = 0): void {
    const { account, followed } = this.#replica;
    for (const [key, { read }] of followed) if (isOn(this.#pathOf(read))) account.known(key).needsRead = true;
    this.wake(delayMs);
  }

  /** Sends a new change after a pause. */
  sendSoon(): void {
    if (!this.isOpen) this.#abandonOwnChanges();
    // The application's own `pagehide` listener may run after the store's.
    else if (this.#isLeaving) queueMicrotask(() => this.#sendBeforeClosing());
    else {
      const send = (): void => this.sendNow();
      clearTimeout(this.#debounce?.pause);
      const limit = this.#debounce?.limit ?? setTimeout(send, LONGEST_DEBOUNCES * this.#debounceMs);
      this.#debounce = { pause: setTimeout(send, this.#debounceMs), limit };
    }
  }

  sendNow(): void {
    this.#stopDebounce();
    this.#run();
  }

  /** Notices know the root only by its name. */
  #pathOf({ object }: { object: string }): string {
    return object || (this.sync.root ?? '');
  }

  get #mayWrite(): boolean {
    return !this.#debounce || this.#replica.flushes.size > 0;
  }

  /** Sends requests until nothing is due, or one fails. Several runs may overlap, and each request goes once. */
  async #run(): Promise<void> {
    const replica = this.#replica;
    if (!this.isOpen) return;
    replica.pull();
    replica.emit();
    this.#updateFollowed();
    if (replica.identity.hasAnswered && !this.sync.hasWork(this.#mayWrite)) return;
    try {
      await replica.identity.ask();
    } catch (error) {
      return this.#failWithoutToken(asError(error));
    }
    // A new user's token wakes the scheduler, and this run does that work already.
    clearTimeout(this.#wakeTimer);
    this.#wakeTimer = undefined;
    while (this.isOpen) {
      replica.pull();
      this.#updateFollowed();
      const sending = this.sync.next(this.#mayWrite);
      replica.emit();
      if (!sending || !(await this.#goesOnAfter(await sending))) return;
    }
  }

  #updateFollowed(): void {
    const replica = this.#replica;
    for (const [key, { subscribers, hasHadSubscribers }] of replica.followed) {
      if (hasHadSubscribers && subscribers === 0) replica.followed.delete(key);
    }
    if (replica.followed.size > 0) this.#polling.start();
    else this.#polling.stop();
    this.#notices.update();
  }

  async #goesOnAfter({ hasFailed, hasConflict, foundChange }: Summary): Promise<boolean> {
    const replica = this.#replica;
    if (!this.isOpen) return false;
    if (foundChange) this.#polling.startOver();
    this.#conflicts = hasConflict ? this.#conflicts + 1 : 0;
    const isContended = this.#conflicts >= MOST_CONFLICTS;
    if (isContended) {
      const detail = 'A preference keeps changing elsewhere; its change will be sent again shortly.';
      replica.account.writeFailure = new PreferencesError({ code: 'contention', status: 429, detail });
    }
    replica.emit();
    if (hasFailed || isContended) {
      this.#retryLater();
      return false;
    }
    this.#backoff.reset();
    if (this.#conflicts > 1) await new Promise((resolve) => setTimeout(resolve, Math.random() * 20 * this.#conflicts));
    return true;
  }

  #failWithoutToken(error: Error): void {
    const replica = this.#replica;
    replica.account.writeFailure = error;
    for (const { key } of dueReads(replica)) replica.account.failRead(key, error);
    replica.emit();
    this.#retryLater();
  }

  #retryLater(): void {
    if (this.#replica.account.writeFailure) this.#takeover.startOver();
    if (this.isOpen) this.#backoff.retry(() => this.#run());
  }

  #onStorage(key: string | null, removedText?: string): void {
    const replica = this.#replica;
    if (key && removedText) replica.outbox.noteRemoval(key, removedText);
    replica.pull();
    replica.emit();
    if (key === REMINDER_KEY && replica.changes().some((change) => replica.outbox.isOwn(change))) this.sendNow();
    // Tabs that both fail would otherwise keep waking each other.
    else if (!this.#backoff.isWaiting) this.wake();
  }

  async #sendBeforeClosing(): Promise<void> {
    this.#stopDebounce();
    this.#replica.pull();
    const sending = this.sync.sendBeforeClosing();
    if (this.#isLeaving) this.#abandonOwnChanges();
    // If the page lives on, what did not fit or met a conflict goes in the usual way.
    if (!sending || (await this.#goesOnAfter(await sending))) this.wake();
  }

  #abandonOwnChanges(): void {
    const { outbox } = this.#replica;
    for (const change of outbox.all()) {
      if (outbox.isOwn(change) && change.state !== 'abandoned') outbox.update(change, { state: 'abandoned' });
    }
  }

  #stopDebounce(): void {
    clearTimeout(this.#debounce?.pause);
    clearTimeout(this.#debounce?.limit);
    this.#debounce = undefined;
  }
}
