import type { Served } from '../../platform/http/route.ts';
import type { WriteHooks } from '../preferences/save.ts';
import { SYNC_ROUTE } from './routes.ts';

/** Loaded on first use, so that it adds nothing to the start of other POSTs. */
export function syncing(hooks: WriteHooks): Served {
  return {
    routes: [SYNC_ROUTE],
    handle: async (request) => (await import('./answer.ts')).answerSync(request, hooks),
  };
}
