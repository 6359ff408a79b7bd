import { groupBy } from '../../base/collections.ts';
import { isStored, type PreferenceSet } from '../preferences/sets.ts';
import type { VersionEntry } from './items.ts';

export const KEPT_VERSIONS = 20;
export const KEPT_MS = 30 * 24 * 3_600_000;
/** One set's history may hold this many times the quota. */
export const KEPT_QUOTAS = 5;

/** Whether a version replaced at that time is too old, or from before its owner's erasure or its object's purge. */
export function isVoid(replacedAt: number, set: PreferenceSet, now: number): boolean {
  return !isStored(set) || replacedAt <= set.erasedAt || replacedAt <= now - KEPT_MS;
}

/**
 * The versions that count, of one set. Readers apply this too, so a late clean-up shows nothing extra.
 * A deleted preference is not pushed out by edits to a new one of the same name, nor the owner's work by an editor's.
 */
export function keptVersions(entries: readonly VersionEntry[], set: PreferenceSet, now: number): VersionEntry[] {
  const newestFirst = entries
    .filter((entry) => !isVoid(entry.replacedAt, set, now))
    .sort((a, b) => b.replacedAt - a.replacedAt);
  return [...groupBy(newestFirst, (entry) => entry.series).values()].flatMap((series) => {
    const kinds = [series, series.filter(({ deleted }) => deleted), series.filter(({ ownersLast }) => ownersLast)];
    const kept = new Set(kinds.flatMap((ofKind) => ofKind.slice(0, KEPT_VERSIONS)));
    return series.filter((entry) => kept.has(entry));
  });
}

/** The versions to drop so that the rest fit: the oldest, but last of all those that an editor must not push out. */
export function versionsBeyond(mostBytes: number, entries: readonly VersionEntry[]): VersionEntry[] {
  const rank = ({ ownersLast }: VersionEntry): number => (ownersLast ? 0 : 1);
  let bytes = 0;
  return entries
    .toSorted((a, b) => rank(a) - rank(b) || b.replacedAt - a.replacedAt)
    .filter(({ size = 0 }) => {
      bytes += size;
      return bytes > mostBytes;
    });
}
