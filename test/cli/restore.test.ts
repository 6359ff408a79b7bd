import { beforeEach, describe, expect, it } from 'vitest';
import { ok, useApi } from '../support/api.ts';
import { cliFor } from './run.ts';

const api = useApi();
const OWN = 'broker/preferences/X-a';
let prefs, http, old;
const restore = (...more) => prefs('restore', 'broker', 'X-a', 'd', `--revision=${old.revision}`, ...more);
const stored = async () => Object.fromEntries(ok(await http.get(OWN)).map(({ name, value }) => [name, value.n]));

beforeEach(async () => {
  ({ prefs, http } = await cliFor(api));
  old = ok(await http.put(`${OWN}/d`, { value: { n: 'old' }, visibilityList: ['ops'] }));
});

it('restores the groups of a live preference only with --sharing, and asks nothing', async () => {
  ok(await http.put(`${OWN}/d`, { value: {} }));
  await api.drain();
  expect((await restore('--json', { tty: true })).json.visibilityList).toEqual([]);
  expect((await restore('--json', '--sharing')).json.visibilityList).toEqual(['dev:ops']);
});

describe('a restore whose name has been taken', () => {
  beforeEach(async () => {
    ok(await http.delete(`${OWN}/d`));
    ok(await http.put(`${OWN}/d`, { value: { n: 'new' } }));
    await api.drain();
  });

  it.each([
    ['r', 0, { d: 'old' }],
    ['k', 0, { d: 'new', 'd (restored)': 'old' }],
    ['', 2, { d: 'new' }],
  ])('asks on a terminal, and takes the answer %j', async (answer, expected, after) => {
    const { code, stderr } = await restore({ tty: true, stdin: `${answer}\n` });
    expect(stderr).toContain('keep both');
    expect([code, await stored()]).toEqual([expected, after]);
  });

  it('does not replace what changes before the answer', async () => {
    const meanwhile = () => http.put(`${OWN}/d`, { value: { n: 'newer' } });
    expect((await restore({ tty: true, stdin: 'r\n', meanwhile })).code).toBe(4);
    expect(await stored()).toEqual({ d: 'newer' });
  });

  it('goes beside the other with --name', async () => {
    expect((await restore('--name', 'e', { tty: true })).code).toBe(0);
    expect(await stored()).toEqual({ d: 'new', e: 'old' });
  });

  it('replaces the other in a script', async () => {
    expect((await restore()).code).toBe(0);
    expect(await stored()).toEqual({ d: 'old' });
  });
});
