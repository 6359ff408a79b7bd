import { expect, it } from 'vitest';
import { describeInBrowser } from '../browser.ts';
import { importInto } from './site.ts';
import { OWN_LOOK, stateIn, storageOf, useSite, watchLook } from './tabs.ts';

const rig = useSite();
const flush = (page) => page.evaluate(() => store.flush());
const corpUser = async () => rig.newUser(await rig.issuer.token(crypto.randomUUID()));
const signIn = (page, token) => page.evaluate((token) => void Object.assign(window, { token }), token);

describeInBrowser("the store's users", ({ newPage }) => {
  it.each([
    ['has', 'ready'],
    ['has never', 'offline'],
  ])('are told apart by the claim that the service uses, when the first %s reached it', async (_, status) => {
    const [first, second, browser] = [await corpUser(), await corpUser(), await rig.newBrowser(newPage)];
    await first.put(OWN_LOOK, { value: { mode: 'secret' } });
    browser.network.isOnline = status === 'ready';
    const hers = await watchLook(await browser.openTab(first.token), {}, status);
    await hers.evaluate(() => {
      window.fetch = () => Promise.reject(new TypeError('Failed to fetch'));
      look.set({ unsent: true });
    });
    await hers.close();
    browser.network.isOnline = true;

    const his = await watchLook(await browser.openTab(second.token));
    await flush(his);
    expect([await his.evaluate(() => JSON.stringify(look.shown)), await second.stored()]).toEqual([
      expect.not.stringMatching(/secret|unsent/),
      undefined,
    ]);
    await flush(await browser.openTab(first.token));
    expect(await first.stored()).toEqual({ mode: 'secret', unsent: true });
  });

  it.each([
    ['', false],
    [null, false],
    [undefined, true],
  ])('give way to a guest when the token is %j, whose change stays in the browser', async (none, isAsync) => {
    const [alice, browser] = [await rig.newUser(), await rig.newBrowser(newPage)];
    await alice.put(OWN_LOOK, { value: { pins: ['hers'] } });
    const page = await watchLook(await browser.openTab(alice.token, { isAsync }), { pins: [] });
    await signIn(page, none);
    await page.evaluate(() => look.set(({ pins }) => ({ pins: [...pins, 'guest'] })));
    const guest = { value: { pins: ['guest'] }, status: 'offline', signedOut: true, loaded: true };
    expect(await stateIn(page)).toEqual(guest);
    await expect(flush(page)).rejects.toThrow('not signed in');
    expect(await stateIn(await watchLook(await browser.openTab(none), { pins: [] }, 'offline'))).toEqual(guest);

    await signIn(page, alice.token);
    await page.evaluate(() => store.refresh());
    await flush(page);
    expect(await stateIn(page)).toEqual({ value: { pins: ['hers'] }, status: 'ready', signedOut: false, loaded: true });
    expect(await alice.stored()).toEqual({ pins: ['hers'] });
  });

  it('leave no cached value after signOut, and find their unsaved changes when they return', async () => {
    const [alice, browser] = [await rig.newUser(), await rig.newBrowser(newPage)];
    await alice.put(OWN_LOOK, { value: { mode: 'secret' } });
    const page = await watchLook(await browser.openTab(alice.token));
    const changeAndSignOut = (patch) => page.evaluate((patch) => look.set(patch) ?? store.signOut(), patch);
    expect(await changeAndSignOut({ size: 1 })).toBe(0);
    await page.evaluate(() => store.refresh());
    browser.network.isOnline = false;
    expect(await changeAndSignOut({ size: 2 })).toBe(1);
    browser.network.isOnline = true;
    await page.evaluate(() => dispatchEvent(new Event('focus')));
    await expect(flush(page)).rejects.toThrow('not signed in');
    expect(await stateIn(page)).toMatchObject({ value: {}, signedOut: true });
    expect(Object.values(await storageOf(page)).join()).not.toContain('secret');
    expect(await alice.stored()).toEqual({ mode: 'secret', size: 1 });
    await flush(await browser.openTab(alice.token));
    expect(await alice.stored()).toEqual({ mode: 'secret', size: 2 });
  });
});

describeInBrowser("the store's notices", ({ newPage }) => {
  /** A page whose token function renews a token that looks expired by the page's clock, and counts its renewals. */
  async function renewingTab(browser, mint) {
    const page = await browser.blankTab();
    const seen = { sockets: 0, renewals: 0, frames: [] };
    page.on('websocket', (socket) => {
      seen.sockets++;
      socket.on('framereceived', ({ payload }) => seen.frames.push(JSON.parse(payload).type));
    });
    await page.exposeFunction('renew', () => mint(seen.renewals++));
    await importInto(page, '/built/store.js');
    await page.evaluate((url) => {
      let current;
      const token = async () => {
        const expiresAt =
          current && JSON.parse(atob(current.split('.')[1].replace(/-/g, '+').replace(/_/g, '/'))).exp * 1000;
        if (!(expiresAt > Date.now())) current = await window.renew();
        return current;
      };
      window.store = createStore({ url, token, pollMs: 600_000 });
      window.look = store.preference('broker', 'X-ui', 'look');
    }, browser.network.url);
    return { page, seen, subscriptions: () => seen.frames.filter((type) => type === 'subscribed').length };
  }

  it('need one socket where the clock is 3 hours fast, so that every token looks expired', async () => {
    const [uid, browser] = [crypto.randomUUID(), await rig.newBrowser(newPage)];
    const alice = await rig.newUser(await rig.issuer.token(uid));
    await browser.context.addInitScript('{ const { now } = Date; Date.now = () => now() + 3 * 3_600_000; }');
    const { page, seen, subscriptions } = await renewingTab(browser, (turn) =>
      rig.issuer.token(uid, Date.now() + 3_600_000 + 1000 * turn),
    );
    await expect.poll(subscriptions).toBe(1);
    await alice.put(OWN_LOOK, { value: { mode: 'dark' } });
    await expect.poll(() => stateIn(page)).toMatchObject({ value: { mode: 'dark' } });
    await page.waitForTimeout(1500);
    expect(seen.sockets).toBe(1);
    expect(seen.renewals).toBeLessThanOrEqual(8);
  });

  it('go on with a new token when the first expires', async () => {
    const [uid, browser] = [crypto.randomUUID(), await rig.newBrowser(newPage)];
    const alice = await rig.newUser(await rig.issuer.token(uid));
    const { page, seen } = await renewingTab(browser, (turn) =>
      rig.issuer.token(uid, turn === 0 ? Date.now() + 4000 : undefined),
    );
    // No poll is due for ten minutes, so only the store's own watch on the token's expiry can renew it.
    await expect.poll(() => seen.renewals).toBe(2);
    await alice.put(OWN_LOOK, { value: { mode: 'dark' } });
    await expect.poll(() => stateIn(page)).toMatchObject({ value: { mode: 'dark' } });
    expect(seen.sockets).toBeLessThanOrEqual(2);
  });
});
