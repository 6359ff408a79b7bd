import { randomUUID } from 'node:crypto';
import { beforeEach, expect, it } from 'vitest';
import { localPages } from '../../infra/local/gateway/pages.ts';
import { ok, useApi } from '../support/api.ts';
import { ALL_SHARING, saveShared } from '../support/teamwork.ts';
import { audit, button, confirm, describeInBrowser, field, signIn } from './browser.ts';

describeInBrowser('what the console says of restores, exports and its home page', ({ newPage }) => {
  const api = useApi({ pages: localPages(), config: { sharing: ALL_SHARING } });
  const OWN = 'broker/preferences/X-a';
  let user, owner;
  const open = async (hash) => signIn(await newPage(), `${api.url}/#/${hash}`, user, ['ops']);
  const save = async (n, visibilityList = []) => ok(await owner.put(`${OWN}/d`, { value: { n }, visibilityList }));
  const stored = async () => ok(await owner.get(OWN)).map((one) => [one.name, one.value.n, one.visibilityList]);

  beforeEach(() => {
    user = randomUUID();
    owner = api.as(user, ['ops']);
  });

  it('shares a restored version again only if the user asks', async () => {
    await save(1, ['ops']);
    const { id } = await save(2);
    await api.drain();
    const page = await open(`broker?view=preference&id=${id}`);
    await page.getByText('Earlier versions').click();
    await button(page, 'Restore d').click();
    await page.getByText('It will be private.').waitFor();
    await page.getByLabel('Also restore its groups').check();
    await page.getByText('It will be shared with dev:ops.').waitFor();
    await confirm(page, 'Restore');
    expect(await stored()).toEqual([['d', 1, ['dev:ops']]]);
  });

  it.each([
    [
      'Keep both',
      [
        ['d', 2, []],
        ['d (restored)', 1, ['dev:ops']],
      ],
    ],
    ['Replace it', [['d', 1, []]]],
  ])('asks what to do with a newer preference of the same name: %s', async (choice, after) => {
    await save(1, ['ops']);
    ok(await owner.delete(`${OWN}/d`));
    await save(2);
    await api.drain();
    const page = await open('broker?view=deleted');
    await button(page, 'Restore d').click();
    await field(page, 'You have another “d” now').selectOption(choice);
    if (choice === 'Keep both') await audit(page);
    await confirm(page, 'Restore');
    expect(await stored()).toEqual(after);
  });

  it('says what an export has left out', async () => {
    const { path } = await api.register();
    const { id } = await saveShared(owner, `${path}/preferences/X-a/d`, [{ user: 'bob', access: 'edit' }]);
    ok(await api.admin.put(path, { accessList: ['hr'] }));
    ok(await api.as('bob', ['hr']).patch(`${path}/sharedpreferences/${id}`, { description: 'later' }));
    const page = await open('?view=export');
    await button(page, 'Export').click();
    await page.getByText('1 preference was left out').waitFor();
  });

  it("promises a super user no more than the home page lists, and says where others' are", async () => {
    await save(1);
    const page = await signIn(await newPage(), `${api.url}/#/`, 'root', ['superusers']);
    await page.getByText('Nothing saved here yet').waitFor();
    const text = await page.getByRole('main').textContent();
    expect(text).toContain('Yours and what is shared with you, on every object.');
    expect(text).toContain('choose an object and open “Shared with me”');
  });
});
