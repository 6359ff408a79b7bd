import { asFields, asString } from '../../base/fields.ts';
import { normalName } from '../../base/names.ts';
import { Problem, quote } from '../../base/problem.ts';
import { entityTag } from '../../platform/http/conditions.ts';
import type { ApiRequest, Reply, Served } from '../../platform/http/route.ts';
import { DEFAULTS } from '../defaults/resource.ts';
import { isInScope, revised, sortByName } from '../preferences/preference.ts';
import { frameOf, withValue } from '../preferences/render.ts';
import type { SetResource } from '../preferences/resource.ts';
import { OWN } from '../preferences/resource.ts';
import type { WriteHooks } from '../preferences/save.ts';
import type { PreferenceSet } from '../preferences/sets.ts';
import { addressedIn, scopeOf } from '../preferences/shapes.ts';
import { updateAfterMove } from '../preferences/update-after-move.ts';
import type { SetChange } from '../preferences/update-set.ts';
import { locationOf, requireUnchanged } from '../preferences/write-reply.ts';
import { loadValue } from '../values/load.ts';
import { RENAME_DEFAULT_ROUTE, RENAME_OWN_ROUTE } from './routes.ts';

async function rename(request: ApiRequest, resource: SetResource, hooks: WriteHooks): Promise<Reply> {
  const { session, config } = request;
  const opened = await resource.open(request, true);
  const { address } = opened;
  const name = normalName(asString(asFields(request.json(), '', ['name']).get('name'), '/name'), 'name', '/name');
  const change = async ({ preferences: existing }: PreferenceSet, at: number): Promise<SetChange<Reply>> => {
    requireUnchanged(request, existing, scopeOf(request));
    const current = addressedIn(request, existing);
    if (existing.some((other) => other !== current && isInScope(other, { type: current.type, name }))) {
      throw new Problem('already-exists', `The ${current.type} ${quote(name)} exists; choose another name.`, {
        pointer: '/name',
      });
    }
    const preference = name === current.name ? current : revised(current, { name, lastUpdatedBy: undefined }, at);
    const preferences = sortByName(existing.map((one) => (one === current ? preference : one)));
    const text = await loadValue(session, address, preference.value);
    const body = withValue(frameOf({ address, preference }, hooks.annotate(request, { address, preference })), text);
    const headers = { ETag: entityTag(preference.revision), Location: locationOf(request, address, preference) };
    return {
      preferences,
      renames: true,
      growth: { hints: hooks.hints, limits: { config } },
      result: { status: 200, body, headers },
    };
  };
  return updateAfterMove(request, hooks.finishMove, address, change, opened);
}

export function renamingOwn(hooks: WriteHooks): Served {
  return { routes: [RENAME_OWN_ROUTE], handle: (request) => rename(request, OWN, hooks) };
}

export function renamingDefault(hooks: WriteHooks): Served {
  return { routes: [RENAME_DEFAULT_ROUTE], handle: (request) => rename(request, DEFAULTS, hooks) };
}
