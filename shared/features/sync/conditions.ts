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
function continuesEarlierWrite({ ifVersion, changes }: Write, { applied, changedAt }: ValueState): boolean {
  const earlier = applied.filter(({ base }) => base === ifVersion);
  const repeatsAll = earlier.every(({ writer, sequence }) => (changes.get(writer) ?? -1) >= sequence);
  return repeatsAll && earlier.some(({ at }) => at >= changedAt);
}

export function isUnchangedSince({ orUnchangedSince }: Write, { changedAt }: ValueState): boolean {
  return orUnchangedSince !== undefined && changedAt <= orUnchangedSince;
}
