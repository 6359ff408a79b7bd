import { Outdated } from '../../platform/store/outdated.ts';
import type { Job } from '../../platform/stream/job.ts';
import type { SetAddress } from './preference.ts';
import type { PreferenceSet } from './sets.ts';
import { type SetChange, updateSet } from './update-set.ts';

type Scope = Pick<Job, 'session' | 'config'>;

/** Finishes whatever a transfer has begun in a set. False if it finds nothing to finish. */
export type FinishMove = (scope: Scope, set: PreferenceSet) => Promise<boolean>;

/** `updateSet` for a change that must not be lost to a transfer. `change` never sees a preference that has two copies. */
export function updateAfterMove<R>(
  scope: Scope,
  finishMove: FinishMove,
  address: SetAddress,
  change: (current: PreferenceSet, at: number) => Promise<SetChange<R>> | SetChange<R>,
  alreadyRead?: PreferenceSet,
): Promise<R> {
  const attempt = async (current: PreferenceSet, at: number): Promise<SetChange<R>> => {
    if ((current.move || current.mayHaveUnmarkedMove) && (await finishMove(scope, current))) throw new Outdated();
    return { ...(await change(current, at)), move: 'checked' };
  };
  return updateSet(scope.session, address, attempt, alreadyRead);
}
