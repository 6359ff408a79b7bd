import type { Route } from '../../platform/http/route.ts';

export const SYNC_LIMITS = {
  /** Writes and reads together. More are refused. */
  entries: 100,
  /** Objects whose values are read or written. Entries on further ones are deferred. */
  objects: 20,
  /** Further lists are deferred. */
  lists: 10,
  writersPerWrite: 16,
} as const;

export const SYNC_ROUTE: Route = {
  method: 'POST',
  path: '/_sync',
  summary: "Write and read the caller's values and lists, on any objects, in one request",
  parameters: [],
  accepts: ['SyncRequest'],
  returns: ['SyncResponse'],
  isUnversioned: true,
};
