import { type Change, idOf, randomId, STORAGE_DELAY_MS } from './change.ts';
import type { Replica } from './replica.ts';
import { KEY_PREFIX } from './storage.ts';

/** Writing this key asks the other tabs to send their changes now. */
export const REMINDER_KEY = `${KEY_PREFIX}reminder`;
const REMIND_AFTER_MS = 1000;
const TAKE_OVER_AFTER_MS = 2500;

interface Wait {
  readonly changeId: string;
  /** The last change that there was as the wait began. A later one shows that its tab is at work. */
  readonly upTo: number;
  readonly timers: readonly ReturnType<typeof setTimeout>[];
  isOver?: boolean;
}

/**
 * Decides which of other tabs' changes this one sends. It is safe for several tabs to send one change. But only the tab
 * that made it can run its updater function again, so that tab gets a moment to do so, unless it is known to be gone.
 */
export class Takeover {
  readonly #replica: Replica;
  readonly #wake: () => void;
  /** By preference. */
  readonly #waits = new Map<string, Wait>();
  #storageTimer?: ReturnType<typeof setTimeout>;

  constructor(replica: Replica, wake: () => void) {
    this.#replica = replica;
    this.#wake = wake;
  }

  /** As many of one preference's changes, from the oldest on, as may be sent now. */
  sendable(changes: readonly Change[], isClosing: boolean): readonly Change[] {
    const { outbox } = this.#replica;
    if (!isClosing && this.#awaitsStorage(changes)) return [];
    const [first] = changes;
    const wait = first && this.#waits.get(first.key);
    const isWaiting = first !== undefined && wait?.changeId === idOf(first);
    const isOfSilentTab = ({ writer, sequence }: Change): boolean =>
      isWaiting && wait.isOver === true && writer === first.writer && sequence <= wait.upTo;
    const lastOwn = changes.findLastIndex((change) => outbox.isOwn(change));
    const blocker = changes.findIndex((change, index) => {
      if (outbox.isOwn(change) || change.state === 'abandoned' || isOfSilentTab(change)) return false;
      return index > lastOwn || (change.isUpdater && !isClosing);
    });
    if (blocker === 0 && first && !isWaiting) this.#waitFor(first, changes.at(-1)?.sequence ?? 0);
    return blocker < 0 ? changes : changes.slice(0, blocker);
  }

  /** While the service is out of reach, another tab's silence says nothing about that tab. */
  startOver(): void {
    for (const key of this.#waits.keys()) this.#stopWaiting(key);
    clearTimeout(this.#storageTimer);
  }

  /**
   * The service can tell of another tab's change before the storage does. So a new change that is about to lose to one
   * made at the same moment waits a little, in case both are this browser's.
   */
  #awaitsStorage(changes: readonly Change[]): boolean {
    const { account, storage } = this.#replica;
    const key = changes[0]?.key ?? '';
    const applied = Object.entries(account.known(key).entry?.state?.applied ?? {});
    const isAtRisk = (change: Change): boolean =>
      Math.abs(Date.now() - change.madeAt) < STORAGE_DELAY_MS &&
      applied.some(
        ([writer, sequence]) => writer !== change.writer && Math.abs(sequence - change.sequence) < STORAGE_DELAY_MS,
      );
    if (!storage.exists || !changes.some(isAtRisk)) return false;
    const { outcomes } = this.#replica.merge(key, changes);
    if (!changes.some((change, index) => outcomes[index]?.lost.length && isAtRisk(change))) return false;
    clearTimeout(this.#storageTimer);
    this.#storageTimer = setTimeout(this.#wake, STORAGE_DELAY_MS / 4);
    return true;
  }

  #waitFor(change: Change, upTo: number): void {
    const { outbox, storage } = this.#replica;
    const remind = (): void => {
      if (outbox.find(change)) storage.write(REMINDER_KEY, randomId());
    };
    const takeOver = (): void => {
      wait.isOver = true;
      this.#wake();
    };
    const timers = [setTimeout(remind, REMIND_AFTER_MS), setTimeout(takeOver, TAKE_OVER_AFTER_MS)];
    const wait: Wait = { changeId: idOf(change), upTo, timers };
    this.#stopWaiting(change.key);
    this.#waits.set(change.key, wait);
  }

  #stopWaiting(key: string): void {
    for (const timer of this.#waits.get(key)?.timers ?? []) clearTimeout(timer);
    this.#waits.delete(key);
  }
}
