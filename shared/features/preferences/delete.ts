import type { Handler, Reply, Served } from '../../platform/http/route.ts';
import { isInScope } from './preference.ts';
import type { SetResource } from './resource.ts';
import type { PreferenceSet } from './sets.ts';
import { scopeOf } from './shapes.ts';
import { type FinishMove, updateAfterMove } from './update-after-move.ts';
import type { SetChange } from './update-set.ts';
import { requireUnchanged } from './write-reply.ts';

export function deleting({ routes, open }: SetResource, finishMove: FinishMove): Served {
  const handle: Handler = async (request) => {
    const set = await open(request, true);
    const scope = scopeOf(request);
    const remove = ({ preferences: existing }: PreferenceSet): SetChange<Reply> => {
      requireUnchanged(request, existing, scope);
      const preferences = existing.filter((preference) => !isInScope(preference, scope));
      const body = JSON.stringify({ deleted: existing.length - preferences.length });
      return { preferences, growth: 'none', result: { status: 200, body } };
    };
    return updateAfterMove(request, finishMove, set.address, remove, set);
  };
  return { routes: routes.remove, handle };
}
