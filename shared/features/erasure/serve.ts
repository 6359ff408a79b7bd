import type { Served } from '../../platform/http/route.ts';
import type { WriteHooks } from '../preferences/save.ts';
import { ERASE_ROUTE } from './routes.ts';

export function erasingUser({ finishMove }: WriteHooks): Served {
  return {
    routes: [ERASE_ROUTE],
    // Loaded on first use: it is rare, and every cold start would otherwise compile it.
    handle: async (request) => (await import('./answer.ts')).erase(request, finishMove),
  };
}
