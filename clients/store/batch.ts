import {
  type SyncListRead,
  type SyncState,
  type SyncValueRead,
  type SyncWrite,
  stringifyJson,
} from '../client/index.ts';
import type { Entry } from './account.ts';
import { type Change, idOf } from './change.ts';
import { occupantOf } from './edits.ts';
import { overlay } from './json-values.ts';
import type { Merged } from './merge.ts';
import type { Replica } from './replica.ts';
import type { Loss } from './resolution.ts';
import { lockedError, newerVersionError, VALUE_PATH } from './setting-value.ts';

/** The service's limits on a request. */
const MOST_ENTRIES = 100;
const MOST_WRITERS = 16;
/** Well under the 4 MB of a request. A single larger write goes alone. */
const MOST_BYTES = 2_000_000;
/** Only for a change this new does a closing page trust its idea of the service's time. */
const FRESH_MS = 10_000;

interface Planned {
  readonly key: string;
  /** The last known result when the request was made. */
  readonly entry?: Entry;
}

export interface PlannedWrite extends Planned {
  readonly write: SyncWrite;
  /** As they were before this request. */
  readonly changes: readonly Change[];
  readonly merged: Merged;
  readonly bytes: number;
}

export interface PlannedRead extends Planned {
  readonly read: SyncValueRead | SyncListRead;
}

/** What one request carries. */
export interface Batch {
  readonly writes: readonly PlannedWrite[];
  readonly reads: readonly PlannedRead[];
}

/** Each list is one preference's sendable changes, oldest first. */
export type Queues = readonly (readonly Change[])[];

/** As much as fits in one request, which from now on counts as sent. */
export function takeBatch(replica: Replica, queues: Queues, mayRead: boolean): Batch {
  const { account } = replica;
  const suspect = queues.find(([first]) => first && account.known(first.key).isSuspect);
  const writes: PlannedWrite[] = [];
  let bytes = 0;
  for (const queue of suspect ? [suspect.slice(0, 1)] : queues.slice(0, MOST_ENTRIES)) {
    const planned = planWrite(replica, queue, false);
    bytes += planned.bytes;
    if (writes.length > 0 && bytes > MOST_BYTES) break;
    writes.push(planned);
  }
  for (const { key, write } of writes) {
    // A write's result is also a read.
    account.known(key).needsRead = false;
    for (const affected of replica.affectedBy(write)) account.known(affected).needsRead = true;
  }
  const due = mayRead || writes.length > 0 ? dueReads(replica) : [];
  const reads = due.slice(0, MOST_ENTRIES - writes.length);
  for (const { key } of reads) Object.assign(account.known(key), { needsRead: false, isBeingRead: true });
  for (const planned of writes) markSent(replica, planned);
  return { writes, reads };
}

/** For a page that may be closing. A change that loses is left for a page that can report it. */
export function takeClosingBatch(replica: Replica, queues: Queues, mostBytes: number): Batch {
  const writes: PlannedWrite[] = [];
  let bytes = 0;
  for (const queue of queues) {
    const planned = planWrite(replica, queue, true);
    const hasLosses = planned.merged.outcomes.some(({ lost }) => lost.length > 0);
    if (hasLosses || writes.length === MOST_ENTRIES || bytes + planned.bytes > mostBytes) continue;
    bytes += planned.bytes;
    writes.push(planned);
  }
  for (const planned of writes) markSent(replica, planned);
  return { writes, reads: [] };
}

export function dueReads({ account, followed }: Replica): PlannedRead[] {
  return [...followed].flatMap(([key, { read }]) => {
    const { entry, needsRead, isBeingRead } = account.known(key);
    return needsRead && !isBeingRead ? { key, entry, read: { ...read, ifNoneMatch: entry?.etag } } : [];
  });
}

function planWrite(replica: Replica, queue: readonly Change[], isClosing: boolean): PlannedWrite {
  const lastOfWriter = new Map<string, number>();
  const changes: Change[] = [];
  for (const change of queue) {
    if (!lastOfWriter.has(change.writer) && lastOfWriter.size === MOST_WRITERS) break;
    lastOfWriter.set(change.writer, change.sequence);
    changes.push(change);
  }
  const [oldest] = changes;
  if (!oldest) throw new TypeError('A write needs a change');
  const { key, address } = oldest;
  const { entry } = replica.account.known(key);
  const merged = replica.merge(key, changes);
  const write: SyncWrite = {
    ...address,
    edits: merged.edits,
    changes: Object.fromEntries(lastOfWriter),
    firstChange: idOf(oldest),
    ifVersion: entry?.state?.version ?? null,
    orUnchangedSince: isClosing ? winsUnlessChangedSince(replica, changes) : undefined,
  };
  return { key, entry, write, changes, merged, bytes: new TextEncoder().encode(stringifyJson(write)).length };
}

/**
 * A closing page can't merge again if its version is out of date. But a plain change wins over all that was stored
 * before it was made, so the service can decide by that time alone.
 */
function winsUnlessChangedSince({ clock }: Replica, changes: readonly Change[]): number | undefined {
  // A setting's edits are right only for the version and the layer that they were merged with.
  const isPlain = ({ isUpdater, overPlaceholder, setting, edits }: Change): boolean =>
    !isUpdater && !overPlaceholder && !setting && !edits.some(({ restates }) => restates);
  const madeAt = changes.reduce((first, change) => Math.min(first, clock.serviceTimeOf(change)), Infinity);
  return changes.every(isPlain) && clock.now() - madeAt < FRESH_MS ? madeAt : undefined;
}

/** Records what the merge decided, so that a loss is reported once and an updater's effect is its latest. */
function markSent(replica: Replica, { changes, merged, entry }: PlannedWrite): void {
  for (const [index, change] of changes.entries()) {
    const { rerun, lost = [], copied } = merged.outcomes[index] ?? {};
    const lostEdits = new Set(lost.map(({ edit }) => edit));
    const effect = entry && rerun ? rerun : { edits: change.edits.filter((edit) => !lostEdits.has(edit)) };
    replica.outbox.update(change, { ...effect, copied, state: change.state === 'abandoned' ? 'abandoned' : 'sent' });
    if (lost.length > 0) reportLosses(replica, change, lost, entry?.state);
  }
}

function reportLosses(
  replica: Replica,
  { address, setting }: Change,
  losses: readonly Loss[],
  state?: SyncState,
): void {
  const reasons = losses.map(({ reason }) => reason);
  if (reasons.includes('locked')) replica.reportRefusal(address, lockedError(address.name));
  else if (reasons.includes('newer-version')) replica.reportRefusal(address, newerVersionError(address.name));
  else {
    const stored = setting ? (state?.own ?? state?.inherited) : overlay(state?.inherited, state?.own);
    const lost = losses.map(({ edit: { path, value } }) => {
      // The application knows a setting by what is under its `value`.
      const within = setting && path.length === 0 ? VALUE_PATH : path;
      return { path: setting ? path.slice(1) : path, value, stored: occupantOf(stored, within).value };
    });
    replica.reportConflict(address, reasons.includes('placeholder') ? 'placeholder' : 'outdated', lost);
  }
}
