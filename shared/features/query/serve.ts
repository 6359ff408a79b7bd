import type { Served } from '../../platform/http/route.ts';
import { POSTED_QUERY_ROUTE, QUERY_ROUTE } from './routes.ts';

// Loaded on first use, so that no other request's cold start pays for queries.
export const QUERY_BY_URL: Served = {
  routes: [QUERY_ROUTE],
  handle: async (request) => (await import('./answer.ts')).query(request),
};

export const QUERY_BY_BODY: Served = {
  routes: [POSTED_QUERY_ROUTE],
  handle: async (request) => (await import('./answer.ts')).queryByBody(request),
};
