import { expect, it } from 'vitest';
import { releasedBuild } from '../release/released-build.ts';
import { startReleased } from '../release/released-functions.ts';
import { RELEASES } from '../release/releases.ts';
import { ok, useApi } from '../support/api.ts';
import { newUser, OWN_LOOK, openTab, storedOf as stored } from './rig.ts';

const api = useApi();

it('keeps its changes through a rollback to a service without _sync, which can use what it wrote', async (context) => {
  const released = await startReleased(
    await releasedBuild(
      RELEASES.find(({ name }) => name === 'c104d3a'),
      context,
    ),
    api,
  );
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
