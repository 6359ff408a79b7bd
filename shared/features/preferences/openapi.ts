import { LIMITS } from '../../base/limits.ts';
import type { Section } from '../../platform/openapi/schema.ts';
import {
  ANY_OBJECT,
  DATES,
  input,
  listOf,
  mapOf,
  NAME,
  orNull,
  output,
  PATH,
  ref,
  TEXT,
  typeSchema,
  UUID,
} from '../../platform/openapi/schema.ts';
import { IGNORED_FIELDS } from './draft.ts';
import { OWN_ROUTES } from './routes.ts';
import { inEveryShape, VALUE } from './shape-schemas.ts';
import { valueSchemas } from './value-schemas.ts';

export const PREFERENCES_API: Section = {
  tag: 'Own preferences',
  routes: Object.values(OWN_ROUTES).flat(),
  schemas: (config) => {
    const type = typeSchema(config.types);
    const reference = input({ id: UUID }, { associatedId: orNull(UUID) });
    const written = {
      id: orNull({ ...TEXT, description: 'Identifies the preference to a POST. A PUT ignores it.' }),
      type: orNull(type),
      name: orNull(NAME),
      description: orNull({ ...TEXT, maxLength: LIMITS.descriptionLength }),
      visibilityList: orNull(listOf(TEXT, { maxItems: LIMITS.groupsPerList, description: "Groups of the caller's." })),
      references: orNull(mapOf(reference, { maxProperties: LIMITS.referencesPerPreference })),
    };

    return {
      ...inEveryShape('Preference', (value, name) =>
        output(
          {
            id: UUID,
            associatedId: UUID,
            type,
            name: NAME,
            description: TEXT,
            ...value,
            references: mapOf(output({ id: UUID, associatedId: UUID })),
            ...DATES,
            revision: TEXT,
          },
          {
            owner: { ...TEXT, description: 'Absent only from defaults.' },
            visibilityList: listOf(TEXT, { description: 'Absent only from defaults.' }),
            referenced: mapOf(orNull(ref(name)), { description: 'With `?expand=references`.' }),
            unexpanded: {
              const: true,
              description: 'In place of `referenced`, where the targets are too much for one answer. Read them by id.',
            },
            grants: listOf(ref('Grant'), { description: 'For the owner and super users, where it has any.' }),
            canEdit: { const: true, description: "On another's preference that the caller may edit." },
            lastUpdatedBy: {
              ...TEXT,
              description: 'Where that was not the owner. For the owner, super users and that writer.',
            },
            object: { ...PATH, description: 'In `allpreferences`: the path of its object.' },
            droppedReferences: listOf(TEXT, { description: 'The labels that this write dropped, if any.' }),
          },
        ),
      ),
      ...valueSchemas(config.types),
      PreferenceInput: input({ value: VALUE }, written, IGNORED_FIELDS),
      PreferenceInputList: listOf(ref('PreferenceInput'), {
        description: 'Where the answer to a write of many would pass 4 MB, each has `size` in place of `value`.',
      }),
      PreferenceInputMap: mapOf(ref('PreferenceInputList')),
      PreferencePatch: {
        ...input(
          {},
          { ...written, value: ANY_OBJECT, references: orNull(mapOf(orNull({ ...reference, required: [] }))) },
          IGNORED_FIELDS,
        ),
        description: 'A JSON Merge Patch (RFC 7396).',
      },
    };
  },
};
