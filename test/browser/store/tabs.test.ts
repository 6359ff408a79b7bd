import { expect, it } from 'vitest';
import { describeInBrowser } from '../browser.ts';
import { hasWrites } from './site.ts';
import { holding, OWN_LOOK, stateIn, storageOf, useSite, watchLook } from './tabs.ts';

const rig = useSite();
const NEVER = 600_000;
const flush = (page) => page.evaluate(() => store.flush());

/** Calls `step(tab's number, turn)` ten times in each tab, at the same moments. */
function atTheSameMoments(pages, step) {
  const start = Date.now() + 300;
  const run = (page, tab) =>
    page.evaluate(`(async () => {
      for (let turn = 0; turn < 10; turn++) {
        await new Promise((resolve) => setTimeout(resolve, ${start} + 20 * turn - 5 - Date.now()));
        while (Date.now() < ${start} + 20 * turn);
        (${step})(${tab}, turn);
      }
      await store.flush();
    })()`);
  return Promise.all(pages.map(run));
}

describeInBrowser('the store in several tabs', ({ newPage }) => {
  async function twoTabs(initial, options) {
    const [alice, browser] = [await rig.newUser(), await rig.newBrowser(newPage)];
    const open = async () => watchLook(await browser.openTab(alice.token, options), initial);
    return { alice, browser, tabs: [await open(), await open()] };
  }

  it('saves all of 20 changes that two tabs make at the same moments', async () => {
    const { alice, tabs } = await twoTabs();
    await atTheSameMoments(tabs, (tab, turn) => watch(`tab ${tab}, ${turn}`).set({ turn }));
    expect((await alice.get('broker/preferences/X-ui')).body).toHaveLength(20);
  });

  it("counts each of two tabs' updaters once", async () => {
    const { alice, tabs } = await twoTabs({ count: 0 });
    await atTheSameMoments(tabs, () => look.set(({ count }) => ({ count: count + 1 })));
    expect(await alice.stored()).toEqual({ count: 20 });
  });

  it.each([100, 0])(
    "never lets two tabs' changes of one key conflict, with a debounce of %i ms",
    async (debounceMs) => {
      const { alice, tabs } = await twoTabs({}, { debounceMs });
      await atTheSameMoments(tabs, (tab, turn) => look.set({ by: tab, turn }));
      const stored = await alice.stored();
      expect(stored.turn).toBe(9);
      for (const tab of tabs) {
        await expect.poll(() => stateIn(tab)).toMatchObject({ value: stored, status: 'ready' });
        expect(await tab.evaluate(() => conflicts)).toEqual([]);
      }
    },
  );

  it("shows one tab's change in another, which needs no request for that", async () => {
    const { browser, tabs } = await twoTabs();
    const before = browser.network.requests.length;
    await tabs[0].evaluate(() => look.set({ mode: 'dark' }));
    await flush(tabs[0]);
    await expect.poll(() => stateIn(tabs[1])).toMatchObject({ value: { mode: 'dark' }, status: 'ready' });
    expect(browser.network.requests.slice(before).map(hasWrites)).toEqual([true]);
  });

  it("saves a stalled tab's changes in order with its own, and the stalled tab repeats none", async () => {
    const { alice, browser, tabs } = await twoTabs({ pins: [] });
    const debugging = await browser.context.newCDPSession(tabs[0]);
    await debugging.send('Debugger.enable');
    const stalled = tabs[0].evaluate(`look.set(({ pins }) => ({ pins: [...pins, 'a'] })); debugger`);
    await expect.poll(() => stateIn(tabs[1])).toMatchObject({ value: { pins: ['a'] } });
    await tabs[1].evaluate(() => look.set(({ pins }) => ({ pins: [...pins, 'b'] })));
    await flush(tabs[1]);
    expect(await alice.stored()).toEqual({ pins: ['a', 'b'] });
    await debugging.send('Debugger.resume');
    await stalled;
    await flush(tabs[0]);
    expect(await alice.stored()).toEqual({ pins: ['a', 'b'] });
  });

  it('sends a change as its tab is about to be frozen', async () => {
    const { alice, tabs } = await twoTabs({}, { debounceMs: NEVER });
    await tabs[1].close();
    // Chromium never freezes a page that Playwright drives, so the event is made here.
    await tabs[0].evaluate(() => look.set({ mode: 'dark' }) ?? document.dispatchEvent(new Event('freeze')));
    await expect.poll(alice.stored).toEqual({ mode: 'dark' });
  });

  it('does not take a change for saved because another tab has cleared the storage', async () => {
    const { alice, browser, tabs } = await twoTabs();
    browser.network.isOnline = false;
    await tabs[0].evaluate(() => look.set({ mode: 'dark' }));
    await expect.poll(() => stateIn(tabs[1])).toMatchObject({ value: { mode: 'dark' } });
    await tabs[1].evaluate(() => localStorage.clear());
    await expect(flush(tabs[0])).rejects.toThrow('No answer');
    browser.network.isOnline = true;
    await flush(tabs[0]);
    expect(await alice.stored()).toEqual({ mode: 'dark' });
  });
});

describeInBrowser('the store in a closing tab', ({ newPage }) => {
  async function oneTab(stored, options = { debounceMs: NEVER }) {
    const [alice, browser] = [await rig.newUser(), await rig.newBrowser(newPage)];
    if (stored) await alice.put(OWN_LOOK, { value: stored });
    return { alice, browser, page: await watchLook(await browser.openTab(alice.token, options)) };
  }

  it.each([
    ['closed', (page) => page.close()],
    ['reloaded', (page) => page.reload()],
    ['left', (page) => page.goto(`${rig.site.url}/elsewhere`)],
  ])('saves a change made just before the page is %s', async (_, leave) => {
    const { alice, page } = await oneTab({ size: 1 }, { debounceMs: NEVER, isAsync: true });
    await page.evaluate(() => look.set({ mode: 'dark' }));
    await leave(page);
    await expect.poll(alice.stored).toEqual({ size: 1, mode: 'dark' });
  });

  it("saves one that is made in the application's own pagehide listener", async () => {
    const { alice, page } = await oneTab();
    await page.evaluate(() => addEventListener('pagehide', () => look.set({ scroll: 120 })));
    await page.close();
    await expect.poll(alice.stored).toEqual({ scroll: 120 });
  });

  it('saves one although another device has changed the preference since it was read', async () => {
    const { alice, page } = await oneTab({ mode: 'light' });
    await alice.patch(OWN_LOOK, { value: { size: 2 } });
    await page.evaluate(() => look.set({ mode: 'dark' }));
    await page.close();
    await expect.poll(alice.stored).toEqual({ mode: 'dark', size: 2 });
  });

  it('saves one on a first visit, before any response', async () => {
    const [alice, browser] = [await rig.newUser(), await rig.newBrowser(newPage)];
    browser.network.intercept = holding((request) => !hasWrites(request), 'before').intercept;
    const page = await browser.openTab(alice.token, { debounceMs: NEVER });
    await page.evaluate(() => watch('look').set({ mode: 'dark' }));
    await page.close();
    await expect.poll(alice.stored).toEqual({ mode: 'dark' });
  });

  it('saves a small change to a value that is too large for keepalive', async () => {
    const { alice, page } = await oneTab({ text: 'x'.repeat(200_000) });
    await page.evaluate(() => look.set({ mode: 'dark' }));
    await page.close();
    await expect.poll(async () => (await alice.stored()).mode).toBe('dark');
  });

  it.each(['before', 'after'])(
    'saves both while an earlier write is held %s the service, and in order',
    async (when) => {
      const { alice, browser, page } = await oneTab({ count: 0 });
      const hold = holding(hasWrites, when);
      browser.network.intercept = hold.intercept;
      const count = () => page.evaluate(() => look.set(({ count }) => ({ count: count + 1 })));
      await count();
      await page.evaluate(() => void store.flush());
      await hold.reached;
      await count();
      await page.close();
      await expect.poll(alice.stored).toEqual({ count: 2 });
      hold.release();
      await browser.network.idle();
      await flush(await browser.openTab(alice.token));
      expect(await alice.stored()).toEqual({ count: 2 });
    },
  );

  it('keeps for the next visit what did not arrive, or was too large to send', async () => {
    const { alice, browser, page } = await oneTab();
    await page.evaluate(() => {
      watch('large').set({ text: 'é'.repeat(40_000) });
      look.set({ mode: 'dark' });
    });
    await page.close();
    await expect.poll(alice.stored).toEqual({ mode: 'dark' });
    browser.network.isOnline = false;
    const offline = await watchLook(await browser.openTab(alice.token), {}, 'offline');
    await offline.evaluate(() => look.set({ size: 2 }));
    await offline.close();
    browser.network.isOnline = true;
    const next = await browser.openTab(alice.token);
    await expect.poll(alice.stored).toEqual({ mode: 'dark', size: 2 });
    await expect.poll(async () => (await alice.stored('broker/preferences/X-ui/large'))?.text.length).toBe(40_000);
    await expect.poll(async () => Object.keys(await storageOf(next)).join()).not.toContain('change');
  });

  it('does not repeat on the next visit a change that arrived, and that another device has since undone', async () => {
    const { alice, browser, page } = await oneTab({ mode: 'light' });
    await page.evaluate(() => look.set({ mode: 'dark' }));
    await page.close();
    await expect.poll(alice.stored).toEqual({ mode: 'dark' });
    for (let size = 0; size < 20; size++) await alice.patch(OWN_LOOK, { value: { mode: 'light', size } });
    const next = await watchLook(await browser.openTab(alice.token));
    expect([await alice.stored(), await next.evaluate(() => conflicts)]).toEqual([{ mode: 'light', size: 19 }, []]);
  });

  it.each([0, 3, -3])("gives way to another device's later change, with a clock %i hours off", async (hours) => {
    const [alice, browser] = [await rig.newUser(), await rig.newBrowser(newPage)];
    await browser.context.addInitScript(`{ const { now } = Date; Date.now = () => now() + ${hours} * 3_600_000; }`);
    await alice.put(OWN_LOOK, { value: { width: 100, height: 1 } });
    const page = await watchLook(await browser.openTab(alice.token, { debounceMs: NEVER }));
    // Its requests fail at once, so none can still be on its way when the network is back.
    await page.evaluate(() => {
      window.fetch = () => Promise.reject(new TypeError('Failed to fetch'));
      look.set({ width: 200, mode: 'dark' });
    });
    await page.close();
    await alice.patch(OWN_LOOK, { value: { width: 300 } });
    const next = await watchLook(await browser.openTab(alice.token));
    expect(await alice.stored()).toEqual({ width: 300, height: 1, mode: 'dark' });
    const lost = [{ path: ['width'], value: 200, stored: 300 }];
    expect(await next.evaluate(() => conflicts)).toEqual([
      { object: 'broker', type: 'X-ui', name: 'look', reason: 'outdated', lost },
    ]);
  });
});
