import { PreferencesError } from '../client/index.ts';
import type { Change } from './change.ts';
import type { Replica } from './replica.ts';
import type { Engine } from './watch.ts';

/** Resolves once `isDone` holds, and rejects if it throws. It is asked again whenever anything changes. */
function until(replica: Replica, isDone: () => boolean): Promise<void> {
  return new Promise((resolve, reject) => {
    const check = (): void => {
      try {
        if (!isDone()) return;
        resolve();
      } catch (error) {
        reject(error);
      }
      replica.listeners.delete(check);
    };
    replica.listeners.add(check);
    check();
  });
}

/** Resolves once the service has acknowledged the present user's changes so far, other tabs' included. */
export async function flush({ replica, scheduler }: Engine): Promise<void> {
  const { identity, outbox } = replica;
  const refusals: Error[] = [];
  const noteRefusal = (error: Error): void => void refusals.push(error);
  replica.flushes.add(noteRefusal);
  try {
    // With nothing to save, a token that can't be had is no failure.
    await identity.ask().catch((error: unknown) => {
      if (replica.changes().length > 0) throw error;
    });
    replica.pull();
    const newest = outbox.nextSequence();
    replica.flushedUpTo = newest;
    const writers = new Set(unsavedOfUser(replica).map(({ writer }) => writer));
    // A request that is already under way may fail for a reason that is gone by now.
    await replica.account.writing;
    const earlierFailure = replica.account.writeFailure;
    const isAwaited = (change: Change): boolean =>
      change.sequence <= newest && (writers.has(change.writer) || change.owner === replica.account.owner);
    scheduler.sendNow();
    await until(replica, () => {
      const { owner, writeFailure } = replica.account;
      const unsaved = outbox.all().filter(isAwaited);
      const { needsUserName } = scheduler.sync;
      if (unsaved.length === 0 && !needsUserName) return true;
      const areAnothers = !needsUserName && unsaved.some((change) => change.owner !== owner);
      if (owner === 'guest' || areAnothers) throw notSignedIn();
      if (!scheduler.isOpen) throw new Error('The store is closed.');
      if (writeFailure && writeFailure !== earlierFailure) throw writeFailure;
      return false;
    });
  } finally {
    replica.flushes.delete(noteRefusal);
  }
  if (refusals[0]) throw refusals[0];
}

/** While nobody is signed in, the last user's changes count too. */
function unsavedOfUser({ identity, outbox, account }: Replica): Change[] {
  const earlier = account.owner === 'guest' ? outbox.of(identity.resolve(identity.lastSignedIn)) : [];
  return [...outbox.of(account.owner), ...earlier];
}

function notSignedIn(): Error {
  const detail = 'There are unsaved changes, and the user who made them is not signed in.';
  return new PreferencesError({ code: 'token-missing', detail });
}

/** Reads these followed preferences and lists again. A failure shows in their states. */
export async function readAgain({ replica, scheduler }: Engine, keys: readonly string[]): Promise<void> {
  const earlierErrors = new Set(keys.map((key) => replica.account.known(key).readError));
  for (const key of keys) replica.account.known(key).needsRead = true;
  scheduler.wake();
  await until(replica, () => {
    const isOver = (key: string): boolean => {
      const { needsRead, isBeingRead, readError } = replica.account.known(key);
      const hasFailed = readError !== undefined && !earlierErrors.has(readError);
      return !replica.followed.has(key) || hasFailed || !(needsRead || isBeingRead);
    };
    return replica.account.owner === 'guest' || keys.every(isOver);
  });
}
