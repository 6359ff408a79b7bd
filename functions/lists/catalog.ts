import { ACROSS_API } from '../../shared/features/across/openapi.ts';
import { CALLER_API } from '../../shared/features/caller/openapi.ts';
import { CONTEXT_API } from '../../shared/features/context/openapi.ts';
import { DEFAULTS_API } from '../../shared/features/defaults/openapi.ts';
import { EDITING_API } from '../../shared/features/editing/openapi.ts';
import { ERASURE_API } from '../../shared/features/erasure/openapi.ts';
import { GRANTS_API } from '../../shared/features/grants/openapi.ts';
import { HANDOVER_API } from '../../shared/features/handover/openapi.ts';
import { HISTORY_API } from '../../shared/features/history/openapi.ts';
import { OBJECTS_API } from '../../shared/features/objects/openapi.ts';
import { PREFERENCES_API } from '../../shared/features/preferences/openapi.ts';
import { QUERY_API } from '../../shared/features/query/openapi.ts';
import { RENAME_API } from '../../shared/features/rename/openapi.ts';
import { REPORTS_API } from '../../shared/features/reports/openapi.ts';
import { SHARING_API } from '../../shared/features/sharing/openapi.ts';
import { SYNC_API } from '../../shared/features/sync/openapi.ts';
import { TRANSFER_API } from '../../shared/features/transfer/openapi.ts';
import type { Catalog } from '../../shared/platform/http/route.ts';
import { catalogOf } from '../../shared/platform/openapi/document.ts';

/** Every feature's routes and schemas, in the order of the reference. */
export const CATALOG: Catalog = catalogOf([
  CALLER_API,
  OBJECTS_API,
  CONTEXT_API,
  PREFERENCES_API,
  SHARING_API,
  RENAME_API,
  GRANTS_API,
  EDITING_API,
  ACROSS_API,
  HANDOVER_API,
  DEFAULTS_API,
  SYNC_API,
  HISTORY_API,
  TRANSFER_API,
  ERASURE_API,
  QUERY_API,
  REPORTS_API,
]);
