import { groupBy } from '../../base/collections.ts';
import { mapParallel } from '../../base/parallel.ts';
import { deleteItems } from '../../platform/store/write.ts';
import type { Sweeper } from '../../platform/stream/sweeper.ts';
import { quotaBytes } from '../preferences/fit.ts';
import { addressKey, isDefaults } from '../preferences/preference.ts';
import { readSet } from '../preferences/sets.ts';
import type { SetCheck } from '../preferences/sweep.ts';
import type { LastReplacement, ValueUsers } from '../values/remove.ts';
import { discardUnkept } from './discard.ts';
import { decodeVersionEntry, listVersions, VERSION_ATTRIBUTES, type VersionEntry } from './items.ts';
import { isVoid, KEPT_QUOTAS, versionsBeyond } from './retention.ts';
import { upgradeVersions } from './upgrade.ts';

/** Judging only some of a series can keep too many, but never too few. */
export const SWEEP_HISTORY: Sweeper = {
  kinds: ['history'],
  attributes: VERSION_ATTRIBUTES,
  sweep: async ({ session }, items, guard) => {
    const versions: VersionEntry[] = [];
    for (const { item } of items) await guard(async () => versions.push(decodeVersionEntry(item)));
    await mapParallel([...groupBy(versions, (entry) => addressKey(entry.address)).values()], 16, (entries) =>
      guard(async () => {
        const kept = await discardUnkept(session, entries, await readSet(session, entries[0].address));
        await upgradeVersions(session, kept);
      }),
    );
  },
};

/** Holds a set's history to its size. It is a check of the set, so that a history of many pages is listed once. */
export const LIMIT_HISTORY: SetCheck = async ({ session, config }, set) => {
  // If the last write can have left no version that counts, nor can any before it.
  if (isDefaults(set.address.holder) || isVoid(set.writtenAt, set, session.now())) return set;
  const entries = await listVersions(session, set.address, {});
  const counted = entries.filter(({ replacedAt }) => !isVoid(replacedAt, set, session.now()));
  const keys = versionsBeyond(KEPT_QUOTAS * quotaBytes({ config }), counted).map(({ key }) => key);
  await deleteItems(session, keys);
  return set;
};

export const VALUES_IN_HISTORY: ValueUsers = async (session, home) =>
  (await listVersions(session, home, {})).flatMap(({ valueId }) => valueId ?? []);

export const LAST_REPLACEMENT: LastReplacement = async (session, home) => {
  if (isDefaults(home.holder)) return undefined;
  const set = await readSet(session, home);
  return isVoid(set.writtenAt, set, session.now()) ? undefined : set.writtenAt;
};
