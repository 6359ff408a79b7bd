import type { Section } from '../../platform/openapi/schema.ts';
import { BOOLEAN, input, NAME, TEXT } from '../../platform/openapi/schema.ts';
import { HISTORY_ROUTES, RESTORE_ROUTE } from './routes.ts';

export const HISTORY_API: Section = {
  tag: 'History',
  routes: [...HISTORY_ROUTES, RESTORE_ROUTE],
  schemas: () => ({
    RestoreInput: input(
      { revision: TEXT },
      {
        name: { ...NAME, description: 'Restores it under this name, beside what exists. 409 if the name is taken.' },
        sharing: {
          ...BOOLEAN,
          description:
            "Whether the version's `visibilityList` comes back. By default it does only with a deleted preference.",
        },
      },
    ),
  }),
};
