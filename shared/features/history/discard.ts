import { mapParallel } from '../../base/parallel.ts';
import type { Session } from '../../platform/store/database.ts';
import { deleteItems } from '../../platform/store/write.ts';
import type { SetAddress } from '../preferences/preference.ts';
import type { PreferenceSet } from '../preferences/sets.ts';
import type { VersionEntry } from './items.ts';
import { identifyVersion, identifyVersions } from './items.ts';
import { byPreference, hasRenamedVersions } from './renames.ts';
import { isVoid, keptVersions } from './retention.ts';

/** Resolves to the entries that stay. `set` must have been read after they were written. */
export async function discardUnkept(
  session: Session,
  entries: readonly VersionEntry[],
  set: PreferenceSet,
): Promise<VersionEntry[]> {
  const now = session.now();
  const unkeptOf = (all: readonly VersionEntry[]): VersionEntry[] => {
    const kept = new Set(keptVersions(all, set, now));
    return all.filter((entry) => !kept.has(entry));
  };
  let unkept = unkeptOf(entries);
  if (hasRenamedVersions(set, now) && unkept.some((entry) => !isVoid(entry.replacedAt, set, now))) {
    const inDoubt = new Set(unkept.map((entry) => entry.series));
    const suspects = entries.filter((entry) => inDoubt.has(entry.series));
    const identified = await mapParallel(suspects, 25, async (entry) => identifyVersion(session, entry));
    unkept = unkeptOf(byPreference(identified));
  }
  const keys = unkept.map((entry) => entry.key);
  await deleteItems(session, keys);
  const discarded = new Set(keys.map(({ sort }) => sort));
  return entries.filter(({ key }) => !discarded.has(key.sort));
}

/** Removes every version of these preferences, which are no longer this owner's to restore. */
export async function discardVersionsOf(session: Session, address: SetAddress, ids: readonly string[]): Promise<void> {
  if (ids.length === 0) return;
  const gone = new Set(ids);
  const entries = (await identifyVersions(session, address, {})).filter(({ of }) => of && gone.has(of.id));
  await deleteItems(
    session,
    entries.map((entry) => entry.key),
  );
}
