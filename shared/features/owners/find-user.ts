import { type GivenName, type Stored, storedReading } from '../../base/principals.ts';
import type { Session } from '../../platform/store/database.ts';
import { hasVersions } from '../history/items.ts';
import { readSet } from '../preferences/sets.ts';
import { ownedSets } from './links.ts';

/** The user that a super user means, who may be of a domain that is no longer configured. */
export function findUser(session: Session, given: GivenName): Promise<string> {
  return storedReading(given, (user) => ownedBy(session, user));
}

export async function ownedBy(session: Session, user: string): Promise<Stored> {
  let stored: Stored = 'nothing';
  for await (const { items } of ownedSets(session, user)) {
    const haveData = items.map(
      async (address) => (await readSet(session, address)).preferences.length > 0 || hasVersions(session, address),
    );
    if ((await Promise.all(haveData)).includes(true)) return 'data';
    if (items.length > 0) stored = 'traces';
  }
  return stored;
}
