import { lstatSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT } from '../package/examples.ts';
import { button, describeInBrowser, field, region } from './browser.ts';
import { useExample } from './example.ts';

const example = useExample('scripts/next-example.mjs');

/** Runs in the page. It notes the theme of every frame, and of every state of the document between two frames. */
function recordThemes() {
  window.themes = [];
  const note = () => {
    const theme = document.documentElement?.dataset.theme;
    if (document.body && window.themes.at(-1) !== theme) window.themes.push(theme);
  };
  const onFrame = () => {
    note();
    requestAnimationFrame(onFrame);
  };
  onFrame();
  new MutationObserver(note).observe(document, { subtree: true, childList: true, attributes: true });
}

it('has the client from its tarball', () => {
  expect(lstatSync(join(ROOT, 'examples/next/node_modules/serverless-preferences-client')).isDirectory()).toBe(true);
});

describeInBrowser('the Next.js example', ({ newPage, faults }) => {
  const ready = (page) => page.locator('output:text-is("ready")').waitFor();
  const themesOf = (page) => page.evaluate(() => window.themes);
  const firstRow = (page) => page.locator('tbody tr').first().locator('td').allTextContents();
  const pageNumber = (page) => page.getByText(/^Page \d/).textContent();
  const recentOf = (page) => region(page, 'Recent').getByRole('listitem').allTextContents();
  const htmlOf = async (page) => (await page.request.get(example.url)).text();
  /** Polls the server's HTML, which shows that the service has the change. */
  const served = (page) => expect.poll(async () => (await htmlOf(page)).replaceAll('<!-- -->', ''));

  async function signIn(page, user) {
    await field(page, 'User').fill(user);
    await button(page, 'Sign in').click();
    await button(page, 'Sign out').waitFor();
    await ready(page);
  }

  /** Each is a browser of its own. */
  async function device(user) {
    const page = await newPage();
    page.on('console', (message) => /hydrat|Minified React error/i.test(message.text()) && faults.push(message.text()));
    await page.addInitScript(recordThemes);
    await page.goto(example.url);
    await ready(page);
    if (user) await signIn(page, user);
    return page;
  }

  async function reload(page) {
    await page.reload();
    await ready(page);
  }

  it("has the theme in the server's HTML, and shows no frame of the one that this browser has cached", async () => {
    const [laptop, phone, colleague] = [await device('alice'), await device('alice'), await device('bob')];
    await field(laptop, 'Dark theme').check();
    await phone.locator('html[data-theme=dark]').waitFor();
    const pages = await Promise.all([laptop, colleague, laptop, colleague].map(htmlOf));
    expect(pages.map((html) => /<html[^>]*data-theme="(\w+)"/.exec(html)[1])).toEqual([
      'dark',
      'light',
      'dark',
      'light',
    ]);
    await reload(laptop);
    expect(await themesOf(laptop)).toEqual(['dark']);

    for (const change of [() => field(phone, 'Dark theme').uncheck(), () => button(phone, 'Default theme').click()]) {
      await field(laptop, 'Dark theme').check();
      await phone.locator('html[data-theme=dark]').waitFor();
      await expect
        .poll(() => laptop.evaluate(() => JSON.stringify(localStorage)))
        .toContain('own\\":{\\"value\\":true');
      await laptop.goto(`${example.url}/token`);
      await change();
      await served(phone).toContain('data-theme="light"');
      await laptop.goto(example.url);
      await ready(laptop);
      expect(await themesOf(laptop)).toEqual(['light']);
    }
  });

  it('resets to the default on a page that the server rendered dark', async () => {
    const page = await device('carol');
    await field(page, 'Dark theme').check();
    await served(page).toContain('data-theme="dark"');
    await reload(page);
    await button(page, 'Default theme').click();
    await served(page).toContain('data-theme="light"');
    expect(await themesOf(page)).toEqual(['dark', 'light']);
  });

  it("keeps the grid's state through a reload, and keeps its filters cleared", async () => {
    const [page, phone] = [await device('dave'), await device('dave')];
    await field(page, 'Filter by status').pressSequentially('done');
    await button(page, 'Number').click();
    await field(page, 'Show points').uncheck();
    await button(page, 'Next').click();
    await served(page).toContain('Page 2 of 7');
    await reload(page);
    expect([await firstRow(page), await pageNumber(page)]).toEqual([['168', 'Plan the menu', 'done'], 'Page 2 of 7']);
    await expect.poll(() => field(phone, 'Filter by status').inputValue()).toBe('done');

    await button(page, 'Clear filters').click();
    await button(page, 'Previous').click();
    await button(page, 'Number').click();
    await button(page, 'Number').click();
    await field(page, 'Show points').check();
    await served(page).toMatch(/Page 1 of 20/);
    await ready(page);
    await reload(page);
    const cleared = ['1', 'Fix the export', 'open', '1'];
    expect([await firstRow(page), await field(page, 'Filter by status').inputValue()]).toEqual([cleared, '']);
    await expect.poll(() => firstRow(phone)).toEqual(cleared);
  });

  it('keeps the recent items of two devices, one of them offline', async () => {
    const [laptop, phone] = [await device('erin'), await device('erin')];
    await laptop.context().setOffline(true);
    await button(laptop, 'Fix the export').click();
    await button(phone, 'Review the login page').click();
    await served(phone).toContain('#2 Review');
    await laptop.context().setOffline(false);
    for (const page of [laptop, phone]) {
      await expect.poll(() => recentOf(page)).toEqual(['#1 Fix the export', '#2 Review the login page']);
    }
  });

  it('shows a view to a colleague for as long as it is shared', async () => {
    const [frank, grace] = [await device('frank'), await device('grace')];
    await field(frank, 'Filter by title').fill('backups');
    await field(frank, 'Name of the view').fill('<b>Backups</b>');
    await button(frank, 'Save view').click();
    await button(frank, 'Share').click();
    await button(grace, '<b>Backups</b>').click();
    await expect.poll(() => firstRow(grace)).toContain('Fix the backups');
    await button(frank, 'Unshare').click();
    await button(grace, '<b>Backups</b>').waitFor({ state: 'detached' });
  });

  it("saves on signing out, shows nothing of that user to the next, and has it all on the user's return", async () => {
    const page = await device('heidi');
    const signOut = async () => {
      await button(page, 'Sign out').click();
      await field(page, 'User').waitFor();
      await ready(page);
    };
    await field(page, 'Dark theme').check();
    await button(page, 'Plan the release').click();
    await signOut();
    expect([await themesOf(page), await recentOf(page)]).toEqual([['light'], []]);
    await button(page, 'Fix the export').click();
    await signIn(page, 'ivan');
    expect([await themesOf(page), await recentOf(page)]).toEqual([['light'], []]);
    await signOut();
    await signIn(page, 'heidi');
    expect([await themesOf(page), await recentOf(page)]).toEqual([['dark'], ['#3 Plan the release']]);
  });
});
