import { PreferencesError } from '../client/index.ts';
import type { Change } from './change.ts';
import type { Replica } from './replica.ts';
import type { Engine } from './watch.ts';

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
    replica.account.writeFailure = undefined;
    const isAwaited = (change: Change): boolean =>
      change.sequence <= newest && (writers.has(change.writer) || change.owner === replica.account.owner);
    scheduler.sendNow();
    await replica.until(() => {
      const { owner, writeFailure } = replica.account;
      const unsaved = outbox.all().filter(isAwaited);
      const { needsUserName } = scheduler.sync;
      if (unsaved.length === 0 && !needsUserName) return true;
      const areAnothers = !needsUserName && unsaved.some((change) => change.owner !== owner);
      if (owner === 'guest' || areAnothers) throw notSignedIn();
      if (!scheduler.isOpen) throw new Error('The store is closed.');
      if (writeFailure) throw writeFailure;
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
