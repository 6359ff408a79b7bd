import { lstatSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { expect, it } from 'vitest';
import { ROOT, run } from '../package/examples.ts';
import { button, describeInBrowser, field, region } from './browser.ts';
import { useExample } from './example.ts';

const EXAMPLE = join(ROOT, 'examples/react');
const example = useExample('scripts/example.mjs');

it('the client package installs alone, and the example type-checks against it', async () => {
  const modules = join(EXAMPLE, 'node_modules');
  expect(readdirSync(modules).filter((name) => !name.startsWith('.'))).toEqual(['serverless-preferences-client']);
  expect(lstatSync(join(modules, 'serverless-preferences-client')).isSymbolicLink()).toBe(false);
  expect(await run(EXAMPLE, [join(ROOT, 'node_modules/.bin/tsc')])).toBe('');
});

it.each([
  ['serverless-preferences-client', '', 'require'],
  ['serverless-preferences-client', '', 'await import'],
  ['serverless-preferences', '/client', 'require'],
  ['serverless-preferences', '/client', 'await import'],
])("the store of %s%s throws that client's errors, with %s", async (name, client, load) => {
  const program = `const { createClient, isPreferencesError } = ${load}('${name}${client}');
    const [{ createStore }, { usePreference }] = [${load}('${name}/store'), ${load}('${name}/react')];
    const store = createStore(createClient({ url: '${example.url}', token: '' }));
    store.preference('app', 'X-ui', 'look').set({ a: 1 });
    store.flush().catch((error) => console.log(isPreferencesError(error) && error.code, typeof usePreference)).finally(store.close);`;
  const type = `--input-type=${load === 'require' ? 'commonjs' : 'module'}`;
  expect(await run(EXAMPLE, [process.execPath, type, '--eval', program])).toBe('token-missing function\n');
});

describeInBrowser('the React example', ({ newPage }) => {
  const shows = (page, mode, status = 'ready') =>
    page.locator(`main[data-mode=${mode}] output:text-is("${status}")`).waitFor();

  /** Each is a browser of its own. It notes its requests, the notices that it gets, and each theme that it renders. */
  async function open(user) {
    const page = await newPage();
    const seen = { requests: [], notices: [] };
    page.on('request', (request) => seen.requests.push(request));
    page.on('websocket', (socket) => socket.on('framereceived', ({ payload }) => seen.notices.push(payload)));
    await page.addInitScript(() => {
      window.modes = new Set();
      const note = () =>
        document.querySelector('main') && window.modes.add(document.querySelector('main').dataset.mode);
      new MutationObserver(note).observe(document, { subtree: true, childList: true, attributes: true });
    });
    await page.goto(`${example.url}/?user=${user}`);
    await shows(page, 'light');
    await expect.poll(() => seen.notices.join()).toContain('subscribed');
    return Object.assign(page, { seen });
  }

  it('follows a theme in another browser, through a time offline and a reload, with no flash', async () => {
    const [first, second] = [await open('alice'), await open('alice')];
    const reads = first.seen.requests
      .filter((request) => request.url().includes('/api/'))
      .map((request) => request.postDataJSON().reads);
    expect(reads.filter((entries) => entries.some(({ ifNoneMatch }) => !ifNoneMatch))).toHaveLength(1);
    expect(reads.length).toBeLessThanOrEqual(2);

    await field(first, 'Dark theme').check();
    await shows(second, 'dark');
    await expect.poll(() => second.seen.notices.join()).toContain('changed');

    await first.context().setOffline(true);
    await field(first, 'Dark theme').uncheck();
    await shows(first, 'light', 'offline');
    await field(second, 'Filter').fill('export');
    await first.context().setOffline(false);
    await shows(second, 'light');
    await expect.poll(() => field(first, 'Filter').inputValue()).toBe('export');

    // The page itself has to load, so this time only the service and the sign-in are out of reach.
    await first.route(/\/api\/|\/token/, (route) => route.abort());
    // Playwright's routes miss a closing page's request.
    await first.evaluate(() => {
      window.fetch = () => Promise.reject(new TypeError('Failed to fetch'));
    });
    await field(first, 'Dark theme').check();
    await first.reload();
    await shows(first, 'dark', 'offline');
    await shows(second, 'light');
    await first.unrouteAll();
    await shows(second, 'dark');
    await shows(first, 'dark');
    expect(await first.evaluate(() => [...window.modes])).toEqual(['dark']);

    await first.goto(`${example.url}/?user=bob`);
    await shows(first, 'light');
    expect(await first.evaluate(() => [...window.modes])).toEqual(['light']);
  });

  it('shows a view to a colleague for as long as it is shared', async () => {
    const [carol, dave] = [await open('carol'), await open('dave')];
    await field(carol, 'Filter').fill('release');
    await field(carol, 'Name').fill('<b>Releases</b>');
    await button(carol, 'Save view').click();
    await button(carol, 'Share').click();
    await button(dave, '<b>Releases</b>').click();
    await expect.poll(() => region(dave, 'Tasks').getByRole('listitem').count()).toBe(2);
    await button(carol, 'Unshare').click();
    await button(dave, '<b>Releases</b>').waitFor({ state: 'detached' });
  });

  it('keeps two tabs of one browser in step while offline, and saves what a closed one left', async () => {
    const [first, elsewhere] = [await open('erin'), await open('erin')];
    const second = await first.context().newPage();
    await second.goto(first.url());
    await shows(second, 'light');
    await first.context().setOffline(true);
    await field(first, 'Dark theme').check();
    await second.locator('main[data-mode=dark]').waitFor();
    await first.close();
    await second.context().setOffline(false);
    await shows(elsewhere, 'dark');
    await shows(second, 'dark');
  });

  it("hydrates a server's page without a mismatch, though the storage knows better", async () => {
    const page = await open('frank');
    await field(page, 'Dark theme').check();
    await shows(page, 'dark');
    const contents = `import { StrictMode } from 'react';
      import { hydrateRoot } from 'react-dom/client';
      import { renderToString } from 'react-dom/server';
      import { createStore } from 'serverless-preferences-client/store';
      import { PreferencesProvider, usePreference } from 'serverless-preferences-client/react';
      import { client, store } from './preferences.ts';
      const Mode = () => <p>{usePreference('app', 'X-ui', 'look', { initial: { mode: 'light' } })[0].mode}</p>;
      const page = (store) => <StrictMode><PreferencesProvider store={store}><Mode /></PreferencesProvider></StrictMode>;
      const root = document.createElement('div');
      root.innerHTML = renderToString(page(createStore(client)));
      window.hydration = { root, served: root.textContent, errors: [] };
      hydrateRoot(root, page(store), { onRecoverableError: (error) => window.hydration.errors.push(error.message) });`;
    const stdin = { contents, resolveDir: EXAMPLE, loader: 'jsx' };
    const tsconfig = join(EXAMPLE, 'tsconfig.json');
    const { outputFiles } = await build({ stdin, tsconfig, jsx: 'automatic', bundle: true, write: false });
    await page.addScriptTag({ content: outputFiles[0].text });
    await expect
      .poll(() => page.evaluate(() => ({ ...window.hydration, root: window.hydration.root.textContent })))
      .toEqual({ served: 'light', root: 'dark', errors: [] });
  });
});
