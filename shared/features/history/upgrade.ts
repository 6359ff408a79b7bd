import { mapParallel } from '../../base/parallel.ts';
import type { Session } from '../../platform/store/database.ts';
import { IF_PRESENT, putItem } from '../../platform/store/write.ts';
import { readVersion, type VersionEntry, versionItem } from './items.ts';

/** Writes again the versions that an earlier release stored: those have no size, and may name other users. */
export async function upgradeVersions(session: Session, entries: readonly VersionEntry[]): Promise<void> {
  const outdated = entries.filter(({ size }) => size === undefined);
  await mapParallel(outdated, 8, async (entry) => {
    const version = await readVersion(session, entry);
    // The condition keeps a version that was erased meanwhile from coming back.
    if (version) await putItem(session, { ...versionItem(entry.address, version, entry), key: entry.key }, IF_PRESENT);
  });
}
