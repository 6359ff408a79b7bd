import { AFTER, LIMIT } from '../../platform/http/paging.ts';
import type { Route } from '../../platform/http/route.ts';
import { OWNER } from '../sharing/routes.ts';

export const REPORT_ROUTES = {
  list: {
    method: 'GET',
    path: 'reports',
    summary: 'List the reports that apply',
    parameters: [],
    returns: ['ReportList'],
    runsPlugIn: true,
  },
  // Before `run`, which fits the same URL.
  inventory: {
    method: 'GET',
    path: 'reports/inventory',
    summary: 'List the preferences that the caller can see here and below, as CSV',
    parameters: [OWNER, LIMIT, AFTER],
    returns: ['ReportOutput'],
  },
  run: {
    method: 'GET',
    path: 'reports/{name}',
    summary: 'Run a report, with the query parameters that the list gives for it',
    parameters: [],
    returns: ['ReportOutput'],
    runsPlugIn: true,
  },
} satisfies Record<string, Route>;
