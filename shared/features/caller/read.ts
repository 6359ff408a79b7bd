import { compareText } from '../../base/text.ts';
import { hasBuiltInSettings } from '../../platform/config/config.ts';
import type { ApiRequest, Reply, Served } from '../../platform/http/route.ts';
import { typesOf } from '../preferences/types.ts';
import { CALLER_ROUTE } from './routes.ts';

async function describe({ rights, model, config, liveUrl }: ApiRequest): Promise<Reply> {
  const { user, groups } = rights.caller;
  const body = JSON.stringify({
    user,
    groups: groups ? [...groups].sort(compareText) : null,
    superUser: groups !== undefined && rights.isSuperUser(),
    objectAdmin: groups !== undefined && rights.isObjectAdmin(),
    domains: rights.naming.domains,
    sharing: config.sharing,
    model: model.tree,
    types: typesOf(config).names,
    settings: hasBuiltInSettings(config.types),
    live: liveUrl === undefined ? undefined : { url: liveUrl },
  });
  return { status: 200, body };
}

export const READ_CALLER: Served = { routes: [CALLER_ROUTE], handle: describe };
