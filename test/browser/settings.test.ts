import { expect, it } from 'vitest';
import { localPages } from '../../infra/local/gateway/pages.ts';
import { ok, useApi } from '../support/api.ts';
import { audit, button, describeInBrowser, field, link, save, signIn } from './browser.ts';

const LOCK = 'Locked, so that users can’t change it';

describeInBrowser('settings in the console', ({ newPage }) => {
  const api = useApi({ pages: localPages(), config: { model: { app: {} } } });
  const open = async (user, groups, hash = '') => signIn(await newPage(), `${api.url}/#/${hash}`, user, groups);

  it('lets an admin set and lock a default, which wins until it is unlocked', async () => {
    ok(await api.as('dana').put('app/preferences/setting/dark', { value: { value: false } }));
    const page = await open('admin', ['admins'], '?view=defaults');
    await link(page, 'New default for everyone').click();
    await field(page, 'Name').fill('dark');
    await field(page, 'On').check();
    await field(page, LOCK).check();
    await audit(page);
    await save(page);
    expect(ok(await api.admin.get('app/defaultpreferences/setting/dark')).value).toEqual({ value: true, locked: true });
    expect(await page.locator('.item .chip').allTextContents()).toEqual(['On', 'locked']);
    await audit(page);

    const danas = await open('dana', [], '?view=effective');
    await expect.poll(() => danas.locator('.item pre').textContent()).toBe('On\n(locked)');
    await link(page, 'Edit dark').click();
    await field(page, LOCK).uncheck();
    await save(page);
    await expect.poll(() => danas.locator('.item pre').textContent()).toBe('Off');
  });

  it('shows and edits a number, a text and other JSON as such, and keeps the version', async () => {
    const [alice, path] = [api.as('alice'), 'app/preferences/setting/size'];
    const { id } = ok(await alice.put(path, { value: { value: 14, version: 2 } }));
    const page = await open('alice', [], `?view=preference&id=${id}`);
    const edit = async (change, shown, stored) => {
      await link(page, 'Edit size').click();
      await change();
      await save(page);
      expect(await page.getByRole('figure', { name: 'Value' }).textContent()).toBe(`${shown}\n(version 2)`);
      expect((await alice.get(path)).text).toContain(`"value":{"value":${stored},"version":2}`);
    };
    const retype = async (kind, text) => {
      await field(page, 'Kind of value').selectOption(kind);
      await field(page, 'Value').clear();
      await field(page, 'Value').pressSequentially(text);
    };

    const typeNumber = async () => {
      expect([await field(page, 'Value').inputValue(), await field(page, LOCK).count()]).toEqual(['14', 0]);
      await field(page, 'Value').fill('1,5');
      await button(page, 'Save').click();
      await page.getByText('This must be a number').waitFor();
      await audit(page);
      await retype('Number', '-0.10000000000000000001');
    };
    await edit(typeNumber, '-0.10000000000000000001', '-0.10000000000000000001');
    await edit(() => retype('Text', '<b>14</b>'), '“<b>14</b>”', '"<b>14</b>"');
    await edit(() => retype('Other JSON', '[null,]'), '[\n  null\n]', '[null]');
    await api.drain();
    expect(ok(await alice.get('app/preferencehistory/setting/size'))).toHaveLength(3);
  });
});
