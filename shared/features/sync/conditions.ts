import { digest } from '../../base/text.ts';
import { syncLogOf } from '../preferences/sync-log.ts';
import type { Write } from './entries.ts';
import type { ValueState } from './value-state.ts';

export function isAlreadyApplied({ changes }: Write, { applied }: ValueState): boolean {
  return [...changes].every(([writer, sequence]) =>
    applied.some((change) => change.writer === writer && change.sequence >= sequence),
  );
}

/** Whether the stored value is the one that the writer merged with, or that with some of this write's own changes. */
export function matchesVersion(write: Write, state: ValueState): boolean {
  if (write.ifVersion === state.version || continuesEarlierWrite(write, state)) return true;
  // A log that has dropped changes could not tell a first write from a late copy of one that has since been reset.
  const isUntouched = !state.own && state.inherited.length === 0 && syncLogOf(state.set).forgottenAt === 0;
  return write.ifVersion === null && isUntouched;
}

/** A closing page can't wait to learn the version that its last write made, so it repeats that write and adds to it. */
function continuesEarlierWrite(write: Write, { applied, changedAt }: ValueState): boolean {
  const base = baseOf(write);
  const earlier = applied.filter((change) => base !== undefined && change.base === base);
  const repeatsAll = earlier.every(({ writer, sequence }) => (write.changes.get(writer) ?? -1) >= sequence);
  return repeatsAll && earlier.some(({ at }) => at >= changedAt);
}

/** The same for writes that start with the same change on the same version. */
export function baseOf({ ifVersion, firstChange }: Write): string | undefined {
  return firstChange === undefined ? undefined : digest(JSON.stringify([ifVersion, firstChange])).slice(0, 8);
}

export function isUnchangedSince({ orUnchangedSince }: Write, { changedAt }: ValueState): boolean {
  return orUnchangedSince !== undefined && changedAt <= orUnchangedSince;
}
