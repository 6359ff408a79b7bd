import { deflateRawSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { callTo, referenceTo, useStage } from '../../reliability/rig/stage.ts';
import { allItems, kindOf, preferencesIn, storedText, writeRaw } from '../../reliability/rig/tables.ts';
import { DAY, expectProblem, ok } from '../../support/api.ts';
import { ALL_SHARING, saveShared } from '../../support/teamwork.ts';

const api = useStage({ config: { sharing: ALL_SHARING } });
const DASHBOARD = 'broker/preferences/dashboard/d';
const erase = (user) => api.superUser.post('broker/deletePreferences', { user });
const versions = async () => (await allItems(api)).filter((item) => kindOf(item) === 'history');

describe("an erased user's name in a colleague's history", () => {
  const versionsText = async () => JSON.stringify((await versions()).map(preferencesIn));

  /** Alice's dashboard, and one earlier version of it, refer to Bob's query. */
  async function referToBob() {
    const query = await api.save(api.bob, 'broker/preferences/query/q', { visibilityList: ['ops'] });
    const references = { q: referenceTo(query) };
    const first = await api.save(api.alice, DASHBOARD, { references });
    await api.save(api.alice, DASHBOARD, { references, description: 'second' });
    return first;
  }

  /** Earlier releases stored no size, and kept each target's holder. */
  async function storeAsEarlierRelease() {
    await api.runStream();
    const items = (await versions()).map(({ size: _, plain, deflated, ...item }) => {
      const [{ value, ...head }] = preferencesIn({ plain, deflated });
      const references = head.references.map((reference) => ({ ...reference, holder: 'dev:bob' }));
      const body = `${JSON.stringify([{ ...head, references }])}\n${JSON.stringify(value)}`;
      return { ...item, deflated: deflateRawSync(body) };
    });
    await writeRaw(api, items);
    expect(await versionsText()).toContain('dev:bob');
  }

  it('is never stored, even by a record that comes after the erasure', async () => {
    await referToBob();
    ok(await erase('bob'));
    await api.runStream();
    expect(await versions()).toHaveLength(2);
    expect(await versionsText()).not.toContain('dev:bob');
    await api.expectTidyAfterSweep(3 * DAY);
    await api.expectTidyAfterSweep();
    expect(await storedText(api)).not.toContain('dev:bob');
  });

  it('is not needed to restore the reference', async () => {
    const { revision, references } = await referToBob();
    await api.save(api.alice, DASHBOARD);
    await api.runStream();
    expect(ok(await api.alice.post('broker/preferencehistory/dashboard/d', { revision })).references).toEqual(
      references,
    );
    expect(ok(await api.alice.get(`${DASHBOARD}?expand=references`)).referenced.q.owner).toBe('dev:bob');
  });

  it("leaves an earlier release's versions when the reference is removed", async () => {
    await referToBob();
    await storeAsEarlierRelease();
    ok(await erase('bob'));
    await api.runStream();
    expect(await versionsText()).not.toContain('dev:bob');
  });

  it("leaves an earlier release's versions of a deleted dashboard at the next sweep", async () => {
    await referToBob();
    ok(await api.alice.delete(DASHBOARD));
    await storeAsEarlierRelease();
    const before = ok(await api.alice.get('broker/preferencehistory'));
    ok(await erase('bob'));
    await api.expectTidyAfterSweep();
    expect(await versionsText()).not.toContain('dev:bob');
    expect(ok(await api.alice.get('broker/preferencehistory'))).toEqual(before);
  });

  it('is not removed by bringing back a version that was erased meanwhile', async () => {
    await referToBob();
    await storeAsEarlierRelease();
    api.justBefore('sweep', callTo('PutItem', '"history#'), async () => ok(await erase('alice')));
    await api.sweep();
    expect(await versions()).toEqual([]);
  });
});

describe('a user of a removed domain who owns nothing', () => {
  const grants = async () => ok(await api.alice.get(`${DASHBOARD}/grants`));
  const grantToBob = () => saveShared(api.alice, DASHBOARD, [{ user: 'bob', access: 'edit' }]);

  async function moveBobToRemovedDomain() {
    api.records.length = 0;
    const naming = (await allItems(api)).filter((item) => kindOf(item) !== 'history');
    const moved = naming.map(({ deflated, ...item }) => {
      const [{ value, ...head }] = deflated ? preferencesIn({ deflated }) : [{}];
      const plain = deflated && { plain: `${JSON.stringify([head])}\n${JSON.stringify(value)}` };
      return JSON.parse(JSON.stringify({ ...item, ...plain }).replaceAll('dev:bob', 'old:bob'));
    });
    await writeRaw(api, naming, { remove: true });
    await writeRaw(api, moved);
  }

  it('loses their grants, and a repeat names the same user', async () => {
    await grantToBob();
    await moveBobToRemovedDomain();
    expect(await grants()).toEqual([{ user: 'old:bob', access: 'edit' }]);
    expect(ok(await erase('old:bob'))).toEqual({ deleted: 0, user: 'old:bob' });
    expect(await grants()).toEqual([]);
    expect(ok(await erase('old:bob')).user).toBe('old:bob');
  });

  it('is no longer named as the last editor', async () => {
    const { id } = await saveShared(api.alice, DASHBOARD, [{ group: 'ops', access: 'edit' }]);
    ok(await api.bob.patch(`broker/sharedpreferences/${id}`, { description: 'edited' }));
    await moveBobToRemovedDomain();
    expect(ok(await erase('old:bob')).user).toBe('old:bob');
    expect(ok(await api.alice.get(DASHBOARD)).lastUpdatedBy).toBeUndefined();
  });

  it('is not mistaken for a namesake who has preferences', async () => {
    await grantToBob();
    await moveBobToRemovedDomain();
    await api.save(api.as('old:bob'), DASHBOARD);
    expectProblem(await erase('old:bob'), 409, 'ambiguous');
    expect(ok(await erase(':old:bob'))).toEqual({ deleted: 0, user: 'old:bob' });
    expect(await grants()).toEqual([]);
  });
});
