import { beforeAll, expect, it } from 'vitest';
import { ok, useApi } from '../../support/api.ts';
import { watchNormalizing } from '../../support/normalizing.ts';

const api = useApi();
const NAMES = ['Café', 'İstanbul', 'Straße', 'ＱＵＥＵＥ１', 'ｶﾞｲﾄﾞ', 'Łódź', 'Οδός', 'ﬁle', 'Bob’s', 'किताब', 'Việt'];

beforeAll(async () => {
  const body = NAMES.map((name) => ({ name, value: {}, visibilityList: ['ops'] }));
  ok(await api.as('ann', ['ops']).put('broker/preferences/query', body));
});

it.each([
  ['cafe', 'Café'],
  ['CAFE\u0301', 'Café'],
  ['istanbul', 'İstanbul'],
  ['ıstanbul', 'İstanbul'],
  ['strasse', 'Straße'],
  ['STRAẞE', 'Straße'],
  ['queue1', 'ＱＵＥＵＥ１'],
  ['ガイド', 'ｶﾞｲﾄﾞ'],
  ['lodz', 'Łódź'],
  ['οδοσ', 'Οδός'],
  ['file', 'ﬁle'],
  ["bob's", 'Bob’s'],
  ['viet', 'Việt'],
  ['カイト', undefined],
  ['कतब', undefined],
])('for %s finds %s', async (search, name) => {
  const found = ok(
    await api.as('bob', ['ops']).get(`broker/visiblepreferences/query?search=${encodeURIComponent(search)}`),
  );
  expect(found.map((one) => one.name)).toEqual(name ? [name] : []);
});

it('does not expand a ligature thousands of times, and still finds it and the text around it', async () => {
  const { path } = await api.register();
  const body = { description: `${'\ufdfa'.repeat(4000)} needle ㌀`, value: {}, visibilityList: ['ops'] };
  ok(await api.as('ann', ['ops']).put(`${path}/preferences/query/q`, body));
  const longest = watchNormalizing();
  for (const search of ['NEEDLE', '\ufdfa', 'وسلم', 'アパート']) {
    const url = `${path}/visiblepreferences/query?search=${encodeURIComponent(search)}`;
    expect(ok(await api.as('bob', ['ops']).get(url))).toHaveLength(1);
  }
  expect(longest()).toBeLessThan(2 * 4096);
});

it('does not sort thousands of marks on one letter, which takes quadratic time', async () => {
  const { path } = await api.register();
  const body = { description: `a${'\u0301\u0316'.repeat(2000)}b`, value: {}, visibilityList: ['ops'] };
  ok(await api.as('ann', ['ops']).put(`${path}/preferences/query/q`, body));
  const longest = watchNormalizing();
  expect(ok(await api.as('bob', ['ops']).get(`${path}/visiblepreferences/query?search=ab`))).toHaveLength(1);
  expect(longest()).toBeLessThan(100);
});
