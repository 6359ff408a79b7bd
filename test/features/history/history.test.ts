import { beforeEach, expect, it } from 'vitest';
import { DAY, expectProblem, MINUTE, ok, useApi } from '../../support/api.ts';
import { largestFitting, noise } from '../../support/noise.ts';

const api = useApi();
let alice;
let object;
let own;
let history;
const save = async (name, where, rest = {}) =>
  ok(await alice.put(`${own}/query/${name}`, { value: { where }, ...rest }));
const versions = async (ending = '') => {
  await api.drain();
  return ok(await alice.get(history + ending));
};
const restore = ({ type, name, revision, sharing }, user = alice, headers = {}) =>
  user.post(`${history}/${type}/${name}`, { revision, sharing }, headers);
const storedVersions = async () =>
  (await api.items('preferences')).filter(
    (item) => item.associatedId === object.id && item.itemKey.startsWith('history#'),
  );

beforeEach(async () => {
  alice = api.as('alice', ['ops']);
  object = await api.register();
  [own, history] = [`${object.path}/preferences`, `${object.path}/preferencehistory`];
});

it('lists replaced and deleted versions whole, newest first, in pages', async () => {
  const [a1, b1, a2] = [await save('a', '1'), await save('b', '1'), await save('a', '2')];
  ok(await alice.delete(`${own}/query/b`));
  await save('a', '3');
  expect(await versions('/QUERY/a')).toEqual([a2, a1]);
  expect(await versions('/query')).toEqual([a2, b1, a1]);
  expect(await versions('/dashboard')).toEqual([]);
  expect((await alice.pages(`${history}?limit=2`)).map(({ body }) => body)).toEqual([[a2, b1], [a1]]);
});

it('adds no version for 100 identical saves', async () => {
  for (let n = 0; n < 101; n++) await save('a', 'same');
  expect(await versions()).toEqual([]);
});

it('keeps the last 20, and a deleted preference whose name was taken again', async () => {
  const deleted = await save('a', 'deleted');
  ok(await alice.delete(own));
  for (let n = 0; n <= 25; n++) await save('a', `${n}`);
  const kept = await versions('/query/a');
  expect(kept.map(({ value }) => value.where)).toEqual([
    ...Array.from({ length: 20 }, (_, n) => `${24 - n}`),
    'deleted',
  ]);
  expect(await storedVersions()).toHaveLength(21);
  expect(await restore(deleted)).toMatchObject({ status: 200, body: { id: kept[0].id, value: deleted.value } });
});

it('restores an edit as a new version, under the rules for a write', async () => {
  const first = await save('a', '1', { visibilityList: ['ops'] });
  const second = await save('a', '2');
  await api.drain();
  expectProblem(await restore({ ...first, sharing: true }, api.as('alice', [])), 422, 'not-in-group');
  expectProblem(await restore(first, alice, { 'If-Match': `"${first.revision}"` }), 412, 'precondition-failed');
  expectProblem(await restore({ ...first, name: 'b' }), 404, 'preference-not-found');
  expectProblem(await restore({ ...first, revision: 5 }), 422, 'invalid-field');
  const restored = await restore({ ...first, sharing: true });
  expect(restored).toMatchObject({
    status: 200,
    body: { id: first.id, value: first.value, visibilityList: ['dev:ops'] },
  });
  expect(restored.body.revision).not.toBe(first.revision);
  expect(await versions()).toEqual([second, first]);
});

it("refuses a restore that would pass a type's cardinality", async () => {
  const [zone] = ok(await alice.put(`${own}/timezone`, [{ name: 'a', value: { timeZone: 'UTC' } }]));
  ok(await alice.put(`${own}/timezone`, [{ name: 'b', value: { timeZone: 'UTC' } }]));
  await api.drain();
  expectProblem(await restore(zone), 409, 'too-many-of-type');
});

it.each(['dashboard', 'query'])('undoes PUT {} with ids and references, the %s first', async (first) => {
  const query = await save('q', '1');
  const dashboard = ok(await alice.put(`${own}/dashboard/d`, { value: {}, references: { q: { id: query.id } } }));
  ok(await alice.put(own, {}));
  await api.drain();
  for (const version of first === 'query' ? [query, dashboard] : [dashboard, query]) {
    const { revision: _, lastUpdatedDate: __, ...same } = version;
    expect(await restore(version)).toMatchObject({ status: 201, body: same });
    api.advanceClock(20 * MINUTE);
    await api.sweep();
    await api.drain();
  }
  expect(ok(await alice.get(`${own}/dashboard/d?expand=references`)).referenced.q.id).toBe(query.id);
  ok(await alice.delete(`${own}/query`));
  await api.drain();
  expect(ok(await alice.get(`${own}/dashboard/d`)).references).toEqual({});
});

it('restores a value of the largest permitted size', async () => {
  const text = noise(500_000);
  await largestFitting(
    400_000,
    500_000,
    async (n) => (await alice.put(`${own}/X-a/n`, { value: { text: text.slice(0, n) } })).status < 300,
  );
  const largest = ok(await alice.get(`${own}/X-a/n`));
  ok(await alice.put(own, {}));
  await api.drain();
  expect(ok(await restore(largest)).value.text === largest.value.text).toBe(true);
  const pages = await alice.pages(history);
  expect(pages[0].body[0].revision).toBe(largest.revision);
});

it('keeps every preference of a large set that is wiped', async () => {
  ok(
    await alice.put(
      `${own}/query`,
      Array.from({ length: 300 }, (_, n) => ({ name: `${n}`, value: {} })),
    ),
  );
  ok(await alice.put(own, {}));
  expect(new Set((await versions()).map(({ name }) => name)).size).toBe(300);
});

it('goes with its object', async () => {
  await save('a', '1');
  await save('a', '2');
  expect(await versions()).toHaveLength(1);
  ok(await api.admin.delete(object.path));
  await api.drain();
  expect(await storedVersions()).toEqual([]);
});

it('lets versions go after 30 days, and references to them too', async () => {
  const query = await save('q', '1');
  const dashboard = ok(await alice.put(`${own}/dashboard/d`, { value: {}, references: { q: { id: query.id } } }));
  ok(await alice.delete(own));
  await api.drain();
  api.advanceClock(30 * DAY - 10 * MINUTE);
  ok(await restore(dashboard));
  expect(await versions()).toHaveLength(2);
  api.advanceClock(10 * MINUTE);
  expect(await versions()).toEqual([]);
  expectProblem(await restore(query), 404, 'preference-not-found');
  await api.sweep();
  expect(ok(await alice.get(`${own}/dashboard/d`)).references).toEqual({});
  expect((await versions()).map(({ type }) => type)).toEqual(['dashboard']);
  expect(await storedVersions()).toHaveLength(1);
});
