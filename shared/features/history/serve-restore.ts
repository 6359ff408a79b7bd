import type { Served } from '../../platform/http/route.ts';
import type { WriteHooks } from '../preferences/save.ts';
import { RESTORE_ROUTE } from './routes.ts';

/** Loaded on first use: it is rare, and every cold start would otherwise compile it. */
export function restoring(hooks: WriteHooks): Served {
  return { routes: [RESTORE_ROUTE], handle: async (request) => (await import('./restore.ts')).restore(request, hooks) };
}
