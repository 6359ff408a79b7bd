import { expect, it } from 'vitest';
import { ok, useApi } from '../../support/api.ts';
import { saveShared } from '../../support/teamwork.ts';

const api = useApi({ config: { sharing: { users: true } } });
const keysOf = (pages) => pages.map(({ body }) => Object.keys(body));

it("files a type under the caller's own spelling, on every page", async () => {
  const { path } = await api.register();
  const me = api.as('me');
  ok(await me.put(`${path}/preferences/X-ui/b`, { value: {} }));
  await saveShared(api.as('ann'), `${path}/preferences/X-UI/a`, [{ user: 'me' }]);
  const url = `${path}/visiblepreferences?include=own`;
  expect(ok(await me.get(url))).toMatchObject({ 'X-ui': [{ type: 'X-UI' }, { type: 'X-ui' }] });
  expect(keysOf(await me.pages(`${url}&limit=1`))).toEqual([['X-ui'], ['X-ui']]);
  expect(keysOf(await me.pages(`${url}&search=a`))).toEqual([['X-ui']]);
});

it("prefers the caller's spelling to a default's", async () => {
  const { path } = await api.register();
  ok(await api.admin.put(`${path}/defaultpreferences/X-UI/a`, { value: {} }));
  ok(await api.as('me').put(`${path}/preferences/X-ui/b`, { value: {} }));
  expect(keysOf(await api.as('me').pages(`${path}/effectivepreferences`))).toEqual([['X-ui']]);
});
