import type { Section } from '../../platform/openapi/schema.ts';
import {
  BOOLEAN,
  CODE,
  COUNT,
  listOf,
  NAME,
  output,
  PATH,
  ref,
  TEXT,
  typeSchema,
  UUID,
} from '../../platform/openapi/schema.ts';
import { STATUSES } from './report.ts';
import { EXPORT_ROUTE, IMPORT_ROUTE } from './routes.ts';

const WITHHELD =
  'If any: how many preferences this page leaves out, because an editor changed them last and their object does not admit the caller.';

export const TRANSFER_API: Section = {
  tag: 'Export, import and erasure',
  routes: [EXPORT_ROUTE, IMPORT_ROUTE],
  particulars: new Map([[EXPORT_ROUTE, { headers: { 'X-Withheld-Count': WITHHELD } }]]),
  schemas: (config) => {
    const type = typeSchema(config.types);
    const labels = listOf(TEXT);
    return {
      ExportLines: {
        ...TEXT,
        contentMediaType: 'application/x-ndjson',
        description: 'JSON Lines: one preference on each, with the path of its `object`.',
      },
      ImportReport: output(
        {
          dryRun: BOOLEAN,
          counts: output(Object.fromEntries(STATUSES.map((status) => [status, COUNT]))),
          lines: listOf(
            output(
              { line: COUNT, status: { enum: STATUSES } },
              {
                object: PATH,
                type,
                name: NAME,
                id: UUID,
                revision: TEXT,
                droppedGroups: labels,
                droppedGrants: listOf(ref('Grant')),
                droppedReferences: labels,
                code: CODE,
                detail: TEXT,
                pointer: TEXT,
              },
            ),
          ),
        },
        { abridged: { type: 'boolean', description: 'Set where only the lines, statuses and codes fitted.' } },
      ),
    };
  },
};
