import { beforeAll, expect, it } from 'vitest';
import { ok, useApi } from '../../support/api.ts';
import { saveShared } from '../../support/teamwork.ts';

const api = useApi({ config: { sharing: { users: true } } });
const root = () => api.as('root', ['superusers', 'ops']);
const OWN = 'broker/preferences';
const saved = {};

async function auditOf(request) {
  const response = await request;
  ok(response);
  const requestId = response.headers['x-request-id'];
  return api.logs.filter((line) => line.message === 'audit' && line.requestId === requestId);
}

const board = (name) => ({ value: {}, references: { q: { id: saved[name].id } } });
const importLine = (name) =>
  JSON.stringify({
    object: 'broker',
    type: 'dashboard',
    name: 'imported',
    value: {},
    references: { q: { type: 'query', name, owner: 'dev:ann' } },
  });

beforeAll(async () => {
  const ann = api.as('ann', ['ops']);
  saved.private = ok(await ann.put(`${OWN}/query/private`, { value: {} }));
  saved.shared = ok(await ann.put(`${OWN}/query/shared`, { value: {}, visibilityList: ['ops'] }));
  saved.granted = await saveShared(ann, `${OWN}/query/granted`, [{ user: 'root' }, { user: 'cat' }]);
  for (const name of ['private', 'shared']) ok(await root().put(`${OWN}/dashboard/${name}`, board(name)));
});

const READS = [
  ['expanding a reference', (name) => root().get(`${OWN}/dashboard/${name}?expand=references`)],
  ['running a saved query', (name) => root().get(`broker/query/queue?preference=${saved[name].id}`)],
  ['making a reference', (name) => root().put(`${OWN}/dashboard/new-${name}`, board(name))],
];
const AUDITED = [{ actor: 'dev:root', action: 'read-all-preferences', subject: 'broker' }];

it.each(READS)('audits %s only where it needs the role', async (_, read) => {
  expect(await auditOf(read('private'))).toMatchObject(AUDITED);
  expect(await auditOf(read('shared'))).toEqual([]);
});

it.each([
  [
    'importing a reference to a private preference',
    () => root().post('broker/importPreferences', importLine('private')),
  ],
  ['an export that names a private preference', () => root().get('broker/exportPreferences')],
  ["reading another's grants by id", () => root().get(`broker/sharedpreferences/${saved.granted.id}`)],
  ["listing another's grants", () => root().get('broker/allpreferences/query')],
])('audits %s', async (_, read) => {
  expect(await auditOf(read())).toMatchObject(AUDITED);
});

it('audits passing an access list that only the role opens', async () => {
  const { path } = await api.register(undefined, { accessList: ['ops'] });
  expect(await auditOf(api.superUser.get(path))).toMatchObject([{ action: 'bypass-access-list', subject: path }]);
  expect(await auditOf(root().get(path))).toEqual([]);
});
