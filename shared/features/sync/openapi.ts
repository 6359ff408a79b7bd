import { LIMITS } from '../../base/limits.ts';
import type { Schema, Section } from '../../platform/openapi/schema.ts';
import {
  ANY_OBJECT,
  BOOLEAN,
  COUNT,
  input,
  listOf,
  mapOf,
  NAME,
  orNull,
  output,
  ref,
  TEXT,
  typeSchema,
} from '../../platform/openapi/schema.ts';
import { WRITER_PATTERN } from './entries.ts';
import { SYNC_LIMITS, SYNC_ROUTE } from './routes.ts';

const described = (schema: Schema, description: string): Schema => ({ ...schema, description });

const SINGLE = described(BOOLEAN, 'For a type with `maxPerOwner` 1: its one entry, whatever that is called.');
const OBJECT = described(TEXT, 'An object\'s path, or "" for the root.');
const BUILT_IN = described(
  BOOLEAN,
  'Fails the entry as `not-enabled` where the configuration defines its own `setting`.',
);
const AFTER = described(TEXT, "The previous page's `next`.");
const IF_NONE_MATCH = described(TEXT, 'An earlier `etag`. If it is current, the result is `unchanged`.');
const ERROR = described(ref('Problem'), 'With `failed`: the error that the equivalent REST call would give.');
const DEFERRED = '`deferred`: the request had no room for this entry, so send it again.';

function requestSchemas(type: Schema): Record<string, Schema> {
  const address = { object: OBJECT, type, name: NAME };
  return {
    SyncRequest: described(
      input(
        {},
        {
          user: described(TEXT, "Whom the writes were made for. Under anyone else's token they fail as `wrong-user`."),
          claims: described(ANY_OBJECT, 'In place of `user`: the claims of the token under which they were made.'),
          writes: listOf(ref('SyncWrite')),
          reads: listOf({ anyOf: [ref('SyncValueRead'), ref('SyncListRead'), ref('SyncSettingsRead')] }),
        },
      ),
      `At most ${SYNC_LIMITS.entries} writes and reads together.`,
    ),
    SyncWrite: input(
      {
        ...address,
        edits: listOf(
          input(
            { path: listOf(TEXT, { maxItems: LIMITS.valueDepth, description: 'Keys, from the top of the value.' }) },
            {
              value: { description: 'An object is merged in, and all else replaces. Left out, the key is removed.' },
              replace: described(BOOLEAN, 'An object replaces too.'),
            },
          ),
          { description: 'Applied in order. `{"path": []}` deletes the preference.' },
        ),
        changes: mapOf(COUNT, {
          minProperties: 1,
          maxProperties: SYNC_LIMITS.writersPerWrite,
          propertyNames: { pattern: WRITER_PATTERN.source },
          description: "Each writer's random id, and the rising number of its last change in this write.",
        }),
      },
      {
        single: SINGLE,
        builtIn: BUILT_IN,
        ifVersion: described(orNull(TEXT), 'The `version` that the edits were made for; `null` if nothing is stored.'),
        firstChange: described(
          TEXT,
          'The id of its oldest change. A later write with the same one may extend this write.',
        ),
        orUnchangedSince: described(COUNT, 'Also applies the write if `changedAt` is no later than this time.'),
      },
    ),
    SyncValueRead: input(
      { kind: { const: 'value' }, ...address },
      { single: SINGLE, builtIn: BUILT_IN, ifNoneMatch: IF_NONE_MATCH },
    ),
    SyncListRead: input(
      { kind: { const: 'list' }, object: OBJECT, type },
      {
        shared: described(BOOLEAN, 'Adds what others share with the caller.'),
        summary: described(BOOLEAN, 'Gives `size` in place of each `value`.'),
        after: AFTER,
        ifNoneMatch: IF_NONE_MATCH,
      },
    ),
    SyncSettingsRead: input({ kind: { const: 'settings' }, object: OBJECT }, { after: AFTER }),
  };
}

const RESPONSE_SCHEMAS: Record<string, Schema> = {
  SyncResponse: output(
    {
      user: TEXT,
      identityClaims: listOf(listOf(TEXT), { description: 'The claims that decide `user`, as paths into a token.' }),
      root: described(TEXT, "The root's path."),
      time: described(COUNT, "The service's clock as it answered, in milliseconds since 1970."),
      writes: listOf(ref('SyncWriteResult')),
      reads: listOf(ref('SyncReadResult')),
    },
    { live: output({ url: described(TEXT, 'The WebSocket for change notices, where those are on.') }) },
  ),
  SyncWriteResult: output(
    { status: described({ enum: ['saved', 'conflict', 'failed', 'deferred'] }, DEFERRED) },
    {
      state: ref('SyncState'),
      etag: described(TEXT, 'Absent where a read would be refused. `state` then lacks `inherited`.'),
      error: ERROR,
    },
  ),
  SyncReadResult: output(
    { status: described({ enum: ['ok', 'unchanged', 'failed', 'deferred'] }, DEFERRED) },
    {
      state: ref('SyncState'),
      items: listOf({ anyOf: [ref('Preference'), ref('PreferenceSummary')] }),
      settings: listOf(output({ name: NAME, state: ref('SyncState') })),
      asOf: described(COUNT, 'With `settings`: as in a state, also for the settings that have no value.'),
      next: described(TEXT, 'Where the list or the settings have another page.'),
      etag: TEXT,
      error: ERROR,
    },
  ),
  SyncState: output(
    {
      version: described(TEXT, "Changes with each write or reset of the caller's own preference."),
      changedAt: described(COUNT, 'That preference has been neither written nor reset since this time.'),
      applied: mapOf(COUNT, { description: "Each recent writer's last change that was applied." }),
      forgottenAt: described(COUNT, '`applied` may lack changes that were applied up to this time.'),
      asOf: described(COUNT, "Rises with each write of the caller's on this object, so it orders two states."),
    },
    {
      own: described(ANY_OBJECT, "The caller's own value on this object."),
      inherited: described(
        ANY_OBJECT,
        'All weaker layers, merged. The effective value is `own` merged over this. For a setting: the one that wins, which `own` replaces unless it is locked.',
      ),
      locked: described(BOOLEAN, 'For a setting: `inherited` is a locked default.'),
    },
  ),
};

export const SYNC_API: Section = {
  tag: 'Sync',
  routes: [SYNC_ROUTE],
  schemas: (config) => ({ ...requestSchemas(typeSchema(config.types)), ...RESPONSE_SCHEMAS }),
};
