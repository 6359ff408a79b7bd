import { type GivenName, storedReading } from '../../base/principals.ts';
import type { Session } from '../../platform/store/database.ts';
import { ownedBy } from '../owners/find-user.ts';
import { mentionsOf } from './mentions.ts';

/** Like `findUser`, but others' preferences that name the user count too, since an erasure changes those. */
export function findUserToErase(session: Session, given: GivenName): Promise<string> {
  return storedReading(given, async (user) => {
    const owned = await ownedBy(session, user);
    if (owned === 'data') return owned;
    const mentioned = await mentionsOf(session, user);
    return mentioned === 'nothing' ? owned : mentioned;
  });
}
