import type { Section } from '../../platform/openapi/schema.ts';
import { BOOLEAN, CODE, COUNT, input, listOf, NAME, output, PATH, TEXT, UUID } from '../../platform/openapi/schema.ts';
import { HANDOVER_ROUTE } from './routes.ts';

const preference = { object: PATH, id: UUID, type: TEXT, name: NAME };

export const HANDOVER_API: Section = {
  tag: 'Teamwork',
  routes: [HANDOVER_ROUTE],
  schemas: () => ({
    TransferInput: input(
      { from: TEXT, to: TEXT },
      { scope: { enum: ['shared', 'all'], description: 'By default `shared`.' }, dryRun: BOOLEAN },
    ),
    TransferReport: output(
      {
        transferred: COUNT,
        from: TEXT,
        to: TEXT,
        renamed: listOf(output({ ...preference, newName: NAME })),
        left: listOf(output({ ...preference, code: CODE, detail: TEXT }), {
          description: 'Those that pass a limit, and as `not-shared` private ones to which a transferred one refers.',
        }),
      },
      {
        restrictedObjects: listOf(PATH, {
          description: 'Those with an access list, which may shut the new owner out.',
        }),
        editGrants: listOf(output({ ...preference, owner: TEXT }), {
          description: "With the scope `all`: others' preferences that `from` may edit. That right is not transferred.",
        }),
        toIsUnknown: { ...BOOLEAN, description: 'Set where nothing was stored for `to`, which may be mistyped.' },
        dryRun: BOOLEAN,
        abridged: { ...BOOLEAN, description: 'Set where a list is cut short.' },
      },
    ),
  }),
};
