import * as v from 'valibot';
import { nameKey, type Preference } from './preference.ts';

/** Up to 1.7 KB of the set's item. */
const REMEMBERED_CHANGES = 24;

/** The last change that one writer made to one preference through `_sync`. It stands for all their earlier ones too. */
export interface AppliedChange {
  /** A short digest of the preference's type and name. */
  readonly preference: string;
  readonly writer: string;
  readonly sequence: number;
  /** The set's `writtenAt` after the write. */
  readonly at: number;
  /** A digest of the version and the change that the write started from, if a later write may extend it. */
  readonly base?: string;
}

/** What a set remembers for `_sync`, so that a change which is sent twice is applied once. */
export interface SyncLog {
  /** Newest first. */
  readonly applied: readonly AppliedChange[];
  /** A change that was applied up to this time may have been dropped from `applied`. */
  readonly forgottenAt: number;
  /** No preference has been deleted or renamed since this time. */
  readonly removedAt: number;
}

interface LoggedSet {
  readonly preferences: readonly Preference[];
  readonly writtenAt: number;
  readonly syncLog?: SyncLog;
}

/** For a set without a log, any write may have removed a preference. */
export function syncLogOf({ syncLog, writtenAt }: LoggedSet): SyncLog {
  return syncLog ?? { applied: [], forgottenAt: 0, removedAt: writtenAt };
}

/** The log after a write at the time `at`. A set that `_sync` has never written stays without one. */
export function syncLogAfter(
  before: LoggedSet,
  preferences: readonly Preference[],
  added: readonly AppliedChange[],
  at: number,
): SyncLog | undefined {
  if (!before.syncLog && added.length === 0) return undefined;
  const log = syncLogOf(before);
  const isReplaced = (old: AppliedChange): boolean =>
    added.some(({ preference, writer }) => preference === old.preference && writer === old.writer);
  const all = [...added, ...log.applied.filter((old) => !isReplaced(old))];
  const names = new Set(preferences.map(nameKey));
  const removes = before.preferences.some((preference) => !names.has(nameKey(preference)));
  return {
    applied: all.slice(0, REMEMBERED_CHANGES),
    forgottenAt: all[REMEMBERED_CHANGES]?.at ?? log.forgottenAt,
    removedAt: removes ? at : log.removedAt,
  };
}

/** `<writer>.<sequence>` of a change in the set's last write, if that came through `_sync`. */
export function lastChangeOf({ syncLog, writtenAt }: LoggedSet): string | undefined {
  const last = syncLog?.applied[0];
  return last?.at === writtenAt ? `${last.writer}.${last.sequence}` : undefined;
}

const storedSchema = v.object({
  applied: v.array(v.tuple([v.string(), v.string(), v.number(), v.number(), v.optional(v.string())])),
  forgottenAt: v.number(),
  removedAt: v.number(),
});

/** Changes are stored as lists, because every write of the set pays for the log's size. */
export function encodeSyncLog(log: SyncLog): string {
  const applied = log.applied.map(({ preference, writer, sequence, at, base }) =>
    base === undefined ? [preference, writer, sequence, at] : [preference, writer, sequence, at, base],
  );
  return JSON.stringify({ ...log, applied });
}

export function decodeSyncLog(text: string): SyncLog {
  const stored = v.parse(storedSchema, JSON.parse(text));
  const applied = stored.applied.map(([preference, writer, sequence, at, base]) => ({
    preference,
    writer,
    sequence,
    at,
    base,
  }));
  return { ...stored, applied };
}
