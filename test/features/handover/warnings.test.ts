import { describe, expect, it } from 'vitest';
import { cliFor } from '../../cli/run.ts';
import { referenceTo } from '../../reliability/rig/stage.ts';
import { ok, useApi } from '../../support/api.ts';
import { ALL_SHARING, saveShared } from '../../support/teamwork.ts';

const api = useApi({ config: { sharing: ALL_SHARING } });
const SHARED = { value: {}, visibilityList: ['ops'] };

function scene() {
  const [from, to] = [crypto.randomUUID(), crypto.randomUUID()];
  const transfer = async (more) => ok(await api.superUser.post('broker/transferPreferences', { from, to, ...more }));
  return { from, to, leaver: api.as(from, ['ops']), heir: api.as(to), transfer };
}

describe.each([[true], [false]])('the response, with dryRun %s,', (dryRun) => {
  it('names the objects with an access list, their own or an ancestor’s', async () => {
    const { leaver, transfer } = scene();
    const [open, node] = [
      await api.register(),
      await api.register(`virtualhostnode/${crypto.randomUUID()}`, { accessList: ['ops'] }),
    ];
    const [below, unmoved] = [
      await api.register(`virtualhost/${node.name}/a`),
      await api.register(`virtualhost/${node.name}/b`),
    ];
    for (const { path } of [open, node, below]) ok(await leaver.put(`${path}/preferences/query/q`, SHARED));
    ok(await leaver.put(`${unmoved.path}/preferences/query/q`, { value: {} }));
    expect((await transfer({ dryRun })).restrictedObjects).toEqual([below.path, node.path]);
  });

  it('names the private queries of a transferred dashboard, on any object, and again when repeated', async () => {
    const [{ leaver, transfer }, { path }] = [scene(), await api.register()];
    const save = async (url, body = {}) => ok(await leaver.put(url, { value: {}, ...body }));
    const [here, far] = [await save('broker/preferences/query/here'), await save(`${path}/preferences/query/far`)];
    const [shared, unused] = [
      await save('broker/preferences/query/shared', SHARED),
      await save('broker/preferences/query/unused'),
    ];
    const references = { here: referenceTo(here), far: referenceTo(far), shared: referenceTo(shared) };
    await save('broker/preferences/dashboard/d', { ...SHARED, references });
    await save('broker/preferences/dashboard/private', { references: { unused: referenceTo(unused) } });
    for (const { left } of [await transfer({ dryRun }), await transfer({ dryRun })]) {
      expect(left.toSorted((a, b) => a.name.localeCompare(b.name))).toMatchObject([
        { object: path, id: far.id, name: 'far', code: 'not-shared' },
        { object: 'broker', id: here.id, name: 'here', code: 'not-shared' },
      ]);
    }
    expect((await transfer({ dryRun, scope: 'all' })).left).toEqual([]);
  });

  it("names, for the scope all, others' preferences that the leaver may edit", async () => {
    const { from, transfer } = scene();
    const { id } = await saveShared(api.as('owner'), `broker/preferences/query/${from}`, [
      { user: from, access: 'edit' },
    ]);
    await saveShared(api.as('owner'), `broker/preferences/X-read/${from}`, [{ user: from }]);
    expect((await transfer({ dryRun })).editGrants).toBeUndefined();
    expect((await transfer({ dryRun, scope: 'all' })).editGrants).toEqual([
      { object: 'broker', id, type: 'query', name: from, owner: 'dev:owner' },
    ]);
  });

  it('says that nothing is stored for the new owner', async () => {
    const { leaver, heir, transfer } = scene();
    ok(await leaver.put('broker/preferences/query/q', SHARED));
    expect((await transfer({ dryRun })).toIsUnknown).toBe(true);
    ok(await heir.put('broker/preferences/X-any/thing', { value: {} }));
    expect((await transfer({ dryRun })).toIsUnknown).toBeUndefined();
  });
});

it('the CLI asks about an unknown new owner first, and prints each warning', async () => {
  const [{ from, to, leaver }, { prefs }] = [scene(), await cliFor(api, ['superusers'])];
  const { path } = await api.register(undefined, { accessList: ['ops'] });
  ok(await leaver.put(`${path}/preferences/query/q`, SHARED));
  await saveShared(api.as('owner'), `broker/preferences/query/${from}`, [{ user: from, access: 'edit' }]);
  const declined = await prefs('transfer', from, to, '--all', { tty: true, stdin: 'n\n' });
  expect([declined.code, declined.stderr]).toEqual([2, expect.stringContaining(`Nothing is stored for dev:${to} yet`)]);
  const { code, stdout } = await prefs('transfer', from, to, '--all', '--yes');
  expect([code, stdout]).toEqual([
    0,
    expect.stringMatching(/Only dev:owner can let.*Has an access list.*Nothing is stored.*Transferred 1/s),
  ]);
});
