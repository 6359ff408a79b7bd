import type { Served } from '../../platform/http/route.ts';
import { REPORT_ROUTES } from './routes.ts';

// Loaded on first use, so that no other request's cold start pays for reports.
export const LIST_REPORTS: Served = {
  routes: [REPORT_ROUTES.list],
  handle: async (request) => (await import('./answer.ts')).listReports(request),
};

export const RUN_REPORT: Served = {
  routes: [REPORT_ROUTES.inventory, REPORT_ROUTES.run],
  // The inventory's own route has no `{name}`.
  handle: async (request) => (await import('./answer.ts')).runReport(request, request.target.name ?? 'inventory'),
};
