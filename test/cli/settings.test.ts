import { describe, expect, it } from 'vitest';
import { ok, useApi } from '../support/api.ts';
import { cliFor, ENCODINGS, fileWith } from './run.ts';

const api = useApi();

describe('settings set', () => {
  it.each([
    ['true', 'true'],
    ['null', 'null'],
    ['-0.10000000000000000001', '-0.10000000000000000001'],
    ['"14"', '"14"'],
    ['fr', '"fr"'],
    ['14px wide', '"14px wide"'],
    ['', '""'],
    ['["a", /* pinned */ ]', '["a"]'],
    ['{"value": 1, "locked": true}', '{"value":1,"locked":true}'],
  ])('stores %j as %s', async (given, stored) => {
    const { prefs, http } = await cliFor(api);
    expect((await prefs('settings', 'set', 'any', given)).stdout).toBe(`Your setting "any" is ${stored}.\n`);
    expect((await http.get('broker/preferences/setting/any')).text).toContain(`"value":{"value":${stored}}`);
  });

  it.each(ENCODINGS)('reads a file in %s', async (_, encode) => {
    const { prefs } = await cliFor(api);
    await prefs('settings', 'set', 'columns', `@${fileWith(encode('[\n"größe"\n]\n'))}`);
    expect((await prefs('settings', 'get', 'columns', '--json')).json).toEqual(['größe']);
  });

  it.each([
    [['True'], 'Write true in lower case'],
    [["{'a': 1}"], 'there is a single quote'],
    [['-', { stdin: '' }], 'Standard input is not valid JSON'],
    [['1', '--value-version', '1.5'], 'must be a whole number'],
  ])('refuses %j, and stores nothing', async (args, message) => {
    const { prefs, http } = await cliFor(api);
    expect(await prefs('settings', 'set', 'any', ...args)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(message),
    });
    expect(ok(await http.get('broker/preferences'))).toEqual({});
  });
});

it('an admin sets, locks, unlocks and removes a default', async () => {
  const { path } = await api.register();
  const [admin, alice] = [await cliFor(api, ['admins']), await cliFor(api, ['night'])];
  const [on, forNight] = [
    ['--object', path],
    ['--object', path, '--group', 'night'],
  ];
  const shown = async () => (await alice.prefs('settings', 'get', 'dark', ...on)).stdout.trim();

  expect((await admin.prefs('settings', 'lock', 'dark', ...forNight)).code).toBe(3);
  const locked = await admin.prefs('settings', 'set', 'dark', 'true', '--lock', '--value-version', '2', ...forNight);
  expect(locked.stdout).toBe('The default of "dark" for night is true, and is locked.\n');
  expect((await alice.prefs('settings', 'set', 'dark', 'false', ...on)).stderr).toContain('It is locked at true');
  expect((await alice.prefs('settings', 'list', ...on)).stdout).toMatch(
    /^dark +true +yes +default for dev:night on queue/m,
  );
  expect((await alice.prefs('settings', 'unlock', 'dark', ...forNight)).code).toBe(5);

  await admin.prefs('settings', 'unlock', 'dark', ...forNight);
  expect(await shown()).toBe('false');
  await admin.prefs('settings', 'lock', 'dark', ...forNight);
  const changed = await admin.prefs('settings', 'set', 'dark', 'null', ...forNight, '--json');
  expect([changed.json.value, await shown()]).toEqual([{ value: null, version: 2, locked: true }, 'null']);

  expect((await admin.prefs('settings', 'reset', 'dark', ...forNight)).stderr).toContain('add --yes');
  await admin.prefs('settings', 'reset', 'dark', ...forNight, '--yes');
  expect(await shown()).toBe('false');
  await alice.prefs('settings', 'reset', 'dark', ...on);
  expect((await alice.prefs('settings', 'get', 'dark', ...on)).code).toBe(3);
});

describe('with a configured type `setting`', () => {
  const clashing = useApi({ config: { types: { setting: {} } } });

  it('says so, and writes nothing', async () => {
    const { prefs, http } = await cliFor(clashing);
    expect(await prefs('settings', 'set', 'dark', 'true')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('its own type'),
    });
    expect(ok(await http.get('broker/preferences'))).toEqual({});
  });
});
