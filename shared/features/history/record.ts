import { mapParallel } from '../../base/parallel.ts';
import type { Session } from '../../platform/store/database.ts';
import { putItems } from '../../platform/store/write.ts';
import type { Reaction } from '../../platform/stream/change.ts';
import type { Job } from '../../platform/stream/job.ts';
import type { SetWritten } from '../preferences/changes.ts';
import { onSetWritten } from '../preferences/changes.ts';
import type { Preference } from '../preferences/preference.ts';
import { isDefaults, type Scope } from '../preferences/preference.ts';
import type { PreferenceSet } from '../preferences/sets.ts';
import { readSet } from '../preferences/sets.ts';
import { typesOf } from '../preferences/types.ts';
import { forwardedTo } from '../references/forwards.ts';
import { renewValue } from '../values/store.ts';
import { isPointer, pointedIds } from '../values/value.ts';
import { discardUnkept, discardVersionsOf } from './discard.ts';
import { listVersions, versionItem } from './items.ts';
import { isVoid } from './retention.ts';
import { upgradeVersions } from './upgrade.ts';

/** Past this many preferences, one listing of the owner's history is quicker than one for each. */
const LISTED_SINGLY = 100;

/** Keeps the versions that one write replaced or deleted, and lets go of those that no longer count. */
export const RECORD_HISTORY: Reaction = onSetWritten('history', recordHistory);

async function recordHistory({ session, config }: Job, { before, after }: SetWritten): Promise<void> {
  const { address, writtenAt } = after;
  if (isDefaults(address.holder)) return;
  const revisions = new Map(after.preferences.map(({ id, revision }) => [id, revision]));
  const replaced = before.preferences.filter(
    ({ id, type, revision }) => revisions.get(id) !== revision && typesOf(config).find(type)?.history !== false,
  );
  const isErasure = after.erasedAt === writtenAt;
  if (replaced.length === 0 && !isErasure) return;
  const present = await readSet(session, address);
  if (!isVoid(writtenAt, present, session.now())) {
    const moved = new Set(await handedOver(session, present, replaced));
    const staying = replaced.filter(({ id }) => !moved.has(id));
    await storeVersions(session, after, staying);
  }
  const scopes: readonly Scope[] = isErasure || replaced.length > LISTED_SINGLY ? [{}] : replaced;
  const entries = await mapParallel(scopes, 16, (scope) => listVersions(session, address, scope));
  // Read again: an erasure or a hand-over since the first read may have missed what was just written.
  const set = await readSet(session, address);
  const kept = await discardUnkept(session, entries.flat(), set);
  // This write may have removed a reference to an erased user's preference, whose name need not wait for the sweep.
  const refersToOthers = replaced.some(({ references }) => references.some(({ holder }) => holder !== address.holder));
  if (refersToOthers && replaced.length <= LISTED_SINGLY) await upgradeVersions(session, kept);
  if (!isErasure) await discardVersionsOf(session, address, await handedOver(session, set, replaced));
}

/** `after` is the set as the write that replaced them left it. */
async function storeVersions(session: Session, after: PreferenceSet, versions: readonly Preference[]): Promise<void> {
  const { address, writtenAt: replacedAt } = after;
  const successors = new Map(after.preferences.map((preference) => [preference.id, preference]));
  const stillInSet = new Set(pointedIds(after.preferences));
  // A record that is replayed days later may find its value removed.
  const isWhole = await mapParallel(versions, 25, async ({ id, value }) => {
    if (!isPointer(value) || (await renewValue(session, address, value, !stillInSet.has(value.id)))) return true;
    session.database.telemetry.log('warn', 'version skipped', { associatedId: address.associatedId, preferenceId: id });
    return false;
  });
  const items = versions
    .filter((_, index) => isWhole[index])
    .map((version) => {
      const successor = successors.get(version.id);
      const ownersLast = !version.lastUpdatedBy && successor?.lastUpdatedBy ? true : undefined;
      return versionItem(address, version, { replacedAt, deleted: !successor, ownersLast });
    });
  await putItems(session, items);
}

/** The ids of those that have left the set for another owner's. */
async function handedOver(session: Session, set: PreferenceSet, versions: readonly Preference[]): Promise<string[]> {
  const live = new Set(set.preferences.map(({ id }) => id));
  const gone = versions.map(({ id }) => id).filter((id) => !live.has(id));
  const holders = await Promise.all(gone.map((id) => forwardedTo(session, set.address, id)));
  return gone.filter((_, index) => holders[index] !== undefined);
}
