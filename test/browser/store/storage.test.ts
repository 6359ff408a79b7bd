import { join } from 'node:path';
import { expect, it } from 'vitest';
import { releasedBuild } from '../../release/released-build.ts';
import { RELEASES } from '../../release/releases.ts';
import { describeInBrowser } from '../browser.ts';
import { importInto } from './site.ts';
import { OWN_LOOK, startStore, stateIn, storageOf, useSite, watchLook } from './tabs.ts';

const rig = useSite();
const flush = (page) => page.evaluate(() => store.flush());
const charactersIn = (storage) => Object.entries(storage).flat().join('').length;

/** Runs in a page. */
function fillStorage() {
  for (let size = 2 ** 22; size >= 1; size /= 2) {
    try {
      localStorage.setItem('app', (localStorage.getItem('app') ?? '') + 'x'.repeat(size));
    } catch {}
  }
}

describeInBrowser("the store's use of storage", ({ newPage }) => {
  it('works from memory where reading localStorage throws', async () => {
    const [alice, browser] = [await rig.newUser(), await rig.newBrowser(newPage)];
    await browser.context.addInitScript(() => {
      Object.defineProperty(window, 'localStorage', {
        get: () => {
          throw new DOMException('Access is denied for this document.', 'SecurityError');
        },
      });
    });
    const page = await watchLook(await browser.openTab(alice.token));
    await page.evaluate(() => look.set({ mode: 'dark' }));
    await flush(page);
    expect(await alice.stored()).toEqual({ mode: 'dark' });
  });

  it('leaves localStorage alone with `storage: null`', async () => {
    const [alice, browser] = [await rig.newUser(), await rig.newBrowser(newPage)];
    const page = await watchLook(await browser.openTab(alice.token, { storage: null }));
    await page.evaluate(() => look.set({ mode: 'dark' }));
    await flush(page);
    expect(await storageOf(page)).toEqual({});
  });

  it('caches at most 500,000 characters for all users, the most recently used, and evicts no change', async () => {
    const [users, browser] = [[await rig.newUser(), await rig.newUser()], await rig.newBrowser(newPage)];
    const page = await browser.openTab('', { debounceMs: 600_000 });
    await page.evaluate(() => watch('look').set({ guest: 'g'.repeat(1000) }));
    const open = (user, name) =>
      page.evaluate(
        async ([token, name]) => {
          window.token = token;
          const preference = store.preference('broker', 'X-big', name);
          const leave = preference.subscribe(() => {});
          await store.refresh();
          leave();
          return preference.get().value.text.length;
        },
        [user.token, name],
      );
    await users[0].put('broker/preferences/X-big/often', { value: { text: 'often'.repeat(1000) } });
    for (let index = 0; index < 25; index++) {
      await users[index % 2].put(`broker/preferences/X-big/${index}`, {
        value: { text: `<${index}>`.padEnd(200_000) },
      });
      expect([await open(users[index % 2], String(index)), await open(users[0], 'often')]).toEqual([200_000, 5000]);
    }
    const storage = await storageOf(page);
    const text = Object.values(storage).join();
    expect(charactersIn(storage)).toBeLessThan(500_000);
    expect([text.match(/<\d+>/g).sort(), text.includes('oftenoften'), text.includes('ggg')]).toEqual([
      ['<23>', '<24>'],
      true,
      true,
    ]);
  });

  it('gives up cached values to keep a change when the application has filled the storage', async () => {
    const [alice, browser] = [await rig.newUser(), await rig.newBrowser(newPage)];
    await alice.put(OWN_LOOK, { value: { text: 'x'.repeat(5000) } });
    const page = await watchLook(await browser.openTab(alice.token));
    await page.evaluate(fillStorage);
    await page.evaluate(() => {
      window.fetch = () => Promise.reject(new TypeError('Failed to fetch'));
      look.set({ mode: 'dark' });
    });
    await page.close();
    await flush(await browser.openTab(alice.token));
    expect((await alice.stored()).mode).toBe('dark');
  });

  it('saves from memory where the storage has no room at all', async () => {
    const [alice, browser] = [await rig.newUser(), await rig.newBrowser(newPage)];
    const page = await browser.blankTab();
    await page.evaluate(fillStorage);
    await watchLook(await startStore(page, browser.network.url, alice.token, { debounceMs: 600_000 }));
    await page.evaluate(() => look.set({ mode: 'dark' }));
    await page.close();
    await expect.poll(alice.stored).toEqual({ mode: 'dark' });
  });

  it.each([
    ['cut short', '(text) => text.slice(0, -5)'],
    ['null', "() => 'null'"],
    ['changed', "(text) => text.replaceAll('{', '[').replaceAll('}', ']')"],
  ])('starts from a storage whose every item is %s', async (_, spoil) => {
    const [alice, browser] = [await rig.newUser(), await rig.newBrowser(newPage)];
    await alice.put(OWN_LOOK, { value: { mode: 'dark' } });
    const first = await watchLook(await browser.openTab(alice.token, { user: 'alice' }));
    await first.evaluate(`store.close(); look.set({ unsent: true });
      for (const [key, text] of Object.entries(localStorage)) localStorage.setItem(key, (${spoil})(text));`);
    await first.close();
    const page = await watchLook(await browser.openTab(alice.token, { user: 'alice' }));
    await page.evaluate(() => look.set({ size: 2 }));
    await flush(page);
    expect(await alice.stored()).toEqual({ mode: 'dark', size: 2 });
  });
});

describeInBrowser("the store and a release's bundle", ({ newPage }) => {
  /** A page of the last release before `_sync`, with `look` subscribed to and loaded. */
  async function releasedTab(browser, token, context) {
    const { root } = await releasedBuild(
      RELEASES.find(({ name }) => name === 'c104d3a'),
      context,
    );
    rig.site.folders.released = join(root, 'dist', 'client-package', 'esm');
    const page = await browser.blankTab();
    for (const file of ['client', 'store']) await importInto(page, `/released/${file}.js`);
    await page.evaluate(
      ([url, token]) => {
        window.store = createStore(createClient({ url, token, retries: 0 }), { storage: localStorage });
        window.look = store.preference('broker', 'X-ui', 'look');
      },
      [browser.network.url, token],
    );
    await expect.poll(() => page.evaluate(() => look.get().status)).toBe('ready');
    return page;
  }

  async function leaveUnsent(page, makeChanges) {
    await page.evaluate(() => {
      window.fetch = () => Promise.reject(new TypeError('Failed to fetch'));
    });
    await page.evaluate(makeChanges);
    await expect(flush(page)).rejects.toThrow('No answer');
    await page.close();
  }

  it("work side by side: each follows and keeps the other's changes", async (context) => {
    const [alice, old, current] = [await rig.newUser(), await rig.newBrowser(newPage), await rig.newBrowser(newPage)];
    const [released, page] = [await releasedTab(old, alice.token, context), await current.openTab(alice.token)];
    await (await watchLook(page)).evaluate(() => look.set({ a: 1 }));
    await expect.poll(() => released.evaluate(() => look.get().value)).toEqual({ a: 1 });
    await released.evaluate(() => look.set({ b: 2 }));
    await flush(released);
    await page.evaluate(() => look.set({ c: 3 }));
    await flush(page);
    expect((await stateIn(page)).value).toEqual({ a: 1, b: 2, c: 3 });
  });

  it('saves the changes that the release left, where the last to arrive wins, and before newer ones', async (context) => {
    const [alice, bob, browser] = [await rig.newUser(), await rig.newUser(), await rig.newBrowser(newPage)];
    await alice.put(OWN_LOOK, { value: { width: 100, gone: true } });
    await alice.put('broker/preferences/X-ui/other', { value: { old: true } });
    await leaveUnsent(await releasedTab(browser, alice.token, context), () => {
      look.set({ width: 200, gone: null, deep: { big: 2n ** 64n }, mode: 'old' });
      const other = store.preference('broker', 'X-ui', 'other');
      other.reset();
      other.set({ fresh: true });
    });
    await alice.patch(OWN_LOOK, { value: { width: 300 } });
    await flush(await watchLook(await browser.openTab(bob.token)));
    expect(await bob.stored()).toBeUndefined();

    const page = await browser.openTab(alice.token);
    await page.evaluate(() => watch('look').set({ mode: 'new' }));
    await flush(page);
    expect((await alice.get(OWN_LOOK)).text).toContain(
      '{"width":200,"deep":{"big":18446744073709551616},"mode":"new"}',
    );
    expect(await alice.stored('broker/preferences/X-ui/other')).toEqual({ fresh: true });
    expect(Object.keys(await storageOf(page)).join()).not.toContain('prefs.v1');
  });

  it('reports them once, and keeps them unsent, where `iss` and `sub` do not identify the user', async (context) => {
    const [first, second] = await Promise.all(
      [1, 2].map(async () => rig.newUser(await rig.issuer.token(crypto.randomUUID()))),
    );
    const browser = await rig.newBrowser(newPage);
    await leaveUnsent(await releasedTab(browser, first.token, context), () => look.set({ secret: true }));
    const reports = [];
    for (const user of [second, first]) {
      const page = await watchLook(await browser.openTab(user.token));
      await flush(page);
      reports.push(await page.evaluate(() => conflicts));
      expect([await user.stored(), await page.evaluate(() => look.shown.at(-1))]).toEqual([undefined, {}]);
      expect(Object.values(await storageOf(page)).join()).toContain('secret');
    }
    expect(reports).toEqual([[{ object: 'broker', type: 'X-ui', name: 'look', reason: 'unknown-user', lost: [] }], []]);
  });

  it('has in the built package the `transport` that its types declare', async () => {
    const page = await (await rig.newBrowser(newPage)).blankTab();
    await importInto(page, '/built/client.js');
    expect(await page.evaluate(() => createClient({ url: '/api', token: 't' }).transport.options.url)).toBe('/api');
  });
});
