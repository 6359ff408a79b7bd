import { unlessEmpty } from '../../base/collections.ts';
import { Problem } from '../../base/problem.ts';
import type { ApiRequest, Reply, Served } from '../../platform/http/route.ts';
import { revised } from '../preferences/preference.ts';
import { OWN } from '../preferences/resource.ts';
import type { WriteHooks } from '../preferences/save.ts';
import type { PreferenceSet } from '../preferences/sets.ts';
import { addressedIn, scopeOf } from '../preferences/shapes.ts';
import { updateAfterMove } from '../preferences/update-after-move.ts';
import type { SetChange } from '../preferences/update-set.ts';
import { requireUnchanged } from '../preferences/write-reply.ts';
import { grantsReply } from './read.ts';
import { PUT_GRANTS_ROUTE } from './routes.ts';
import { judgeGrant, readGrants } from './rules.ts';

async function putGrants(request: ApiRequest, { hints, finishMove }: WriteHooks): Promise<Reply> {
  const { rights, config } = request;
  const opened = await OWN.open(request, true);
  const stated = readGrants(request.json(), '', rights.naming);
  const change = ({ preferences }: PreferenceSet, at: number): SetChange<Reply> => {
    const current = addressedIn(request, preferences);
    requireUnchanged(request, preferences, scopeOf(request));
    const isOwnersGroup = (group: string): boolean => rights.isIn([group]);
    const grants = stated.map((one) => {
      const grant = judgeGrant(one, { config, owner: rights.caller.user, stored: current.grants, isOwnersGroup });
      if (grant instanceof Problem) throw grant;
      return grant;
    });
    const isSame = JSON.stringify(grants) === JSON.stringify(current.grants ?? []);
    const next = isSame ? current : revised(current, { grants: unlessEmpty(grants), lastUpdatedBy: undefined }, at);
    // Taking access away must work even in a set that is past its limits.
    const limits = grants.every((grant) => current.grants?.includes(grant)) ? undefined : { config };
    return {
      preferences: preferences.map((one) => (one === current ? next : one)),
      result: grantsReply(next),
      growth: { hints, limits },
    };
  };
  return updateAfterMove(request, finishMove, opened.address, change, opened);
}

export function puttingGrants(hooks: WriteHooks): Served {
  return { routes: [PUT_GRANTS_ROUTE], handle: (request) => putGrants(request, hooks) };
}
