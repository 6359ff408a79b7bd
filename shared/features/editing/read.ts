import type { ApiRequest, Handler, Served } from '../../platform/http/route.ts';
import { openObject } from '../objects/open.ts';
import { listed } from '../preferences/listing.ts';
import { preferenceNotFound } from '../preferences/preference.ts';
import type { ReadHooks } from '../preferences/read.ts';
import { readReply } from '../preferences/read.ts';
import { findVisibleWhereverMoved } from '../references/follow.ts';
import { isOwnOrShared } from '../sharing/access.ts';
import type { Found } from '../sharing/visible.ts';
import { READ_SHARED_ROUTE } from './routes.ts';

export async function openShared(request: ApiRequest): Promise<Found> {
  const { model } = request;
  const { steps, id = '' } = request.target;
  const { value } = await openObject(request, steps, (associatedId) =>
    findVisibleWhereverMoved(request, associatedId, new Set([id])),
  );
  const [found] = value;
  if (!found) throw preferenceNotFound();
  if (!isOwnOrShared(request, found)) request.audit('read-all-preferences', model.pathOf(steps));
  return found;
}

export function readingShared(hooks: ReadHooks): Served {
  const handle: Handler = async (request) => {
    const held = await openShared(request);
    return readReply(request, hooks, { entries: [listed(held, hooks.annotate(request, held))] }, undefined, 'one');
  };
  return { routes: [READ_SHARED_ROUTE], handle };
}
