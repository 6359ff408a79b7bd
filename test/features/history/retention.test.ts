import { describe, expect, it } from 'vitest';
import { useStage } from '../../reliability/rig/stage.ts';
import { writeRaw } from '../../reliability/rig/tables.ts';
import { DAY, ok } from '../../support/api.ts';
import { noise } from '../../support/noise.ts';
import { ALL_SHARING, saveShared } from '../../support/teamwork.ts';

const QUOTA_BYTES = 50_000;
const api = useStage({ config: { sharing: ALL_SHARING, quotaMegabytes: QUOTA_BYTES / 2 ** 20 } });
const OWN = 'broker/preferences/X-a';

async function history() {
  await api.runStream();
  return ok(await api.alice.get('broker/preferencehistory'));
}
const stored = async (kind) => (await api.items('preferences')).filter(({ itemKey }) => itemKey.startsWith(kind));

describe("the owner's last version before an editor's", () => {
  async function shareAndEdit(editOf) {
    const mine = await saveShared(api.alice, `${OWN}/d`, [{ user: 'bob', access: 'edit' }], { value: { mine: 1 } });
    for (let n = 0; n < 22; n++) ok(await api.bob.patch(`broker/sharedpreferences/${mine.id}`, { value: editOf(n) }));
    return mine;
  }

  it('stays for its 30 days, however many edits follow', async () => {
    const { revision } = await shareAndEdit((n) => ({ n }));
    ok(await api.alice.put(`${OWN}/d/grants`, []));
    await api.expectTidyAfterSweep(29 * DAY);
    const kept = await history();
    expect([kept.length, kept.at(-1).revision]).toEqual([21, revision]);
    expect(ok(await api.alice.post('broker/preferencehistory/X-a/d', { revision })).value).toEqual({ mine: 1 });
    await api.expectTidyAfterSweep(2 * DAY);
    expect((await history()).map((version) => version.revision)).not.toContain(revision);
  });

  it('stays when the edits fill the history', async () => {
    const { revision } = await shareAndEdit((n) => ({ text: noise(40_000, n) }));
    await api.expectTidyAfterSweep();
    const kept = await history();
    expect([kept.length, kept.at(-1).revision]).toEqual([7, revision]);
  });
});

describe('a history of more than five times the quota', () => {
  async function replaceUnderNewNames() {
    for (let n = 0; n <= 12; n++) ok(await api.alice.put(OWN, [{ name: `${n}`, value: { text: noise(45_000, n) } }]));
    await api.runStream();
  }
  const NEWEST = ['11', '10', '9', '8', '7'];

  it('loses its oldest versions, and their values, to the sweep', async () => {
    await replaceUnderNewNames();
    await api.expectTidyAfterSweep();
    expect((await history()).map(({ name }) => name)).toEqual(NEWEST);
    // A lease and a part for each, and for the live one.
    expect(await stored('value#')).toHaveLength(12);
  });

  it('does so too where an earlier release stored them without their sizes', async () => {
    await replaceUnderNewNames();
    const unsized = (await stored('history#')).map(({ size: _, ...item }) => item);
    await writeRaw(api, unsized);
    await api.expectTidyAfterSweep();
    expect((await history()).map(({ name }) => name)).toEqual(NEWEST);
  });
});
