import { ALICE, gets } from './cast.ts';

const PANEL = { object: 'broker', type: 'X-synced', name: 'panel' };
const FIRST_WRITE = {
  user: 'dev:alice',
  writes: [{ ...PANEL, edits: [{ path: ['width'], value: 1 }], changes: { page: 1 }, ifVersion: null }],
};

export const isIn = (openapi) => '/api/latest/_sync' in openapi.paths;

export async function store({ send }) {
  await send(ALICE, 'POST', '_sync', FIRST_WRITE);
}

export const reads = () => gets(ALICE, 'broker/preferences/X-synced');
