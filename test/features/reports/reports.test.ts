// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are statistics patterns
import { randomBytes } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import { beforeAll, describe, expect, it } from 'vitest';
import { expectProblem, ok, useApi } from '../../support/api.ts';

const fixture = (name) => fileURLToPath(new URL(`../../fixtures/reports/${name}.mjs`, import.meta.url));
let itemsRead = 0;
let timeoutMs = 600_000;
const api = useApi({
  config: { reports: ['first-names', 'echo', 'page'].map(fixture), sharing: { users: true } },
  timeoutMs: () => timeoutMs,
  instrument: (client, id) => {
    const count = (next) => async (call) => {
      const answer = await next(call);
      if (id === 'get') itemsRead += answer.output.Count ?? 0;
      return answer;
    };
    client.middlewareStack.add(count, { step: 'initialize' });
  },
});
const alice = () => api.as('alice', ['ops']);
const carol = () => api.as('carol');

beforeAll(async () => {
  const context = {
    'qpid.queue.statisticsReportPattern': '${ancestor:virtualhost:name}/${this:name} ${depth:byteunit}',
    'virtualhost.statisticsReportPattern': 'host ${this:name}',
  };
  await api.register('virtualhostnode/n', { context });
  for (const path of ['b/z', 'a-x/m', 'a/y', 'a/x'])
    await api.register(`queue/n/${path}`, { attributes: { depth: 2048 } });
  await api.register('virtualhost/n/a-x', { accessList: ['ops'] });
  await api.register('exchange/n/a/e');
  await api.register('port/p');
  const bob = api.as('bob', ['ops']);
  const save = async (user, path, name, body) =>
    ok(await user.put(`${path}/preferences/query/${name}`, { value: {}, ...body }));
  await save(alice(), 'queue/n/b/z', 'large', { value: { text: randomBytes(30_000).toString('hex') } });
  await save(alice(), 'queue/n/a/x', '=SUM(A1)', { description: 'a,"b"' });
  await save(alice(), 'port/p', 'elsewhere');
  await save(bob, 'queue/n/a/x', 'private');
  await save(bob, 'queue/n/a-x/m', 'behind-a-list', { visibilityList: ['ops'] });
  await save(bob, 'queue/n/a/y', 'granted');
  for (const [path, name] of [
    ['a/y', 'granted'],
    ['a-x/m', 'behind-a-list'],
  ]) {
    ok(await bob.put(`queue/n/${path}/preferences/query/${name}/grants`, [{ user: 'carol' }, { user: 'alice' }]));
  }
  ok(await alice().put('queue/n/a/x/preferences/X-note/other-type', { value: {} }));
});

it('lists the reports that apply', async () => {
  const names = async (path) => ok(await carol().get(`${path}/reports`)).map(({ name }) => name);
  expect(await names('broker')).toEqual(['echo', 'first-names', 'inventory', 'page', 'statistics']);
  expect(await names('exchange/n/a/e')).toEqual(['echo', 'inventory', 'statistics']);
  const described = { name: 'first-names', description: '', contentType: 'text/plain', parameters: { count: 'one' } };
  expect(ok(await carol().get('queue/n/a/x/reports'))).toContainEqual(described);
  expectProblem(await carol().get('port/p/reports/first-names'), 404, 'report-not-found');
  expectProblem(await carol().get('port/none/reports'), 404, 'object-not-found');
});

it('gives the statistics of what admits the caller, by path and with no period', async () => {
  const lines = (...texts) => texts.map((text) => `Statistics: ${text}\n`).join('');
  const queues = ['a/x', 'a/y', 'a-x/m', 'b/z'].map((path) => `${path} 2.0 KiB`);
  expect((await alice().get('virtualhostnode/n/reports/statistics')).text).toBe(
    lines(...queues, 'host a', 'host a-x', 'host b'),
  );
  expect((await carol().get('broker/reports/statistics')).text).not.toContain('a-x');
  expect((await carol().get('queue/n/b/z/reports/statistics')).text).toBe(lines('b/z 2.0 KiB'));
  expect(await carol().get('port/p/reports/statistics')).toMatchObject({ status: 200, text: '' });
});

describe('the inventory', () => {
  const rowsFor = async (user, path = 'virtualhostnode/n') =>
    (await user.get(`${path}/reports/inventory`)).text.trim().split('\r\n');
  const namesFor = async (...args) => (await rowsFor(...args)).slice(1).map((row) => row.split(',')[2]);

  it('is CSV in which no name is a formula', async () => {
    const [head, row] = await rowsFor(alice());
    expect(head).toBe('object,type,name,owner,description,visibilityList,size,createdDate,lastUpdatedDate,id');
    expect(row).toMatch(/^queue\/n\/a\/x,query,'=SUM\(A1\),dev:alice,"a,""b""",,2,\d{4}-[^,]+Z,[^,]+Z,[\w-]{36}$/);
  });

  it('has what each caller can see, there and below', async () => {
    expect(await namesFor(alice())).toEqual(["'=SUM(A1)", 'other-type', 'granted', 'behind-a-list', 'large']);
    expect(await namesFor(alice(), 'port/p')).toEqual(['elsewhere']);
    expect(await namesFor(carol(), 'broker')).toEqual(['granted']);
    expect(await namesFor(api.admin, 'broker')).toEqual([]);
  });

  it('is paged and narrowed by owner', async () => {
    const pagesFor = async (user, query) =>
      (await user.pages(`virtualhostnode/n/reports/inventory?${query}`)).map(({ text }) =>
        text
          .trim()
          .split('\r\n')
          .map((row) => row.split(',')[2]),
      );
    expect(await pagesFor(alice(), 'limit=3')).toEqual([
      ['name', "'=SUM(A1)", 'other-type', 'granted'],
      ['name', 'behind-a-list', 'large'],
    ]);
    expect(await pagesFor(alice(), 'owner=bob')).toEqual([['name', 'granted', 'behind-a-list']]);
    expect(await pagesFor(api.superUser, 'owner=bob&limit=2')).toEqual([
      ['name', 'private', 'granted'],
      ['name', 'behind-a-list'],
    ]);
    expectProblem(await alice().get('broker/reports/inventory?limit=0'), 400, 'bad-parameter');
  });

  it('has everything for a super user, and audits that', async () => {
    expect(await namesFor(api.superUser, 'virtualhost/n/a')).toEqual(["'=SUM(A1)", 'other-type', 'private', 'granted']);
    expect(api.logs.at(-1)).toMatchObject({
      message: 'audit',
      action: 'read-all-preferences',
      subject: 'virtualhost/n/a',
    });
  });
});

describe("an installation's report", () => {
  it('gets the objects that admit the caller, in the order of a query', async () => {
    const { results } = ok(await alice().get('virtualhostnode/n/query/queue?select=name'));
    expect((await alice().get('virtualhostnode/n/reports/first-names')).text).toBe(results.join('\n'));
    expect((await carol().get('virtualhostnode/n/reports/first-names')).text).toBe('x\ny\nz');
    expect((await carol().get('queue/n/b/z/reports/first-names')).text).toBe('z');
    expect((await carol().get('broker/reports/first-names?count=0')).text).toBe('');
  });

  it('reads little more than it needs, and every page where it needs them all', async () => {
    const names = Array.from({ length: 130 }, (_, n) => `q${1000 + n}`);
    await api.register('virtualhost/many/h');
    await Promise.all(names.map((name) => api.register(`queue/many/h/${name}`)));
    itemsRead = 0;
    expect((await carol().get('virtualhostnode/many/reports/first-names?count=2')).text).toBe('q1000\nq1001');
    expect(itemsRead).toBe(101);
    expect((await carol().get('virtualhostnode/many/reports/first-names?count=999')).text).toBe(names.join('\n'));
  });

  it('gets preferences as the API gives them, large values included', async () => {
    const { object, rows } = ok(await alice().get('virtualhostnode/n/reports/echo'));
    expect(object).toEqual(ok(await alice().get('virtualhostnode/n')));
    expect(rows.map(({ name }) => name)).toEqual(['=SUM(A1)', 'granted', 'behind-a-list', 'large']);
    expect(rows).toEqual(expect.arrayContaining(ok(await alice().get('virtualhostnode/n/allpreferences/query'))));
    expect(rows.filter(({ grants }) => grants)).toEqual([]);
  });

  it("can be narrowed to one owner's preferences, so that another's can't keep it from running", async () => {
    const { rows } = ok(await alice().get('virtualhostnode/n/reports/echo?owner=bob'));
    expect(rows.map(({ name }) => name)).toEqual(['granted', 'behind-a-list']);
    const listed = ok(await alice().get('broker/reports')).find(({ name }) => name === 'echo');
    expect(listed.parameters).toMatchObject({ owner: 'one' });
  });

  it('gets the parameters that it declares', async () => {
    const given = async (query) => ok(await carol().get(`port/p/reports/echo?${query}`)).parameters;
    expect(await given('other=1')).toEqual({ tag: [] });
    expect(await given('one=a+b&tag=1&tag=2')).toEqual({ one: 'a b', tag: ['1', '2'] });
    expectProblem(await carol().get('port/p/reports/echo?one=1&one=2'), 400, 'bad-parameter');
  });

  it('is never run as a page, and has an ETag', async () => {
    const { headers } = await carol().get('broker/reports/page');
    expect(headers).toMatchObject({
      'content-type': 'text/html',
      'content-disposition': 'attachment',
      'content-security-policy': "sandbox; default-src 'none'",
      'x-content-type-options': 'nosniff',
    });
    expect((await carol().get('broker/reports/page', { 'If-None-Match': headers.etag })).status).toBe(304);
    expectProblem(await carol().get('broker/reports/page?give=huge'), 400, 'response-too-large');
  });

  it.each([
    ...['start', 'add', 'isComplete', 'result'].map((step) => [
      `fail=${step}`,
      `private cause in ${step} (RangeError at`,
    ]),
    ['give=number', 'must return a string'],
  ])('fails for ?%s, with the cause in the log alone', async (query, cause) => {
    const response = await carol().get(`broker/reports/page?${query}`);
    expectProblem(response, 500, 'report-failed');
    expect(response.text).not.toMatch(/private cause|must return/);
    expect(api.logs.find(({ requestId }) => requestId === response.body.requestId).reason).toContain(cause);
  });

  it("fails when it outlasts the request's time", async () => {
    timeoutMs = 3500;
    const response = await carol()
      .get('broker/reports/page?give=never')
      .finally(() => {
        timeoutMs = 600_000;
      });
    // On a busy machine the time can run out at the database first.
    expect(['report-failed', 'store-unavailable']).toContain(response.body.code);
  });
});
