import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { createClient } from '../../clients/client/index.ts';
import { useApi } from '../support/api.ts';
import { cliFor } from './run.ts';

const fixture = (name) => fileURLToPath(new URL(`../fixtures/reports/${name}.mjs`, import.meta.url));
const api = useApi({ config: { reports: ['echo', 'page'].map(fixture) } });
const objectAt = async (path) =>
  createClient({ url: api.url, token: await api.token('admin', ['admins']) }).objectAt(path);

it('patches an object and keeps its variables, through the client', async () => {
  const { path } = await api.register('queue/client/h/q', { attributes: { a: 1 } });
  const [queue, host] = [await objectAt(path), await objectAt('virtualhost/client/h')];
  const { attributes, etag } = await queue.patch({ attributes: { b: 2 }, context: { own: 'x' } });
  expect(attributes).toEqual({ a: 1, b: 2 });
  expect(await Promise.all([host.context.set('v', '1'), host.context.set('v', '2')])).toEqual([null, '1']);
  expect([await queue.context.list(), await queue.context.list({ effective: true })]).toEqual([
    { own: 'x' },
    { own: 'x', v: '2' },
  ]);
  await expect(queue.context.set('own', undefined)).rejects.toThrow(TypeError);
  expect(await queue.context.remove('own', { ifMatch: etag })).toBe('x');
  await expect(queue.patch({}, { ifMatch: etag })).rejects.toMatchObject({ code: 'precondition-failed' });
});

it('gives a report byte for byte, even one that is a page', async () => {
  const { reports } = await objectAt('broker');
  expect([...(await reports.run('page', { give: 'bytes' })).bytes]).toEqual([...Array(256).keys()]);
  expect(await reports.run('page')).toMatchObject({ contentType: 'text/html', text: '<script>alert(1)</script>' });
  await expect(reports.run('page', { fail: 'start' })).rejects.toMatchObject({ code: 'report-failed' });
});

it('sets a pattern, changes an attribute and prints the statistics', async () => {
  const { prefs } = await cliFor(api, ['admins']);
  const [host, queue, name] = ['virtualhost/cli/h', 'queue/cli/h/q', 'queue.statisticsReportPattern'];
  await api.register(queue, { attributes: { depth: 1, age: 84_000 } });
  // biome-ignore lint/suspicious/noTemplateCurlyInString: a statistics pattern
  const pattern = '${depth} ${age:duration}';
  expect((await prefs('context', 'set', host, name, pattern)).stdout).toBe(`Set ${name}.\n`);
  expect((await prefs('objects', 'patch', queue, '{"depth": 7}')).code).toBe(0);
  expect((await prefs('context', 'list', queue, '--effective', '--json')).json).toEqual({ [name]: pattern });
  expect(await prefs('context', 'list', queue)).toMatchObject({ stdout: '', stderr: 'None.\n' });
  expect((await prefs('objects', 'get', host)).stdout).toContain(pattern);
  expect((await prefs('report', host, 'statistics')).stdout).toBe('Statistics: 7 PT1M24S\n');
  expect((await prefs('context', 'remove', host, name, '--json')).json).toEqual({ previous: pattern });
});

it("lists reports, passes parameters, and refuses what it can't pass or show", async () => {
  const { prefs } = await cliFor(api);
  expect((await prefs('report', 'broker')).stdout).toMatch(/^echo +application\/json +one, tag…, owner +All that/m);
  const { stdout } = await prefs('report', 'broker', 'echo', 'one=a=b', 'tag=1', 'tag=2');
  expect(JSON.parse(stdout).parameters).toEqual({ one: 'a=b', tag: ['1', '2'] });
  expect((await prefs('report', 'broker', 'page', 'give=bytes', '--json')).json.base64).toMatch(/^AAECAw/);
  expect((await prefs('report', 'broker', 'page', 'give=bytes', { tty: true })).stderr).toContain('redirect it');
  expect(await prefs('report', 'broker', 'echo', 'tags=1')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('one, tag'),
  });
  expect((await prefs('report', 'broker', 'nothing')).code).toBe(3);
});
