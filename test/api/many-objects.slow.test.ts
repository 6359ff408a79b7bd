// One user's small shares on very many objects must not make a colleague's page slow. The benchmark `heavy` times it.
import { beforeAll, describe, expect, it } from 'vitest';
import { chunk } from '../../shared/base/collections.ts';
import { mapParallel } from '../../shared/base/parallel.ts';
import { ok, useApi } from '../support/api.ts';
import { nextLink } from '../support/http.ts';

const OBJECTS = 1100;
const api = useApi();
const ann = () => api.as('ann', ['ops']);
const bob = () => api.as('bob', ['ops']);
const idsOf = (list) => list.map(({ id }) => id).sort();
const rowsOf = ({ text }) => text.trim().split('\r\n').slice(1);
const idOfRow = (row) => row.split(',').at(-1);
/** By their objects' ids. */
let shares;

async function share(host, name) {
  const { path } = await api.register(`queue/node/${host}/${name}`);
  return { ...ok(await ann().put(`${path}/preferences/X-a/n`, { value: {}, visibilityList: ['ops'] })), path };
}

beforeAll(async () => {
  for (const host of ['few', 'many']) await api.register(`virtualhost/node/${host}`);
  const numbers = Array.from({ length: OBJECTS }, (_, n) => n);
  shares = await mapParallel(numbers, 8, (n) => share(n < 50 ? 'few' : 'many', `q${n}`));
  shares.sort((a, b) => (a.associatedId < b.associatedId ? -1 : 1));
});

describe('allpreferences', () => {
  it("has 1,000 of a colleague's objects on a page, and all of the caller's own", async () => {
    const pages = await bob().pages('broker/allpreferences/X-a');
    expect(pages.map(({ body }) => body.length)).toEqual([1000, 100]);
    expect(idsOf(pages.flatMap(({ body }) => body))).toEqual(idsOf(shares));
    expect((await ann().pages('broker/allpreferences/X-a')).map(({ body }) => body.length)).toEqual([OBJECTS]);
  });

  it.each([[''], ['?limit=7']])('counts the objects elsewhere in the tree too, and misses none (%j)', async (query) => {
    const pages = await bob().pages(`virtualhost/node/few/allpreferences${query}`);
    expect(pages.length).toBeGreaterThan(1);
    expect(idsOf(pages.flatMap(({ body }) => body))).toEqual(idsOf(shares.filter(({ path }) => path.includes('few'))));
  });

  it('finds one by its id on any page', async () => {
    const { id, path } = shares.at(-1);
    expect(ok(await bob().get(`broker/allpreferences?id=${id}`))).toMatchObject({ id, object: path });
  });

  it('takes a position that is too long for a key', async () => {
    const after = Buffer.from('f'.repeat(3000)).toString('base64url');
    expect(ok(await bob().get(`broker/allpreferences?after=${after}`))).toEqual([]);
  });
});

it("expands as many of a colleague's dashboards on a page as refer to 500 sets, and all of the caller's own", async () => {
  const boards = chunk(shares, 100).map((some, n) => {
    const references = Object.fromEntries(some.map(({ id, associatedId }) => [id, { id, associatedId }]));
    return { name: `${n}`, value: {}, references, visibilityList: ['ops'] };
  });
  for (const board of boards) ok(await ann().post('broker/preferences/dashboard', board));
  const url = 'broker/visiblepreferences/dashboard?include=own&expand=references';
  const pages = await bob().pages(url);
  expect(pages.map(({ body }) => body.length)).toEqual([5, 5, 1]);
  const targets = pages.flatMap(({ body }) => body.flatMap(({ referenced }) => Object.values(referenced)));
  expect(idsOf(targets)).toEqual(idsOf(shares));
  expect(ok(await ann().get(url))).toHaveLength(11);
  ok(await ann().delete('broker/preferences/dashboard'));
  await api.drain();
});

describe('the inventory', () => {
  const url = 'virtualhostnode/node/reports/inventory';

  it('is whole and sorted by path without a limit', async () => {
    const [rows, ...more] = (await bob().pages(url)).map(rowsOf);
    expect([rows.length, more]).toEqual([OBJECTS, []]);
    expect(rows).toEqual(rows.toSorted());
  });

  it("with a limit has up to 1,000 of a colleague's objects on a page, sorted by path", async () => {
    const pages = (await bob().pages(`${url}?limit=5000`)).map(rowsOf);
    expect(pages).toHaveLength(2);
    for (const rows of pages) expect(rows).toEqual(rows.toSorted());
    expect(pages.flat().map(idOfRow).sort()).toEqual(idsOf(shares));
  });

  it('neither misses nor repeats a row when more is shared between two pages', async () => {
    const first = await bob().get(`${url}?limit=600`);
    const added = await mapParallel(
      Array.from({ length: 30 }, (_, n) => n),
      8,
      (n) => share('many', `added${n}`),
    );
    const listed = [first, ...(await bob().pages(nextLink(first)))].flatMap(rowsOf).map(idOfRow);
    expect(listed.filter((id) => !idsOf(added).includes(id)).sort()).toEqual(idsOf(shares));
  });
});
