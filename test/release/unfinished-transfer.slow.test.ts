import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { beforeEach, expect, it } from 'vitest';
import { closeServer, listenOnLoopback } from '../../infra/local/base/loopback.ts';
import { timeout } from '../reliability/rig/faults.ts';
import { callTo, referenceTo, useStage } from '../reliability/rig/stage.ts';
import { ok } from '../support/api.ts';
import { send } from '../support/http.ts';
import { noise } from '../support/noise.ts';
import { ALL_SHARING, saveShared } from '../support/teamwork.ts';
import { releasedBuild } from './released-build.ts';
import { startReleased } from './released-functions.ts';
import { RELEASES } from './releases.ts';

const api = useStage({ config: { sharing: ALL_SHARING } });
const QUERIES = 'broker/preferences/query';
const NAMES = ['untouched', 'leaver', 'heir', 'both'];
const LARGE = { text: noise(20_000) };
const transferBy = (side) => side.superUser.post('broker/transferPreferences', { from: 'alice', to: 'heir' });

/** Stands before the database, and refuses every call from the first whose body has `fatal.text` in it. */
async function startDatabase(fatal) {
  const server = createServer(async (request, response) => {
    const body = await text(request);
    fatal.hasCome ||= fatal.text !== undefined && body.includes(fatal.text);
    const { host: _host, 'content-length': _length, ...headers } = request.headers;
    if (fatal.hasCome) return response.writeHead(500).end('{"__type":"InternalServerError"}');
    const reply = await send(api.dynamodbEndpoint, 'POST', '/', { body, headers });
    return response.writeHead(reply.status, reply.headers).end(reply.text);
  });
  return { endpoint: await listenOnLoopback(server, 0), stop: () => closeServer(server) };
}

let [released, fatal, ids] = [];
beforeEach(async (context) => {
  fatal = {};
  const database = await startDatabase(fatal);
  const build = await releasedBuild(
    RELEASES.find(({ name }) => name === 'c104d3a'),
    context,
  );
  released = await startReleased(build, api, { endpoint: database.endpoint });
  const saved = [];
  for (const name of NAMES)
    saved.push(await saveShared(api.alice, `${QUERIES}/${name}`, [{ user: 'bob', access: 'edit' }], { value: LARGE }));
  ids = Object.fromEntries(saved.map(({ name, id }) => [name, id]));
  await api.save(api.bob, 'broker/preferences/dashboard/d', {
    references: Object.fromEntries(saved.map((one) => [one.name, referenceTo(one)])),
  });
  await api.runStream();
  return () => Promise.all([released.stop(), database.stop()]);
});

async function releaseDiesAt(call) {
  fatal.text = call;
  expect((await transferBy(released)).status).toBe(503);
  Object.assign(fatal, { text: undefined, hasCome: false });
  api.advanceClock(60_000);
}

async function expectAllHeirs(expected) {
  await api.expectTidyAfterSweep();
  const heirs = ok(await api.as('heir').get(QUERIES));
  expect(Object.fromEntries(heirs.map(({ name, description }) => [name, description]))).toEqual(expected);
  expect(heirs.map(({ value }) => value)).toEqual(heirs.map(() => LARGE));
  expect(ok(await api.alice.get(QUERIES))).toEqual([]);
  const { referenced } = ok(await api.bob.get('broker/preferences/dashboard/d?expand=references'));
  for (const name of NAMES) expect(referenced[name]).toMatchObject({ id: ids[name], name, owner: 'dev:heir' });
}

const UNCHANGED = Object.fromEntries(NAMES.map((name) => [name, '']));

it.each([
  ['copies the values', 'value#dev:heir'],
  ['leaves its forwards', 'forward#'],
  ['repoints a referrer', 'set#dev:bob'],
  ['removes the versions', 'history#dev:alice'],
])('finishes a transfer that the release left as it %s', async (_, call) => {
  await releaseDiesAt(call);
  await expectAllHeirs(UNCHANGED);
});

it('keeps what each owner wrote under the release while both had the preference', async () => {
  await releaseDiesAt('forward#');
  const describe = async (user, name) => ok(await released.as(user).patch(`${QUERIES}/${name}`, { description: user }));
  for (const name of ['leaver', 'both']) await describe('alice', name);
  for (const name of ['heir', 'both']) await describe('heir', name);
  await expectAllHeirs({ untouched: '', leaver: 'alice', heir: 'heir', both: 'heir', 'both (2)': 'alice' });
});

it('finishes it for a write that comes before the background does, so a revocation holds', async () => {
  await releaseDiesAt('forward#');
  ok(await api.bob.patch(`broker/sharedpreferences/${ids.leaver}`, { description: 'editor' }));
  ok(await api.as('heir').put(`${QUERIES}/heir/grants`, []));
  expect((await api.bob.get(`broker/sharedpreferences/${ids.heir}`)).status).toBe(404);
  ok(await api.as('heir').put(`${QUERIES}/heir/grants`, [{ user: 'bob' }]));
  await expectAllHeirs({ ...UNCHANGED, leaver: 'editor' });
});

it('is finished by the release after a rollback, which meanwhile refuses a revocation as it always did', async () => {
  const death = api.whenever('post', callTo('BatchWriteItem', '"forward#'), () => Promise.reject(timeout()));
  expect((await transferBy(api)).status).toBe(503);
  death.end();
  expect((await released.as('heir').put(`${QUERIES}/heir/grants`, [])).status).toBe(409);
  ok(await transferBy(released));
  await expectAllHeirs(UNCHANGED);
});
