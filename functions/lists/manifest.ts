import type { TableId } from '../../shared/platform/store/tables.ts';

/** Every deployment has these. */
export const CORE_FUNCTION_IDS = ['get', 'put', 'post', 'patch', 'delete', 'purge', 'sweep', 'keys'] as const;
export const FUNCTION_IDS = [...CORE_FUNCTION_IDS, 'socket', 'notify', 'statistics', 'resend', 'publish'] as const;

export type CoreFunctionId = (typeof CORE_FUNCTION_IDS)[number];
export type FunctionId = (typeof FUNCTION_IDS)[number];
export type StoreAction = 'GetItem' | 'BatchGetItem' | 'Query' | 'Scan' | 'PutItem' | 'DeleteItem' | 'BatchWriteItem';

export interface FunctionDeclaration {
  /** The HTTP methods that the gateway sends to it. */
  readonly methods: readonly string[];
  readonly timeoutSeconds: number;
  /** All that it may do to each table. The construct grants this, and the local runner enforces it. */
  readonly actions: Readonly<Record<TableId, readonly StoreAction[]>>;
}

const READ: readonly StoreAction[] = ['GetItem', 'BatchGetItem', 'Query'];
const WRITE: readonly StoreAction[] = [...READ, 'PutItem', 'BatchWriteItem'];
const CLEAN: readonly StoreAction[] = [...WRITE, 'DeleteItem'];

/** Under API Gateway's 29 s, so that the function's own answer is the one that the client gets. */
const API_TIMEOUT_SECONDS = 28;

function apiFunction(methods: string[], actions: FunctionDeclaration['actions']): FunctionDeclaration {
  return { methods, timeoutSeconds: API_TIMEOUT_SECONDS, actions };
}

/** Each one's entry point is `functions/<id>.ts`, which exports `start`. */
export const FUNCTIONS: Readonly<Record<FunctionId, FunctionDeclaration>> = {
  get: apiFunction(['GET', 'HEAD', 'OPTIONS'], { preferences: READ, objects: READ }),
  put: apiFunction(['PUT'], { preferences: WRITE, objects: WRITE }),
  post: apiFunction(['POST'], { preferences: WRITE, objects: CLEAN }),
  patch: apiFunction(['PATCH'], { preferences: WRITE, objects: WRITE }),
  // Like any other write, a deletion finishes a transfer that it meets.
  delete: apiFunction(['DELETE'], { preferences: WRITE, objects: [...READ, 'BatchWriteItem', 'DeleteItem'] }),
  socket: { methods: [], timeoutSeconds: API_TIMEOUT_SECONDS, actions: { preferences: [], objects: CLEAN } },
  notify: { methods: [], timeoutSeconds: 120, actions: { preferences: [], objects: CLEAN } },
  resend: {
    methods: [],
    timeoutSeconds: 55,
    actions: { preferences: [], objects: ['Query', 'PutItem', 'BatchWriteItem'] },
  },
  publish: { methods: [], timeoutSeconds: 30, actions: { preferences: [], objects: [] } },
  purge: { methods: [], timeoutSeconds: 120, actions: { preferences: CLEAN, objects: CLEAN } },
  statistics: { methods: [], timeoutSeconds: 300, actions: { preferences: [], objects: [...READ, 'PutItem'] } },
  sweep: {
    methods: [],
    timeoutSeconds: 600,
    actions: { preferences: [...CLEAN, 'Scan'], objects: [...CLEAN, 'Scan'] },
  },
  keys: { methods: [], timeoutSeconds: 30, actions: { preferences: [], objects: ['PutItem'] } },
};

/** Records pass when their event is one of `events` and the key `attribute` starts with one of `prefixes`. */
export interface StreamFilter {
  readonly events: readonly ('INSERT' | 'MODIFY' | 'REMOVE')[];
  readonly attribute: string;
  readonly prefixes: readonly string[];
}

/** What each table's stream delivers, with new and old images. Any one filter is enough. */
export const STREAM_FILTERS: Readonly<Record<TableId, readonly StreamFilter[]>> = {
  // Hints, history and removals are left out, so that the reconciler's own writes don't feed it.
  preferences: [{ events: ['INSERT', 'MODIFY'], attribute: 'itemKey', prefixes: ['set#', 'defaults#'] }],
  objects: [
    { events: ['INSERT', 'REMOVE'], attribute: 'itemKey', prefixes: ['object#'] },
    { events: ['INSERT', 'MODIFY'], attribute: 'itemKey', prefixes: ['task#'] },
  ],
};

/** Delivered too where something follows objects' updates, which clean-up does not. */
const OBJECT_UPDATES: StreamFilter = { events: ['MODIFY'], attribute: 'itemKey', prefixes: ['object#'] };

/** The changes that are events, and that clean-up has no need of. */
const EVENT_CAUSES: StreamFilter = {
  events: ['INSERT', 'MODIFY'],
  attribute: 'itemKey',
  prefixes: ['object#', 'root', 'erasure#'],
};

/** The features that read the streams too, where they are on. */
export interface Followers {
  readonly notices: boolean;
  readonly events: boolean;
}

export function streamFilters(table: TableId, { notices, events }: Followers): readonly StreamFilter[] {
  if (table !== 'objects' || !(notices || events)) return STREAM_FILTERS[table];
  return [...STREAM_FILTERS.objects, events ? EVENT_CAUSES : OBJECT_UPDATES];
}

/** How often events that the bus did not take are sent again. */
export const RESEND_SCHEDULE = { everyMinutes: 1 } as const;

/** How stream records reach the purge function. */
export const STREAM_DELIVERY = { batchSize: 25, retryAttempts: 5 } as const;

/** How often the sweep is invoked, and how long it rests after a whole pass: a scan of both tables is not free. */
export const SWEEP_SCHEDULE = { everyMinutes: 60, restHours: 24 } as const;

/** How often issuers' keys are copied. They are fresh for ten minutes, so one run may fail unnoticed. */
export const KEY_COPY_SCHEDULE = { everyMinutes: 4 } as const;
