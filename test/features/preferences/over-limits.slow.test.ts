import { describe, expect, it } from 'vitest';
import { expectProblem, ok, useApi } from '../../support/api.ts';
import { noise } from '../../support/noise.ts';
import { addPastLimits } from '../../support/stored-sets.ts';
import { ALL_SHARING, saveShared } from '../../support/teamwork.ts';

const KB = 1024;
const MB = KB * KB;
const times = (count, make) => Array.from({ length: count }, (_, n) => make(n));
const described = (count, describe) => times(count, (n) => ({ name: `${n}`, description: describe(n) }));
const CONTROLS = '\u0001'.repeat(4096);

/** Ann's shared preference, in a set to which `filler` has been added. */
async function sharedBeside(api, filler) {
  const { id: associatedId, path } = await api.register();
  const [ann, url] = [api.as('ann', ['ops']), `${path}/preferences/X-a/n`];
  const body = { description: 'x'.repeat(500), visibilityList: ['ops'], value: { text: 'y'.repeat(20) } };
  ok(await ann.put(url, body));
  await addPastLimits(api, { associatedId, holder: 'dev:ann' }, filler);
  return { ann, url, path };
}

async function expectOnlyShrinking(api, filler) {
  const { ann, url } = await sharedBeside(api, filler);
  expectProblem(await ann.put(`${url}-new`, { value: {}, description: noise(4000) }), 413, 'set-too-large');
  // Fewer characters, but more bytes once compressed.
  ok(await ann.patch(url, { description: noise(100) }));
  ok(await ann.patch(url, { value: { text: 'z' } }));
  expect(ok(await ann.patch(url, { visibilityList: [] })).visibilityList).toEqual([]);
}

describe('with format 2', () => {
  const api = useApi({ config: { sharing: ALL_SHARING, quotaMegabytes: 12 } });

  it.each([
    ['2,000 preferences', () => described(2005, () => '')],
    ['350 KB compressed', () => described(115, (n) => noise(4000, n))],
    ['10 MB without values', () => described(450, () => CONTROLS)],
    ['its quota', () => times(7, (n) => ({ name: `${n}`, value: { id: `0.${n}.a`, size: 2 * MB, parts: 1 } }))],
  ])('a set past %s can shrink and be unshared, but not grow', (_, filler) => expectOnlyShrinking(api, filler()));

  it('lets an editor shorten, and the owner reduce a grant, in a set past its limit', async () => {
    const { ann, url, path } = await sharedBeside(api, []);
    const grants = [{ user: 'bob', access: 'edit' }];
    const { id, associatedId } = await saveShared(ann, url, grants, { description: 'abc' });
    const filler = [
      ...described(450, () => CONTROLS),
      ...times(100, (n) => ({ name: `n${n}`, description: noise(4000, n) })),
    ];
    await addPastLimits(api, { associatedId, holder: 'dev:ann' }, filler);
    ok(await api.as('bob').patch(`${path}/sharedpreferences/${id}`, { description: 'ab' }));
    ok(await ann.put(`${url}/grants`, [{ user: 'bob', access: 'read' }]));
  });

  it('lets a value past 2 MB shrink, but not grow', async () => {
    const text = (extra) => ({ text: 'x'.repeat(2 * MB + extra) });
    const { ann, path } = await sharedBeside(api, [{ name: 'v', value: JSON.stringify(text(100)) }]);
    expectProblem(await ann.put(`${path}/preferences/X-filler/v`, { value: text(101) }), 413, 'set-too-large');
    ok(await ann.put(`${path}/preferences/X-filler/v`, { value: text(50) }));
  });

  it('limits a set to 10 MB without its values, however well that compresses', async () => {
    const { ann, path } = await sharedBeside(
      api,
      described(400, () => CONTROLS),
    );
    const more = times(40, (n) => ({ name: `${n}`, description: CONTROLS, value: {} }));
    const detail = expect.stringContaining(`may keep ${10 * MB}`);
    expectProblem(await ann.post(`${path}/preferences/X-b`, more), 413, 'set-too-large', { detail });
  });

  it('does not let a smaller value pay for descriptions past 10 MB', async () => {
    const large = { name: 'v', type: 'X-b', value: { id: '0.a.a', size: 2 * MB, parts: 1 } };
    const { ann, path } = await sharedBeside(api, [...described(400, () => CONTROLS), large]);
    const more = times(40, (n) => ({ name: `${n}`, description: CONTROLS, value: {} }));
    expectProblem(await ann.put(`${path}/preferences/X-b`, more), 413, 'set-too-large');
  });

  it('fits 2,000 full plain descriptions', async () => {
    const full = 'Queues that need a look. '.repeat(200).slice(0, 4096);
    const { ann, url } = await sharedBeside(
      api,
      described(1998, () => full),
    );
    ok(await ann.put(`${url}-last`, { value: {}, description: full }));
  });
});

describe('with maxFormat 1', () => {
  const api = useApi({ config: { maxFormat: 1 } });

  it.each([
    ['2 MB', () => described(600, () => 'x'.repeat(4000))],
    ['350 KB compressed', () => described(115, (n) => noise(4000, n))],
  ])('a set past %s can shrink and be unshared, but not grow', (_, filler) => expectOnlyShrinking(api, filler()));

  it('refuses a shorter value that compresses to more than the limit', async () => {
    const { ann, url } = await sharedBeside(api, []);
    ok(await ann.put(url, { value: { text: 'x'.repeat(MB) } }));
    expectProblem(await ann.put(url, { value: { text: noise(450 * KB) } }), 413, 'set-too-large');
  });
});
