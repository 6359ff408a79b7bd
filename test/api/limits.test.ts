import { beforeEach, describe, expect, it } from 'vitest';
import { expectProblem, ok, useApi } from '../support/api.ts';
import { noise } from '../support/noise.ts';
import { watchNormalizing } from '../support/normalizing.ts';

const KB = 1024;
const MB = KB * KB;
const api = useApi();
const times = (count, make) => Array.from({ length: count }, (_, n) => make(n));
const groups = times(51, (n) => `g${n}`);
const emoji = (count) => '😀'.repeat(count);
const nested = (depth) => `${'{"a":'.repeat(depth - 1)}[]${'}'.repeat(depth - 1)}`;
let alice;
let path;
let all;
beforeEach(async () => {
  alice = api.as('alice', groups);
  ({ path } = await api.register());
  all = `${path}/preferences`;
});

const save = (fields) => alice.put(`${all}/X-a/n`, typeof fields === 'string' ? fields : { value: {}, ...fields });
const references = (count, label = 'r') =>
  Object.fromEntries(times(count, (n) => [label + n, { id: crypto.randomUUID() }]));

it.each([
  ['a name', 255, 422, (n) => alice.put(`${all}/X-a/${encodeURIComponent(emoji(n))}`, { value: {} })],
  ["an object's name", 255, 422, (n) => api.admin.post('port', { name: emoji(n) })],
  ['a type', 64, 422, (n) => alice.put(all, { [`X-${emoji(n - 2)}`]: [{ name: 'n', value: {} }] })],
  ['a description', 4096, 422, (n) => save({ description: emoji(n) })],
  ['a visibilityList', 50, 422, (n) => save({ visibilityList: groups.slice(0, n) })],
  ['references', 100, 422, (n) => save({ references: references(n) })],
  ['a label', 255, 422, (n) => save({ references: references(1, emoji(n - 1)) })],
  ["a value's nesting", 64, 422, (n) => alice.put(all, `{"X-a":[{"name":"n","value":${nested(n)}}]}`)],
  ["attributes' nesting", 64, 422, (n) => api.admin.put(path, `{"attributes":${nested(n)}}`)],
  ['an accessList', 1000, 422, (n) => api.admin.put(path, { accessList: times(n, (g) => `g${g}`) })],
  [
    "an accessList's bytes",
    64 * KB,
    422,
    (n) => api.admin.put(path, { accessList: times(128, (g) => `d:${g}-`.padEnd(g ? 512 : n - 127 * 512, 'x')) }),
  ],
  ["a group's name", 1024, 422, (n) => api.admin.put(path, { accessList: ['d:'.padEnd(n, 'x')] })],
  ['attributes', 16 * KB, 413, (n) => api.admin.put(path, { attributes: { a: 'x'.repeat(n - 8) } })],
  [
    'a set',
    2000,
    413,
    (n) =>
      alice.put(
        `${all}/X-a`,
        times(n, (name) => ({ name: `${name}`, value: {} })),
      ),
  ],
  ['a body', 4 * MB, 413, (n) => save('{"value":{}}'.padEnd(n))],
  ['an import', 10_000, 413, (n) => alice.post('broker/importPreferences', '{}\n'.repeat(n))],
])('%s may have %i, and one more is a %i', async (_, most, status, write) => {
  expect((await write(most + 1)).status).toBe(status);
  expect(ok(await alice.get(all))).toEqual({});
  ok(await write(most));
});

it('refuses nesting far past the limit, and a body past what Lambda takes', async () => {
  expectProblem(await save(`{"value":${nested(200_000)}}`), 422, 'invalid-field');
  expectProblem(await save(' '.repeat(4.25 * MB)), 413, 'body-too-large');
});

describe("one owner's set", () => {
  it.each([1, 100, 2000])('always fits 300 KB of JSON, as %i preferences', async (count) => {
    const each = Math.floor((300 * KB) / count) - 35;
    const list = times(count, (n) => ({ name: noise(8, n), value: { a: noise(each, `v${n}`) } }));
    expect(JSON.stringify(list).length).toBeGreaterThan(298 * KB);
    expect(ok(await alice.put(`${all}/X-a`, list))).toHaveLength(count);
  });

  it('returns 2 MB of quotes, which escaping would take past what Lambda returns', async () => {
    const text = '"'.repeat(MB - KB);
    for (const user of ['alice', 'bob']) {
      ok(await api.as(user, ['ops']).put(`${all}/X-a/n`, { value: { text }, visibilityList: ['ops'] }));
    }
    const shared = ok(await api.as('carol', ['ops']).get(`${path}/visiblepreferences/X-a`));
    expect(shared.map(({ value }) => value.text === text)).toEqual([true, true]);
  });
});

describe('an answer past 4 MB', () => {
  const large = { value: { text: 'x'.repeat(1.5 * MB) }, visibilityList: ['ops'] };

  it('is paged where it is a list', async () => {
    const owners = times(7, (n) => `dev:user${n}`);
    for (const owner of owners) ok(await api.as(owner, ['ops']).put(`${all}/X-a/n`, large));
    const pages = await api.as('reader', ['ops']).pages(`${path}/visiblepreferences`);
    expect(pages.map(({ body }) => body['X-a'].length)).toEqual([2, 2, 2, 1]);
    expect(pages.flatMap(({ body }) => body['X-a'].map(({ owner }) => owner))).toEqual(owners);
    const { body } = await api.as('reader', ['ops']).get(`${path}/visiblepreferences/X-a/n`);
    expect(body.candidates.map(({ owner }) => owner)).toEqual(owners);
  });

  it('leaves unexpanded, and marks, an entry whose references alone would pass it', async () => {
    const { id } = ok(await save({ value: { text: 'x'.repeat(50 * KB) }, visibilityList: ['g0'] }));
    const board = (name, count) => {
      const many = Object.fromEntries(times(count, (n) => [`r${n}`, { id }]));
      return { name, value: {}, references: many, visibilityList: ['g0'] };
    };
    ok(await alice.put(`${all}/dashboard`, [board('a', 100), board('b', 1), board('c', 50), board('d', 50)]));
    const [bob, url] = [api.as('bob', ['g0']), `${path}/visiblepreferences/dashboard`];
    const outline = ({ name, unexpanded, referenced }) => [name, unexpanded ?? Object.keys(referenced).length];
    expect(ok(await bob.get(`${url}?expand=references&limit=1`)).map(outline)).toEqual([['a', true]]);
    const pages = await bob.pages(`${url}?expand=references`);
    expect(pages.map(({ body }) => Object.fromEntries(body.map(outline)))).toEqual([
      { a: true, b: 1, c: 50 },
      { d: 50 },
    ]);
    const single = ok(await alice.get(`${all}/dashboard/a?expand=references`));
    expect(single).not.toHaveProperty('referenced');
    ok(await alice.put(`${all}/dashboard/a`, single));
  });
});

it.each([
  ['put', '/X-a', (list) => list],
  ['post', '/X-a', (list) => list],
  ['put', '', (list) => ({ 'X-a': list.slice(0, 1500), 'X-b': list.slice(1500) })],
])('refuses a %s%s of too many preferences before it reads any of them', async (method, suffix, shaped) => {
  const detail = expect.stringContaining('may keep 2000');
  const response = await alice[method](all + suffix, shaped(times(100_000, () => ({}))));
  expectProblem(response, 413, 'set-too-large', { detail });
});

describe('a name or type of thousands of accents, which would take minutes to normalise,', () => {
  const accents = `a${'\u0301\u0323'.repeat(5000)}`;
  const importing = (line) => alice.post('broker/importPreferences', { type: 'X-a', name: 'n', value: {}, ...line });
  const syncing = (read) => alice.post('_sync', { reads: [{ kind: 'value', type: 'X-a', name: 'n', ...read }] });

  it.each([
    ['a list', () => alice.put(`${all}/X-a`, [{ name: accents, value: {} }])],
    ['a map', () => alice.put(all, { [`X-${accents}`]: [] })],
    ['a rename', () => alice.post(`${all}/X-a/n/rename`, { name: accents })],
    ['a restore', () => alice.post(`${path}/preferencehistory/X-a/n`, { revision: 'r', name: accents })],
    ['a new object', () => api.admin.post('port', { name: accents })],
    ["an import's name", () => importing({ object: path, name: accents })],
    ["an import's path", () => importing({ object: `port/${accents}` })],
    ["a _sync's name", () => syncing({ object: path, name: accents })],
    ["a _sync's path", () => syncing({ object: `port/${accents}` })],
  ])('is refused before that in %s', async (_, send) => {
    ok(await save({}));
    const longest = watchNormalizing();
    expect((await send()).text).toMatch(/must have at most (255|64) characters/);
    expect(longest()).toBeLessThan(1000);
  });
});

it('counts a name in its normal form, which may be a quarter as long', async () => {
  const name = '\u1f82'.repeat(255);
  const [stored] = ok(await alice.put(`${all}/X-a`, [{ name: name.normalize('NFD'), value: {} }]));
  expect(stored.name).toBe(name);
});
