import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { loadSnapshot } from '../../clients/store/index.ts';
import { releasedBuild } from '../release/released-build.ts';
import { startReleased } from '../release/released-functions.ts';
import { RELEASES } from '../release/releases.ts';
import { ok, useApi } from '../support/api.ts';
import { listingStorage, newUser, OWN_LOOK, openTab, storedOf as stored } from './rig.ts';
import { changeOffline, userWithSetting } from './settings-rig.ts';

const api = useApi();
const buildOf = (release, context) =>
  releasedBuild(
    RELEASES.find(({ name }) => name === release),
    context,
  );

it('keeps its changes through a rollback to a service without _sync, which can use what it wrote', async (context) => {
  const released = await startReleased(await buildOf('c104d3a', context), api);
  context.onTestFinished(released.stop);
  const alice = await newUser(api);
  let serviceUrl = api.url;
  const { store, look } = openTab(api, alice.token, {
    fetch: (url, init) => fetch(url.replace(api.url, serviceUrl), init),
  });
  look().set({ a: 1 });
  await store.flush();

  serviceUrl = released.url;
  look().set({ b: 2 });
  await expect(store.flush()).rejects.toThrow('upgrade the service');
  expect(look({}).get()).toMatchObject({ value: { a: 1, b: 2 }, status: 'error', error: { code: 'route-not-found' } });
  expect(ok(await released.as(alice.name).patch(OWN_LOOK, { value: { c: 3 } })).value).toEqual({ a: 1, c: 3 });

  serviceUrl = api.url;
  await store.flush();
  expect(await stored(alice)).toEqual({ a: 1, b: 2, c: 3 });
});

it('keeps a change to a setting through a rollback to a service without settings, which loses none', async (context) => {
  const released = await startReleased(await buildOf('72bae8d', context), api);
  context.onTestFinished(released.stop);
  const alice = await userWithSetting(api, { value: { a: 1 }, version: 2 });
  let serviceUrl = released.url;
  const page = alice.open({}, { version: 2, fetch: (url, init) => fetch(url.replace(api.url, serviceUrl), init) });
  page.set({ b: 2 });
  page.look().set({ mode: 'dark' });
  await expect(page.flush()).rejects.toThrow('upgrade the service');
  await expect(loadSnapshot({ url: released.url, token: alice.token })).rejects.toThrow('upgrade the service');
  expect([page.get(), await stored(alice)]).toMatchObject([{ value: { b: 2 }, status: 'error' }, { mode: 'dark' }]);
  expect(ok(await released.as(alice.name).get('broker/preferences/setting'))[0].value).toEqual({
    value: { a: 1 },
    version: 2,
  });

  serviceUrl = api.url;
  await page.flush();
  expect(await alice.stored()).toEqual({ value: { a: 1, b: 2 }, version: 2 });
});

it("shares a storage with the store of 72bae8d: it saves that one's changes, and that one leaves settings alone", async (context) => {
  const { root } = await buildOf('72bae8d', context);
  const { createStore } = createRequire(join(root, 'package.json'))('serverless-preferences/store');
  const [alice, storage] = [await userWithSetting(api), listingStorage()];
  await alice.setDefault({ value: { a: 1, b: 1 } });
  const page = await alice.load({}, { storage });
  await changeOffline(page, () => page.set({ a: 2, b: 1 }));
  page.store.close();

  const older = createStore({ url: api.url, token: alice.token, storage, WebSocket: null, debounceMs: 600_000 });
  await older.flush();
  older.preference('broker', 'X-ui', 'look').set({ mode: 'dark' });
  older.close();
  expect([await alice.stored(), await stored(alice)]).toEqual([undefined, undefined]);

  await openTab(api, alice.token, { storage }).store.flush();
  expect([await alice.stored(), await stored(alice)]).toEqual([{ value: { a: 2, b: 1 } }, { mode: 'dark' }]);
});
