import { randomUUID } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { beforeEach, expect, it } from 'vitest';
import { localPages } from '../../infra/local/gateway/pages.ts';
import { MINUTE, ok, useApi } from '../support/api.ts';
import { ALL_SHARING, saveShared } from '../support/teamwork.ts';
import {
  audit,
  button,
  byKeyboard,
  confirm,
  describeInBrowser,
  field,
  heading,
  link,
  region,
  save,
  signIn,
  visit,
} from './browser.ts';

describeInBrowser('long lists and teamwork in the console', ({ newPage }) => {
  const api = useApi({ pages: localPages(), config: { sharing: ALL_SHARING, types: { pane: { history: false } } } });
  const GROUPS = { alice: ['ops'], admin: ['admins'], root: ['superusers'] };
  let node, host, own, alice;
  const open = async (user, hash = '', options = {}) =>
    signIn(await newPage(options), `${api.url}/#/${hash}`, user, GROUPS[user]);
  const expectNames = (page, names) => expect.poll(() => page.locator('.item .name').allTextContents()).toEqual(names);
  const focused = (page) => page.evaluate(() => document.activeElement.textContent);

  beforeEach(async () => {
    node = randomUUID();
    host = (await api.register(`virtualhost/${node}/shop`)).path;
    own = `${host}/preferences`;
    alice = api.as('alice', ['ops']);
  });

  it('searches every object from the home page, and offers a reader only what they may do', async () => {
    const { path } = await api.register(`queue/${node}/shop/orders`);
    ok(
      await api.as('hana').put(`${path}/preferences/X-t/Troms%C3%B8`, { value: {}, description: 'long '.repeat(800) }),
    );
    const { id } = await saveShared(alice, `${own}/X-t/%C5%81%C3%B3d%C5%BA`, [{ user: 'hana' }]);
    ok(await alice.put(`${own}/X-t/private`, { value: {} }));
    const page = await open('hana', '', { permissions: ['clipboard-read', 'clipboard-write'] });
    await expectNames(page, ['Łódź', 'Tromsø']);
    expect((await page.locator('.item').last().boundingBox()).height).toBeLessThan(120);
    await audit(page);
    await field(page, 'Search').fill('tromso orders');
    await expectNames(page, ['Tromsø']);
    await field(page, 'Search').fill('LODZ');
    await expectNames(page, ['Łódź']);
    const offered = await page.locator('.item [aria-label]').evaluateAll((all) => all.map((one) => one.ariaLabel));
    expect(offered).toEqual(['Copy link to Łódź', 'Clone Łódź']);
    expect(await link(page, 'Hand over').count()).toBe(0);

    await byKeyboard(page, button(page, 'Copy link to Łódź'));
    await page.getByText('Copied the link').waitFor();
    await page.goto(await page.evaluate(() => navigator.clipboard.readText()));
    await heading(page, 'Łódź').waitFor();
    await visit(page, `${api.url}/#/${host}?view=edit&id=${id}`);
    await heading(page, 'This preference is not here').waitFor();
    await audit(page);
  });

  it('sorts a long list, draws it as it is scrolled, and comes back to the same place', async () => {
    const all = Array.from({ length: 150 }, (_, n) => ({ name: `n${n}`, value: { text: 'x'.repeat(n) } }));
    ok(await alice.put(`${own}/X-t`, all));
    const page = await open('alice', host);
    await field(page, 'Order').selectOption('Largest first');
    await field(page, 'Search').fill('n');
    expect(await page.locator('.item .name').first().textContent()).toBe('n149');
    expect(await link(page, 'n20').count()).toBe(0);
    // Not by the wheel, whose scrolling may go on while the place is measured.
    await expect.poll(() => page.evaluate(() => scrollBy(0, 3000)).then(() => link(page, 'n20').count())).toBe(1);
    await link(page, 'n20').focus();
    const { y } = await link(page, 'n20').boundingBox();
    await page.keyboard.press('Enter');
    await heading(page, 'n20').waitFor();
    await page.goBack();
    await expect.poll(() => focused(page)).toBe('n20');
    expect(Math.abs((await link(page, 'n20').boundingBox()).y - y)).toBeLessThan(2);
    expect(await field(page, 'Search').inputValue()).toBe('n');
  });

  it('shares and deletes several, and undoes that with their ids, grants and references', async () => {
    const { id } = await saveShared(alice, `${own}/query/q1`, [{ user: 'bob', access: 'edit' }]);
    ok(await alice.put(`${own}/query/q2`, { value: {} }));
    ok(await alice.put(`${own}/dashboard/main`, { value: {}, references: { first: { id } } }));
    const page = await open('alice', host);
    await byKeyboard(page, field(page, 'Select all'), 'Space');
    await field(page, 'Show').selectOption('Queries');
    await audit(page);
    await byKeyboard(page, button(page, 'Share selected'));
    await field(page, 'dev:ops').check();
    await audit(page);
    await confirm(page, 'Save');
    await byKeyboard(page, button(page, 'Delete selected'));
    await confirm(page, 'Delete');
    await api.drain();
    const left = ok(await alice.get(own));
    expect([left.query, left.dashboard[0].references, left.dashboard[0].visibilityList]).toEqual([undefined, {}, []]);

    await audit(page);
    expect(await focused(page)).toBe('Undo');
    await page.keyboard.press('Enter');
    await page.getByText('Restored 2 preferences.').waitFor();
    expect(ok(await alice.get(own))).toMatchObject({
      query: [{ id, visibilityList: ['dev:ops'], grants: [{ user: 'dev:bob', access: 'edit' }] }, { name: 'q2' }],
      dashboard: [{ references: { first: { id } } }],
    });
  });

  it('catches up on return where there are no notices, and undoes a deletion that has no history', async () => {
    const page = await newPage();
    const sockets = [];
    page.on('websocket', (socket) => sockets.push(socket));
    await page.route('**/api/latest', async (route) =>
      route.fulfill({ json: { ...(await (await route.fetch()).json()), live: undefined } }),
    );
    await signIn(page, `${api.url}/#/${host}`, 'alice');
    await heading(page, 'Nothing saved here yet').waitFor();
    ok(await alice.put(`${own}/pane/left`, { value: { width: 3 } }));
    await page.evaluate(() => document.dispatchEvent(new Event('visibilitychange', { bubbles: true })));
    await button(page, 'Delete left').click();
    await confirm(page, 'Delete');
    await page.clock.setFixedTime(Date.now() + MINUTE);
    await button(page, 'Undo').click();
    await page.getByText('Restored “left”.').waitFor();
    expect([ok(await alice.get(`${own}/pane/left`)).value, sockets]).toEqual([{ width: 3 }, []]);
  });

  it('moves through the tree by arrow keys, and filters it', async () => {
    for (const name of ['a', 'Bjørn']) await api.register(`queue/${node}/shop/${encodeURIComponent(name)}`);
    const page = await open('alice', host);
    await link(page, 'a').waitFor();
    await byKeyboard(page, link(page, 'shop'), 'ArrowRight');
    for (const [key, name] of [
      ['ArrowDown', 'Bjørn'],
      ['ArrowLeft', 'shop'],
      ['ArrowLeft', 'shop'],
      ['ArrowUp', node],
      ['Home', 'broker'],
    ]) {
      await page.keyboard.press(key);
      expect(await focused(page)).toBe(name);
    }
    expect(await link(page, 'a').count()).toBe(0);
    await field(page, 'Filter objects').fill('bjorn');
    await page.getByText('1 object', { exact: true }).waitFor();
    await audit(page);
    await field(page, 'Filter objects').press('ArrowDown');
    await page.keyboard.press('Enter');
    await heading(page, 'Bjørn').waitFor();
  });

  it('makes a setting, renames it, and shares it with a group, an editor and everyone', async () => {
    const page = await open('alice', host);
    await link(page, 'New setting').click();
    expect(await field(page, 'Type').inputValue()).toBe('pane');
    await field(page, 'Type').selectOption('X-setting');
    await field(page, 'Name').fill('old');
    await field(page, 'Value').fill('{"rows": 1}');
    await audit(page);
    await save(page);
    await byKeyboard(page, button(page, 'Rename old'));
    await field(page, 'New name').waitFor();
    await page.keyboard.type('new');
    await audit(page);
    await confirm(page, 'Rename');
    await byKeyboard(page, button(page, 'Share new'));
    await byKeyboard(page, field(page, 'dev:ops'), 'Space');
    await field(page, 'Person’s name').fill('bob');
    await byKeyboard(page, button(page, 'Add'));
    await field(page, 'Access of dev:bob').selectOption('Can edit');
    await field(page, 'Everyone in dev can read').check();
    await field(page, 'Kind').selectOption('Group');
    await field(page, 'Group’s name').fill('sales');
    await audit(page);
    ok(await alice.put(`${own}/X-setting/new/grants`, [{ user: 'carol' }]));
    await button(page, 'Save').click();
    await page.getByText('changed elsewhere: it is shared with dev:carol').waitFor();
    await confirm(page, 'Save');
    const { visibilityList, grants } = ok(await alice.get(`${own}/X-setting/new`));
    expect(visibilityList).toEqual(['dev:ops']);
    expect(new Set(grants)).toEqual(
      new Set([
        { user: 'dev:bob', access: 'edit' },
        { everyone: true, access: 'read' },
        { group: 'dev:sales', access: 'read' },
      ]),
    );
  });

  it('lets an editor edit, follows changes as they come, and never discards what is typed', async () => {
    const { id } = await saveShared(alice, `${own}/X-t/a`, [{ user: 'bob', access: 'edit' }]);
    const page = await open('bob', `${host}?view=shared`);
    await link(page, 'Edit a').click();
    await field(page, 'Description').waitFor();
    ok(await alice.patch(`${own}/X-t/a`, { description: 'first' }));
    await expect.poll(() => field(page, 'Description').inputValue()).toBe('first');

    await field(page, 'Value').fill('{"by": "bob"}');
    ok(await alice.post(`${own}/X-t/a/rename`, { name: 'b' }));
    await heading(page, 'Edit b').waitFor();
    ok(await alice.patch(`${own}/X-t/b`, { value: { by: 'alice' } }));
    await button(page, 'Compare').click();
    await region(page, 'Stored now').getByText('alice').waitFor();
    await button(page, 'Replace it with mine').click();
    await heading(page, 'b').waitFor();
    expect(ok(await alice.get(`${own}/X-t/b`))).toMatchObject({ id, value: { by: 'bob' }, lastUpdatedBy: 'dev:bob' });

    await link(page, 'Edit b').click();
    await field(page, 'Description').fill('kept');
    ok(await alice.delete(`${own}/X-t/b`));
    await page.getByText('What you typed is kept').waitFor();
    await audit(page);
    await button(page, 'Save').click();
    await button(page, 'Save mine as new').click();
    await button(page, 'Delete b').waitFor();
    expect(ok(await api.as('bob').get(`${own}/X-t/b`)).description).toBe('kept');
  });

  it('keeps a large preference’s grants through an edit, and gives its clone none', async () => {
    const value = { text: 'word '.repeat(12_000) };
    const read = async (name) => ok(await alice.get(`${own}/X-t/${name}`));
    ok(await alice.put(`${own}/X-t/big`, { value }));
    const grants = ok(await alice.put(`${own}/X-t/big/grants`, [{ user: 'bob' }]));
    const page = await open('alice', host);
    expect(await page.locator('.item .chip').first().textContent()).toBe('dev:bob');

    await button(page, 'Clone big').click();
    await field(page, 'Name of your copy').fill('copy');
    await confirm(page, 'Clone');
    await heading(page, 'copy').waitFor();
    const copy = await read('copy');
    expect([copy.value, copy.grants]).toEqual([value, undefined]);

    await visit(page, `${api.url}/#/${host}`);
    await link(page, 'Edit big').click();
    await field(page, 'Description').fill('Edited');
    await save(page);
    expect(await read('big')).toMatchObject({ description: 'Edited', value, grants });
  });

  it('sets and inherits context variables, and runs reports', async () => {
    const { path } = await api.register(`queue/${node}/shop/orders`, { attributes: { depth: 7 } });
    const page = await open('admin', `${host}?view=variables`);
    await byKeyboard(page, button(page, 'New variable'));
    await field(page, 'Name').fill('queue.statisticsReportPattern');
    await field(page, 'Value').fill(`depth=\${depth}`);
    await audit(page);
    await confirm(page, 'Save');
    await button(page, 'Remove queue.statisticsReportPattern').click();
    await audit(page);
    await confirm(page, 'Remove');
    await button(page, 'Undo').click();
    await page.getByText('set here').waitFor();
    await audit(page);

    const alices = await open('alice', `${path}?view=variables`);
    await alices.getByText('from shop').waitFor();
    expect(await alices.getByRole('main').getByRole('button').count()).toBe(0);
    await link(alices, 'Reports').click();
    await byKeyboard(alices, button(region(alices, 'statistics'), 'Run'));
    await alices.getByText('depth=7').waitFor();
    await audit(alices);
    const [file] = await Promise.all([
      alices.waitForEvent('download'),
      button(region(alices, 'inventory'), 'Download').click(),
    ]);
    expect(file.suggestedFilename()).toBe('inventory.csv');
    expect(await readFile(await file.path(), 'utf8')).toMatch(/^object,type,name/);
  });

  it('exports, and imports after a preview', async () => {
    const ivan = api.as('ivan');
    ok(await ivan.put(`${own}/X-t/a`, '{"value":{"n":9007199254740993}}'));
    const page = await open('ivan', '?view=export');
    const [file] = await Promise.all([page.waitForEvent('download'), byKeyboard(page, button(page, 'Export'))]);
    const text = `${await readFile(await file.path(), 'utf8')}{broken\n`;
    ok(await ivan.delete(own));
    const choose = async (buffer) => {
      await field(page, 'File').setInputFiles({ name: 'mine.jsonl', mimeType: 'text/plain', buffer });
      await byKeyboard(page, button(page, 'Import…'));
    };
    await choose(Buffer.from('{"name": "café"}', 'latin1'));
    await page.getByText('is not text in UTF-8').waitFor();
    await choose(Buffer.from(`\ufeff${text}`, 'utf16le'));
    await page.getByText('would be: 1 created, 1 failed').waitFor();
    expect(ok(await ivan.get(own))).toEqual({});
    await audit(page);
    await confirm(page, 'Import');
    await page.getByText('Line 2: The entry is not valid JSON').waitFor();
    await audit(page);
    expect((await ivan.get(`${own}/X-t/a`)).text).toContain('9007199254740993');
  });

  it('hands over a leaver’s shared work after a preview', async () => {
    const { id } = await saveShared(api.as('leaver'), `${own}/X-t/a`, [{ user: 'bob' }]);
    ok(await api.as('leaver').put(`${own}/X-t/private`, { value: {} }));
    ok(await api.as('heir').put(`${own}/X-t/a`, { value: {} }));
    const page = await open('root');
    await byKeyboard(page, link(page, 'Hand over'));
    await field(page, 'From').fill('leaver');
    await field(page, 'To').fill('hier');
    await page.keyboard.press('Enter');
    await page.getByText('Nothing is stored for dev:hier yet. Is that name right?').waitFor();
    await audit(page);
    await confirm(page, 'Cancel');
    await field(page, 'To').fill('heir');
    await page.keyboard.press('Enter');
    await page.getByText('1 preference will go from dev:leaver to dev:heir.').waitFor();
    await audit(page);
    await confirm(page, 'Hand over');
    await page.getByText('becomes “a (2)”').waitFor();
    await audit(page);
    expect(ok(await api.as('heir').get(`${own}?id=${id}`)).name).toBe('a (2)');
  });
});
