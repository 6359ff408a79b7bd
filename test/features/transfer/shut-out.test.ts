import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, it } from 'vitest';
import { cliFor, scratchFolder } from '../../cli/run.ts';
import { ok, useApi } from '../../support/api.ts';
import { ALL_SHARING, saveShared } from '../../support/teamwork.ts';

const api = useApi({ config: { sharing: ALL_SHARING } });
const EXPORT = 'broker/exportPreferences';
const namesIn = (text) => text.match(/(?<="name":")\w+/g);

describe('the export of an owner who is shut out of an object', () => {
  let owner, object;
  beforeEach(async () => {
    owner = await cliFor(api, ['ops']);
    object = await api.register();
    const share = (name) =>
      saveShared(owner.http, `${object.path}/preferences/X-a/${name}`, [{ user: 'bob', access: 'edit' }]);
    const { id } = await share('edited');
    await share('untouched');
    const host = object.path.replace(/^queue(.*)\/orders$/, 'virtualhost$1');
    object.admit = async (accessList) => ok(await api.admin.put(host, { accessList }));
    await object.admit(['hr']);
    ok(await api.as('bob', ['hr']).patch(`${object.path}/sharedpreferences/${id}`, { value: { secret: 1 } }));
  });

  it('leaves out what an editor has changed, and says how many', async () => {
    const { text, headers } = await owner.http.get(EXPORT);
    expect([namesIn(text), headers['x-withheld-count']]).toEqual([['untouched'], '1']);
  });

  it('is whole for a super user, and once she is admitted again', async () => {
    const bySuperUser = await api.superUser.get(`${EXPORT}?user=${owner.user}`);
    await object.admit([]);
    for (const { text, headers } of [bySuperUser, await owner.http.get(EXPORT)]) {
      expect([namesIn(text), headers['x-withheld-count']]).toEqual([['edited', 'untouched'], undefined]);
    }
  });

  it('is written by the CLI, which says that it is partial', async () => {
    const file = join(scratchFolder(), 'mine.jsonl');
    const { code, stderr } = await owner.prefs('export', file);
    expect([code, namesIn(readFileSync(file, 'utf8'))]).toEqual([7, ['untouched']]);
    expect(stderr).toContain('1 preference was left out');
  });
});
