// One user's odd data must not spoil a colleague's requests. These count work; the benchmark `heavy` times it.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { beforeAll, describe, expect, it } from 'vitest';
import { createClient } from '../../clients/client/index.ts';
import { decodeSet } from '../../shared/features/preferences/sets.ts';
import { ok, useApi } from '../support/api.ts';
import { addPastLimits } from '../support/stored-sets.ts';

const MB = 1024 * 1024;
let mostOfEvesAtOnce = 0;
const api = useApi({
  instrument: (client, id) => {
    const count = (next) => (call) => {
      const keys = Object.values(call.input.RequestItems ?? {}).flatMap(({ Keys = [] }) => Keys);
      if (id === 'get')
        mostOfEvesAtOnce = Math.max(mostOfEvesAtOnce, keys.filter(({ itemKey }) => itemKey === 'set#dev:eve').length);
      return next(call);
    };
    client.middlewareStack.add(count, { step: 'initialize' });
  },
});
const times = (count, make) => Array.from({ length: count }, (_, n) => make(n));
const rowsOf = (text) => text.trim().split('\r\n');

describe('sets that an earlier release let grow to 49 MB', () => {
  const objects = [];
  const shares = [];
  const bob = () => api.as('bob', ['heavy']);
  beforeAll(async () => {
    const filler = times(1900, (n) => ({ name: `${n}`, description: '\u0001'.repeat(4096) }));
    const share = { value: { text: 'long enough to be a slice' }, visibilityList: ['heavy'] };
    for (let n = 0; n < 5; n++) {
      objects.push(await api.register(`queue/heavy/host/q${n}`));
      shares.push(ok(await api.as('ann', ['heavy']).put(`${objects[n].path}/preferences/X-a/tiny`, share)));
    }
    const references = Object.fromEntries(shares.map(({ id, associatedId }, n) => [`r${n}`, { id, associatedId }]));
    ok(await bob().put('broker/preferences/dashboard/all', { value: {}, references }));
    await api.drain();
    for (const { id } of objects) await addPastLimits(api, { associatedId: id, holder: 'dev:ann' }, filler);
  });

  it('are not kept in memory by a preference that was read from them', async () => {
    setFlagsFromString('--expose-gc');
    const collectGarbage = runInNewContext('gc');
    const inUse = () => {
      collectGarbage();
      collectGarbage();
      const { heapUsed, external } = process.memoryUsage();
      return heapUsed + external;
    };
    const before = inUse();
    const kept = [];
    for (const item of (await api.items('preferences')).filter(({ itemKey }) => itemKey === 'set#dev:ann')) {
      kept.push(decodeSet(item).preferences.find(({ name }) => name === 'tiny'));
    }
    expect(inUse() - before).toBeLessThan(100 * MB);
    expect(kept).toHaveLength(5);
  });

  it('are spread over the pages of a list, which together are complete', async () => {
    const pages = await bob().pages('broker/allpreferences/X-a');
    expect(pages.map(({ body }) => body.length)).toEqual([2, 2, 1]);
    expect(pages.flatMap(({ body }) => body.map(({ id }) => id)).sort()).toEqual(shares.map(({ id }) => id).sort());
  });

  it('hide nothing from a search by id, which has no next page', async () => {
    for (const { id } of shares) expect(ok(await bob().get(`broker/allpreferences?id=${id}`)).id).toBe(id);
  });

  it('are spread over the pages of the inventory', async () => {
    const pages = await bob().pages('virtualhostnode/heavy/reports/inventory');
    const paths = pages.map(({ text }) =>
      rowsOf(text)
        .slice(1)
        .map((row) => row.split(',')[0]),
    );
    expect(paths).toEqual(
      [objects.slice(0, 2), objects.slice(2, 4), objects.slice(4)].map((some) => some.map(({ path }) => path)),
    );
  });

  it('are not all unpacked to expand references', async () => {
    const board = ok(await bob().get('broker/preferences/dashboard/all?expand=references'));
    expect(board.unexpanded).toBe(true);
  });

  it('are not all unpacked for one _sync', async () => {
    const reads = objects.map(({ path }) => ({ kind: 'list', object: path, type: 'X-a', shared: true }));
    const statuses = ok(await bob().post('_sync', { reads })).reads.map(({ status }) => status);
    expect(statuses[0]).toBe('ok');
    expect(new Set(statuses)).toEqual(new Set(['ok', 'deferred']));
  });
});

it('pages an inventory of more than 4 MB, which the client joins', async () => {
  const { path } = await api.register();
  for (const half of ['a', 'b']) {
    const list = times(550, (n) => ({
      name: half + n,
      description: 'x'.repeat(4096),
      value: {},
      visibilityList: ['ops'],
    }));
    ok(await api.as('cat', ['ops']).post(`${path}/preferences/X-a`, list));
  }
  for (const reader of [api.as('dan', ['ops']), api.superUser]) {
    const pages = await reader.pages(`${path}/reports/inventory`);
    expect(pages.map(({ status }) => status)).toEqual([200, 200]);
    expect(new Set(pages.flatMap(({ text }) => rowsOf(text))).size).toBe(1 + 1100);
  }
  const client = createClient({ url: api.url, token: await api.token('dan', ['ops']) });
  const { text, bytes } = await client.objectAt(path).reports.run('inventory');
  expect(rowsOf(text)).toHaveLength(1 + 1100);
  expect(Buffer.from(bytes).toString() === text).toBe(true);
});

it("fetches few of one colleague's sets at a time, since each may be 400 KB, but all of the caller's own", async () => {
  const eve = api.as('eve', ['many']);
  for (let n = 0; n < 25; n++) {
    const { path } = await api.register(`port/many-${n}`);
    ok(await eve.put(`${path}/preferences/X-a/n`, { value: {}, visibilityList: ['many'] }));
  }
  for (const [reader, atOnce] of [
    [api.as('fay', ['many']), 16],
    [eve, 25],
  ]) {
    mostOfEvesAtOnce = 0;
    expect(ok(await reader.get('broker/allpreferences'))).toHaveLength(25);
    expect(mostOfEvesAtOnce).toBe(atOnce);
  }
});
