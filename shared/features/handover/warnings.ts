import { uniqueBy } from '../../base/collections.ts';
import type { Session } from '../../platform/store/database.ts';
import { collect } from '../../platform/store/query.ts';
import type { Job } from '../../platform/stream/job.ts';
import { locateById } from '../objects/locate.ts';
import type { Chain } from '../objects/object.ts';
import { ownedSets } from '../owners/links.ts';
import type { Grant, Preference } from '../preferences/preference.ts';
import { readSet, readSets } from '../preferences/sets.ts';
import { referringSets } from '../references/back-references.ts';
import { setsSharedWith } from '../sharing/audience-links.ts';
import { readBoth } from './object.ts';
import { type Handover, isDue } from './stored.ts';

/** The leaver's private preferences on one object to which something refers that goes, or has gone, to the heir. */
export async function privateTargets(
  session: Session,
  handover: Handover,
  associatedId: string,
): Promise<Preference[]> {
  if (handover.scope === 'all') return [];
  const address = { associatedId, holder: handover.from };
  const staying = (await readSet(session, address)).preferences.filter((one) => !isDue(handover, one));
  if (staying.length === 0) return [];
  const referrers = (await collect(referringSets(session, address))).filter(({ holder }) =>
    [handover.from, handover.to].includes(holder),
  );
  const referred = new Set<string>();
  for (const referrer of uniqueBy([address, ...referrers], (one) => one.associatedId)) {
    const { leaver, heir } = await readBoth(session, handover, referrer.associatedId);
    const due = leaver.preferences.filter((one) => isDue(handover, one));
    for (const { references } of [...due, ...heir.preferences.filter(({ inherited }) => inherited)]) {
      for (const { id } of references) referred.add(id);
    }
  }
  return staying.filter(({ id }) => referred.has(id));
}

/** What `user` may edit by a grant to them, as far as there is time to look. `found` gets each with its owner. */
export async function findEditable(
  { session, isOutOfTime }: Job,
  user: string,
  found: (chain: Chain, owner: string, preference: Preference) => void,
): Promise<{ isWhole: boolean }> {
  const letsEdit = ({ kind, to, access }: Grant): boolean => kind === 'users' && to === user && access === 'edit';
  for await (const { items, next } of setsSharedWith(session, { kind: 'user', name: user }, undefined, 50)) {
    for await (const { address, preferences } of readSets(session, items)) {
      const editable = preferences.filter(({ grants }) => grants?.some(letsEdit));
      const chain = editable.length > 0 ? await locateById(session, address.associatedId) : undefined;
      if (chain) for (const preference of editable) found(chain, address.holder, preference);
    }
    if (next !== undefined && isOutOfTime()) return { isWhole: false };
  }
  return { isWhole: true };
}

/** The service has no accounts, so this is all that it can say of a name that may be mistyped. */
export async function hasNothingStored(session: Session, user: string): Promise<boolean> {
  for await (const { items } of ownedSets(session, user)) if (items.length > 0) return false;
  return true;
}
