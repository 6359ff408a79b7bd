import { expect, it } from 'vitest';
import { localPages } from '../../infra/local/gateway/pages.ts';
import { referenceTo } from '../reliability/rig/stage.ts';
import { ok, useApi } from '../support/api.ts';
import { describeInBrowser, region, rowsOf, signIn } from './browser.ts';

describeInBrowser('a dashboard whose queries are too large to come with it', ({ newPage }) => {
  const api = useApi({ pages: localPages() });

  it('shows its widgets all the same, also from another object', async () => {
    const [alice, { path }] = [api.as('alice', ['ops']), await api.register('port/amqp')];
    const share = async (url, body) => ok(await alice.put(url, { ...body, visibilityList: ['ops'] }));
    const value = { category: 'port', select: 'name', notes: 'x'.repeat(50_000) };
    const [here, far] = [
      await share('broker/preferences/query/Here', { value }),
      await share(`${path}/preferences/query/Far`, { value }),
    ];
    const unused = Array.from({ length: 98 }, (_, n) => [`r${n}`, referenceTo(here)]);
    const references = { here: referenceTo(here), far: referenceTo(far), ...Object.fromEntries(unused) };
    const widgets = [{ reference: 'here' }, { reference: 'far' }];
    const { id } = await share('broker/preferences/dashboard/Large', { value: { widgets }, references });
    expect(ok(await alice.get('broker/preferences/dashboard/Large?expand=references')).unexpanded).toBe(true);

    const page = await signIn(await newPage(), `${api.url}/#/broker?view=preference&id=${id}`, 'bob', ['ops']);
    for (const name of ['Here', 'Far']) expect(await rowsOf(region(page, name))).toEqual([['amqp']]);
  });
});
