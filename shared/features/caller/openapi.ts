import type { Section } from '../../platform/openapi/schema.ts';
import { ANY_OBJECT, BOOLEAN, listOf, orNull, output, TEXT } from '../../platform/openapi/schema.ts';
import { CALLER_ROUTE } from './routes.ts';

export const CALLER_API: Section = {
  tag: 'Caller',
  routes: [CALLER_ROUTE],
  schemas: () => ({
    Caller: output(
      {
        user: TEXT,
        groups: orNull(listOf(TEXT, { description: '`null` where the token only points to its groups.' })),
        superUser: BOOLEAN,
        objectAdmin: BOOLEAN,
        domains: listOf(TEXT),
        sharing: output({ users: BOOLEAN, everyone: BOOLEAN, otherGroups: BOOLEAN, edit: BOOLEAN }),
        model: ANY_OBJECT,
        types: listOf(TEXT),
        settings: { ...BOOLEAN, description: 'False where the configuration defines its own type `setting`.' },
      },
      { live: output({ url: { ...TEXT, description: 'The WebSocket for change notices, where those are on.' } }) },
    ),
  }),
};
