import { type Json, PreferencesError, type SyncReadResult, type SyncWriteResult } from '../client/index.ts';
import { type Entry, isNewer } from './account.ts';
import type { Batch, PlannedRead, PlannedWrite } from './batch.ts';
import { isRefusal, isRefusalOfBody } from './errors.ts';
import { isEqual } from './json-values.ts';
import type { Replica } from './replica.ts';

/** What the scheduler needs to know of one request. */
export interface Summary {
  /** Something has to be tried again later. */
  hasFailed?: boolean;
  /** A write has to be merged again. */
  hasConflict?: boolean;
  /** A read showed a change that this page had not made. */
  foundChange?: boolean;
}

/** Takes in the results of a request that was made for the user who is shown. */
export function applyResults(
  replica: Replica,
  batch: Batch,
  writes: readonly SyncWriteResult[],
  reads: readonly SyncReadResult[],
): Summary {
  const summary: Summary = {};
  replica.account.writeFailure = undefined;
  const justRead = [...batch.writes, ...batch.reads].map(({ key }) => key);
  for (const [index, planned] of batch.writes.entries()) {
    Object.assign(summary, applyWrite(replica, planned, writes[index] ?? { status: 'deferred' }, justRead));
  }
  for (const [index, planned] of batch.reads.entries()) {
    Object.assign(summary, applyRead(replica, planned, reads[index] ?? { status: 'deferred' }));
  }
  return summary;
}

/** For a request of a user who is no longer shown. All but the acknowledgements is asked again on their return. */
export function applyAcknowledgements(
  { outbox, account }: Replica,
  batch: Batch,
  writes: readonly SyncWriteResult[],
): void {
  for (const [index, { key, changes }] of batch.writes.entries()) {
    const result = writes[index];
    if (result?.status !== 'saved') continue;
    const saved = changes.flatMap((change) => outbox.find(change) ?? []);
    outbox.acknowledge(saved, result.state.own);
    // They may be back already.
    account.known(key).needsRead = true;
  }
}

/** For a request that got no results. Its changes stay, unless one of them is the reason. */
export function applyFailure(replica: Replica, { writes, reads }: Batch, error: Error): Summary {
  const { account } = replica;
  for (const { key } of [...writes, ...reads]) account.known(key).needsRead = true;
  if (writes.length > 0 && isRefusalOfBody(error)) {
    for (const planned of writes) refuse(replica, planned, error, writes.length === 1);
    return {};
  }
  // Changes that wait for a user's name or for another tab could not be saved now either.
  if (writes.length > 0 || !account.writing) account.writeFailure = error;
  for (const { key } of reads) account.failRead(key, error);
  return { hasFailed: true };
}

function applyWrite(replica: Replica, planned: PlannedWrite, result: SyncWriteResult, justRead: string[]): Summary {
  const { account, outbox } = replica;
  const { key, changes } = planned;
  const known = account.known(key);
  if (result.status === 'deferred' || result.status === 'failed') {
    known.needsRead = true;
    // The same response has named the user, so a write for the wrong one will be right next time.
    if (result.status === 'deferred' || result.error.code === 'wrong-user') return {};
    const error = new PreferencesError(result.error);
    if (isRefusal(error)) {
      refuse(replica, planned, error, true);
      return {};
    }
    account.writeFailure = error;
    return { hasFailed: true };
  }

  // The result goes into the cache first, so that a tab which sees the changes go also finds what came of them.
  learn(replica, planned, { etag: result.etag, state: result.state });
  if (result.etag === undefined) known.needsRead = true;
  if (result.status === 'saved') {
    replica.acknowledge(
      changes.flatMap((change) => outbox.find(change) ?? []),
      justRead,
    );
  } else {
    const sentOnlyNow = changes.filter((change) => outbox.isOwn(change) && change.state === 'waiting');
    for (const change of sentOnlyNow) {
      if (outbox.find(change)?.state === 'sent') outbox.update(change, { state: 'waiting' });
    }
  }
  replica.acknowledge(replica.appliedAmong(key, replica.changes(key)));
  if (replica.changes(key).length === 0) known.isSuspect = false;
  return result.status === 'conflict' ? { hasConflict: true, foundChange: true } : {};
}

/** One bad change must not take good ones with it, so a change is dropped only when it was refused on its own. */
function refuse(replica: Replica, { key, changes }: PlannedWrite, error: Error, isOnlyWrite: boolean): void {
  const [change] = changes;
  const isAtFault = isOnlyWrite && changes.length === 1;
  replica.account.known(key).isSuspect = !isAtFault;
  if (!isAtFault || !change) return;
  replica.outbox.remove(change);
  replica.reportRefusal(change.address, error);
}

function applyRead(replica: Replica, planned: PlannedRead, result: SyncReadResult): Summary {
  const { account } = replica;
  const { key } = planned;
  const known = account.known(key);
  switch (result.status) {
    case 'deferred':
      known.needsRead = true;
      return {};
    case 'failed':
      account.failRead(key, new PreferencesError(result.error));
      if (!isRefusal(known.readError)) {
        known.needsRead = true;
        return { hasFailed: true };
      }
      // The object is gone, or no longer for this user's eyes.
      account.learn(key, undefined);
      return {};
    case 'unchanged':
      Object.assign(known, { isConfirmed: true, readError: undefined });
      return {};
    case 'ok': {
      const before = known.isConfirmed ? known.entry : undefined;
      learn(replica, planned, { etag: result.etag, state: result.state, items: result.items });
      replica.acknowledge(replica.appliedAmong(key, replica.changes(key)));
      return before && !hasSameValue(before, known.entry) ? { foundChange: true } : {};
    }
  }
}

/** A slow response must not undo what a later one, or another tab, has brought meanwhile. */
function learn({ account }: Replica, planned: PlannedRead | PlannedWrite, entry: Entry): void {
  const known = account.known(planned.key);
  const isOvertaken = known.entry && known.entry !== planned.entry && isNewer(known.entry, entry);
  if (!isOvertaken) account.learn(planned.key, entry);
  Object.assign(known, { isConfirmed: true, readError: undefined });
}

function hasSameValue(a: Entry, b?: Entry): boolean {
  const valuesOf = (entry?: Entry): Json => ({
    own: entry?.state?.own,
    inherited: entry?.state?.inherited,
    items: entry?.items,
  });
  return isEqual(valuesOf(a), valuesOf(b));
}
