import { beforeAll, describe, expect, it } from 'vitest';
import { CATALOG } from '../../functions/lists/catalog.ts';
import { expectProblem, ok, useApi } from '../support/api.ts';
import { TEAMWORK_MATRIX } from './teamwork-matrix.ts';

const api = useApi();
const ROLES = ['owner', 'member', 'outsider', 'superUser', 'objectAdmin', 'noToken'];
const callerFor = (role) =>
  ({
    owner: api.as('alice', ['ops']),
    member: api.as('bob', ['ops']),
    outsider: api.as('carol', ['hr']),
    superUser: api.superUser,
    objectAdmin: api.admin,
    noToken: api.bearing(undefined),
  })[role];

const entry = { name: 'mine', value: {} };
const ANYONE = [200, 200, 200, 200, 200];
const CREATES = [201, 201, 201, 201, 201];
const OWNER = [200, 404, 404, 404, 404];
const admin = (status) => [403, 403, 403, 403, status];
const SUPER = [403, 403, 403, 200, 403];

/** With `restTwins`: each kind of `_sync` read, and the GET whose rights it has. */
const syncReads = (object) => [
  { kind: 'value', object, type: 'query', name: 'q' },
  { kind: 'list', object, type: 'query' },
  { kind: 'list', object, type: 'query', shared: true },
];
const restTwins = (path) =>
  ['effectivepreferences/query/q', 'preferences/query', 'visiblepreferences/query?include=own'].map(
    (rest) => `${path}/${rest}`,
  );

/** Each route, its body, and the status for each role but the last. `{name}` is alice's query, shared with ops. */
const MATRIX = [
  ['GET /', undefined, ANYONE],
  ['POST /_sync', ({ path }) => ({ reads: syncReads(path) }), ANYONE],
  ['GET ', undefined, ANYONE],
  ['PUT ', {}, admin(200)],
  ['POST ', {}, admin(200)],
  ['PATCH ', {}, admin(200)],
  ['POST setContextVariable', { name: 'a', value: 'b' }, admin(200)],
  ['POST removeContextVariable', { name: 'a' }, admin(200)],
  ['DELETE ', undefined, admin(200)],
  ['GET ..', undefined, ANYONE],
  ['PUT ..', { name: 'new' }, admin(201)],
  ['POST ..', { name: 'new' }, admin(201)],
  ...[
    ['preferences', ANYONE, CREATES, OWNER, [200, 201, 201, 201, 201]],
    ['defaultpreferences', admin(200), admin(201), admin(200), admin(200)],
  ].flatMap(([resource, plain, creates, existing, replaces]) => [
    ...['', '/{type}'].flatMap((level) => [
      [`GET ${resource}${level}`, undefined, plain],
      [`PUT ${resource}${level}`, level ? [entry] : { query: [entry] }, plain],
      [`POST ${resource}${level}`, level ? [entry] : { query: [entry] }, creates],
      [`DELETE ${resource}${level}`, undefined, plain],
    ]),
    [`GET ${resource}/{type}/{name}`, undefined, existing],
    [`PUT ${resource}/{type}/{name}`, { value: {} }, replaces],
    [`POST ${resource}/{type}/{name}`, { value: {} }, existing],
    [`PATCH ${resource}/{type}/{name}`, { description: 'x' }, existing],
    [`DELETE ${resource}/{type}/{name}`, undefined, plain],
  ]),
  ['GET visiblepreferences', undefined, ANYONE],
  ['GET visiblepreferences/{type}', undefined, ANYONE],
  ['GET visiblepreferences/{type}/{name}', undefined, [404, 200, 404, 200, 404]],
  ...['', '/{type}', '/{type}/{name}'].flatMap((level) => [
    [`GET effectivepreferences${level}`, undefined, ANYONE],
    [`GET preferencehistory${level}`, undefined, ANYONE],
  ]),
  ['POST preferencehistory/{type}/{name}', ({ revision }) => ({ revision }), OWNER],
  ['GET reports', undefined, ANYONE],
  ['GET reports/inventory', undefined, ANYONE],
  ['GET reports/{name}', undefined, ANYONE],
  ['GET query/{category}', undefined, ANYONE],
  ['POST query/{category}', {}, ANYONE],
  ['POST deletePreferences', { user: 'nobody' }, SUPER],
  ['GET exportPreferences', undefined, ANYONE],
  ['POST importPreferences', '', ANYONE],
  ['GET exportPreferences?user=alice', undefined, [200, 403, 403, 200, 403]],
  ['POST importPreferences?user=alice', '', [200, 403, 403, 200, 403]],
];

async function scene(accessList = []) {
  const host = `${crypto.randomUUID()}/host`;
  await api.register(`virtualhost/${host}`, { accessList });
  const { path } = await api.register(`queue/${host}/orders`);
  const alice = callerFor('owner');
  const { revision } = ok(await alice.put(`${path}/preferences/query/q`, { value: { where: 'EARLIER' } }));
  ok(await alice.put(`${path}/preferences/query/q`, { value: { where: 'SHARED' }, visibilityList: ['ops'] }));
  ok(await alice.put(`${path}/preferences/query/p`, { value: { where: 'PRIVATE' } }));
  ok(await api.admin.put(`${path}/defaultpreferences/query/q`, { value: {} }));
  await api.drain();
  return { host, path, revision };
}

const isOnRoot = (template) => /^\/|^[a-z]+Preferences/.test(template);

function ask(role, route, body, place) {
  const [method, template] = route.split(' ');
  const rest = template
    .replace('reports/{name}', 'reports/statistics')
    .replace('{type}', 'query')
    .replace('{name}', 'q')
    .replace('{category}', 'queue');
  const special = { '/': '/api/latest', '/_sync': '_sync', '': place.path, '..': `queue/${place.host}` }[template];
  const url = special ?? `${isOnRoot(template) ? 'broker' : place.path}/${rest}`;
  return callerFor(role).call(method, url, typeof body === 'function' ? body(place) : body);
}

it('has a row for every declared route', () => {
  const declared = CATALOG.routes.map(({ method, path }) => `${method} ${path}`);
  expect(new Set([...MATRIX, ...TEAMWORK_MATRIX].map(([route]) => route.split('?')[0]))).toEqual(new Set(declared));
});

it.each(MATRIX)('%s gives each role its due', async (route, body, statuses) => {
  const place = await scene();
  const alicesSet = async () => (await callerFor('owner').get(`${place.path}/preferences`)).text;
  const before = await alicesSet();
  // Last come the two whose success changes what the others would meet.
  for (const role of ['noToken', 'member', 'outsider', 'superUser', 'objectAdmin', 'owner']) {
    if (role === 'owner' && route !== 'DELETE ') expect(await alicesSet()).toBe(before);
    const { status, text } = await ask(role, route, body, place);
    expect(status, role).toBe([...statuses, 401][ROLES.indexOf(role)]);
    if (role !== 'owner' && role !== 'superUser') expect(text, role).not.toMatch(/PRIVATE|EARLIER/);
    if (role === 'outsider' || role === 'objectAdmin') expect(text, role).not.toContain('SHARED');
  }
});

it.each([[[]], [['ops']]])('each entry of _sync has the rights of its REST call, under the list %j', async (list) => {
  const { path } = await scene(list);
  for (const role of ROLES.slice(0, -1)) {
    const caller = callerFor(role);
    const { user } = ok(await caller.get('/api/latest'));
    const write = { object: path, type: 'X-a', name: 'a', edits: [{ path: ['role'], value: role }], changes: { w: 1 } };
    const { reads, writes } = ok(await caller.post('_sync', { user, writes: [write], reads: syncReads(path) }));
    const rest = await Promise.all([...restTwins(path), `${path}/preferences/X-a/a`].map((url) => caller.get(url)));
    const seen = [...reads, ...writes].map(
      ({ error, items, state }) => error?.code ?? items ?? state.own ?? state.inherited,
    );
    expect(seen, role).toEqual(rest.map(({ body }) => body.code ?? body.value ?? body));
    expect(seen.includes('forbidden'), role).toBe(role === 'outsider' && list.length > 0);
  }
});

it("audits a super user's shared lists in _sync", async () => {
  const paths = [(await scene()).path, (await scene()).path];
  api.logs.length = 0;
  ok(await api.superUser.post('_sync', { reads: paths.flatMap(syncReads) }));
  const audited = api.logs.filter(({ message }) => message === 'audit');
  expect(audited.map(({ action, subject }) => [action, ...subject.split(' ').sort()])).toEqual([
    ['read-all-preferences', ...paths.sort()],
  ]);
});

describe("below an ancestor's access list", () => {
  let place;
  beforeAll(async () => {
    place = await scene(['ops']);
  });

  it.each(MATRIX.filter(([route]) => !isOnRoot(route.split(' ')[1])))(
    '%s is a 403 for an outsider',
    async (route, body) => {
      expectProblem(await ask('outsider', route, body, place), 403, 'forbidden');
    },
  );

  it('admits members, super users and object admins', async () => {
    for (const role of ['member', 'superUser', 'objectAdmin'])
      ok(await callerFor(role).get(`${place.path}/preferences`));
  });

  it('does not tell an outsider what exists there', async () => {
    const carol = callerFor('outsider');
    expectProblem(await carol.get(`queue/${place.host}/none`), 403, 'forbidden');
    const hosts = `virtualhost/${place.host.split('/')[0]}`;
    expect(ok(await carol.get(hosts))).toEqual([]);
    expect(ok(await callerFor('member').get(hosts))).toHaveLength(1);
  });

  it("is not widened by an object's own list", async () => {
    const { path } = await api.register(`queue/${place.host}/inner`, { accessList: ['hr'] });
    for (const role of ['outsider', 'member']) expectProblem(await callerFor(role).get(path), 403, 'forbidden');
    ok(await api.as('both', ['hr', 'ops']).get(path));
  });

  it('leaves only export to an owner who is no longer admitted', async () => {
    const leaver = api.as('alice', []);
    expectProblem(await leaver.get(`${place.path}/preferences`), 403, 'forbidden');
    const exported = (await leaver.pages('broker/exportPreferences')).map(({ text }) => text).join('');
    const there = exported.split('\n').filter((line) => line.includes(place.path));
    expect(there).toHaveLength(2);
    const { lines } = ok(await leaver.post('broker/importPreferences?onConflict=overwrite', there.join('\n')));
    expect(lines.map(({ code }) => code)).toEqual(['forbidden', 'forbidden']);
  });
});

describe("the configuration's access list", () => {
  const guarded = useApi({ config: { accessList: ['dev:staff'] } });

  it('guards the root and all below it', async () => {
    await guarded.register('port/p');
    for (const path of ['broker', 'broker/preferences', 'port', 'port/p/preferences', 'querybroker/port']) {
      expectProblem(await guarded.as('carol').get(path), 403, 'forbidden');
      ok(await guarded.as('alice', ['staff']).get(path));
    }
    ok(await guarded.as('carol').get('broker/exportPreferences'));
  });
});

it("shows a super user everything, and audits that and each admin's action", async () => {
  const { path } = await scene();
  api.logs.length = 0;
  expect(ok(await api.superUser.get(`${path}/visiblepreferences/query`)).map(({ name }) => name)).toEqual(['p', 'q']);
  await api.admin.put(path, { attributes: { a: 1 } });
  await api.admin.delete(`${path}/defaultpreferences?group=ops`);
  await callerFor('outsider').delete(path);
  await api.superUser.get('broker/exportPreferences?user=nobody');
  await api.superUser.post('broker/deletePreferences?user=nobody');
  const audited = api.logs.filter(({ message }) => message === 'audit');
  expect(audited.map(({ actor, action, subject, status }) => [actor, action, subject, status])).toEqual([
    ['dev:root', 'read-all-preferences', path, 200],
    ['dev:admin', 'write-object', path, 200],
    ['dev:admin', 'write-defaults', `${path} for dev:ops`, 200],
    ['dev:carol', 'delete-object', path, 403],
    ['dev:root', 'export-user', 'dev:nobody', 200],
    ['dev:root', 'erase-user', 'dev:nobody', 200],
  ]);
});
