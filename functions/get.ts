import { readingAcross } from '../shared/features/across/read.ts';
import { READ_CALLER } from '../shared/features/caller/read.ts';
import { READ_EFFECTIVE } from '../shared/features/defaults/effective.ts';
import { DEFAULTS } from '../shared/features/defaults/resource.ts';
import { readingShared } from '../shared/features/editing/read.ts';
import { READ_GRANTS } from '../shared/features/grants/read.ts';
import { READ_HISTORY } from '../shared/features/history/read.ts';
import { LIST_OBJECTS, READ_OBJECT } from '../shared/features/objects/read.ts';
import { reading } from '../shared/features/preferences/read.ts';
import { OWN } from '../shared/features/preferences/resource.ts';
import { QUERY_BY_URL } from '../shared/features/query/serve.ts';
import { LIST_REPORTS, RUN_REPORT } from '../shared/features/reports/serve.ts';
import { readingVisible } from '../shared/features/sharing/read.ts';
import { EXPORT_PREFERENCES } from '../shared/features/transfer/serve-export.ts';
import { serving } from './lists/api.ts';
import { READING } from './lists/reading.ts';

export const start = serving('get', [
  READ_CALLER,
  READ_OBJECT,
  LIST_OBJECTS,
  reading(OWN, READING),
  reading(DEFAULTS, READING),
  readingVisible(READING),
  readingShared(READING),
  readingAcross(READING),
  READ_GRANTS,
  READ_EFFECTIVE,
  READ_HISTORY,
  EXPORT_PREFERENCES,
  QUERY_BY_URL,
  LIST_REPORTS,
  RUN_REPORT,
]);
