import { describe, expect, it } from 'vitest';
import { callTo, useStage } from '../../reliability/rig/stage.ts';
import { PAST_GRACE, writeRaw } from '../../reliability/rig/tables.ts';
import { DAY, MINUTE, ok } from '../../support/api.ts';
import { noise } from '../../support/noise.ts';

const api = useStage();
const HOUR = 60 * MINUTE;
const save = (seed, more = {}) =>
  api.save(api.alice, 'broker/preferences/X-a/big', { value: { text: noise(20_000, seed) }, ...more });
const writeAnother = () => api.save(api.alice, 'broker/preferences/X-a/small', { value: { at: api.now() } });
const history = async () => ok(await api.alice.get('broker/preferencehistory/X-a/big'));
const leases = async () =>
  (await api.items('preferences')).filter(({ itemKey, deflated }) => itemKey.startsWith('value#') && !deflated);
async function sweepAfter(ms) {
  api.advanceClock(ms);
  await api.sweep();
}

describe('a replaced large value', () => {
  it('waits 24 hours for its stream record, however old it is and however often the sweep runs', async () => {
    const first = await save(1);
    await sweepAfter(5 * DAY);
    await save(2);
    for (const ms of [PAST_GRACE, 12 * HOUR, 12 * HOUR - PAST_GRACE]) await sweepAfter(ms);
    await api.runStream();
    expect(await history()).toEqual([first]);
  });

  it('waits too if an earlier version that had it has come and gone', async () => {
    await save(1);
    const second = await save(1, { description: 'the same value' });
    await api.runStream();
    await sweepAfter(31 * DAY);
    await save(2);
    await sweepAfter(PAST_GRACE);
    await api.runStream();
    expect(await history()).toEqual([second]);
  });

  it('goes a day after the sweep found it unused, though its set is written all the time', async () => {
    await save(1);
    await save(2);
    api.records.length = 0;
    await sweepAfter(PAST_GRACE);
    expect(await leases()).toHaveLength(2);
    api.advanceClock(26 * HOUR);
    await writeAnother();
    await api.sweep();
    expect(await leases()).toHaveLength(1);
  });

  it('stays for its version if the record comes while the sweep starts that day', async () => {
    const first = await save(1);
    await save(2);
    api.justBefore('sweep', callTo('PutItem', '"value#'), () => api.runStream());
    await sweepAfter(PAST_GRACE);
    await sweepAfter(2 * DAY);
    expect(await history()).toEqual([first]);
  });

  it('leaves a line in the log, with no name or value, if it is gone when the record comes', async () => {
    const { id, associatedId } = await save(1);
    await writeRaw(api, await leases(), { remove: true });
    await save(2);
    await api.runStream();
    expect(await history()).toEqual([]);
    expect(api.logs.filter(({ message }) => message === 'version skipped')).toEqual([
      { level: 'warn', message: 'version skipped', associatedId, preferenceId: id },
    ]);
  });
});
