import { beforeEach, describe, expect, it } from 'vitest';
import { expectProblem, ok, useApi } from '../../support/api.ts';

const api = useApi();
let alice, bob, path;
const url = (name) => `${path}/preferences/X-a/${name}`;
const save = async (n, visibilityList = []) => ok(await alice.put(url('d'), { value: { n }, visibilityList }));
const remove = async () => ok(await alice.delete(url('d')));
const read = async (name) => ok(await alice.get(url(name)));
const seenByBob = async () => ok(await bob.get(`${path}/visiblepreferences/X-a`));
async function restore({ name, revision }, more = {}, headers = {}) {
  await api.drain();
  return alice.post(`${path}/preferencehistory/X-a/${name}`, { revision, ...more }, headers);
}

beforeEach(async () => {
  [alice, bob] = [api.as('alice', ['ops', 'hr']), api.as('bob', ['ops'])];
  ({ path } = await api.register());
});

describe('a restore', () => {
  it('does not share again what has been unshared, unless it is asked to', async () => {
    const first = await save(1, ['ops']);
    await save(1);
    await save(2);
    expect(ok(await restore(first))).toMatchObject({ value: { n: 1 }, visibilityList: [] });
    expect(await seenByBob()).toEqual([]);
    expect(ok(await restore(first, { sharing: true })).visibilityList).toEqual(['dev:ops']);
  });

  it('does not unshare what has been shared since, unless it is asked to', async () => {
    const first = await save(1);
    await save(2, ['ops']);
    expect(ok(await restore(first, { sharing: false })).visibilityList).toEqual(['dev:ops']);
    expect(ok(await restore(first, { sharing: true })).visibilityList).toEqual([]);
  });

  it('over another preference of that name shares with no group that either lacked', async () => {
    const old = await save(1, ['ops', 'hr']);
    await remove();
    const { id } = await save(2, ['hr']);
    expect(ok(await restore(old))).toMatchObject({ id, value: { n: 1 }, visibilityList: ['dev:hr'] });
    const secret = await save(3);
    await remove();
    await save(4, ['ops']);
    expect(ok(await restore(secret)).visibilityList).toEqual([]);
  });

  it('brings a deleted preference back with its groups, or with none', async () => {
    const old = await save(1, ['ops']);
    await remove();
    expect(ok(await restore(old)).visibilityList).toEqual(['dev:ops']);
    await remove();
    expect(ok(await restore(old, { sharing: false })).visibilityList).toEqual([]);
  });
});

describe('a restore under a name', () => {
  it('puts a deleted preference beside the one that has taken its name, with its id and history', async () => {
    const first = await save(1);
    const old = await save(2);
    await remove();
    const newer = await save(3);
    const restored = await restore(old, { name: 'old d' }, { 'If-None-Match': '*' });
    expect(restored).toMatchObject({ status: 201, body: { id: old.id, name: 'old d', value: { n: 2 } } });
    expect(restored.headers.location).toMatch(/\/X-a\/old%20d$/);
    const history = async (name) => ok(await alice.get(`${path}/preferencehistory/X-a/${name}`));
    expect((await history('old%20d')).map(({ value }) => value.n)).toEqual([2, 1]);
    expect(await history('d')).toEqual([]);
    expect(ok(await restore({ ...first, name: 'old%20d' }))).toMatchObject({ id: old.id, value: { n: 1 } });
    expect(await read('d')).toEqual(newer);
  });

  it('makes a private copy of a version of a live preference', async () => {
    const first = await save(1, ['ops']);
    const live = await save(2);
    const copy = ok(await restore(first, { name: 'copy' }));
    expect(copy).toMatchObject({ name: 'copy', value: { n: 1 }, visibilityList: [] });
    expect(copy.id).not.toBe(live.id);
    expect(await read('d')).toEqual(live);
    expect(ok(await restore(first, { name: 'd' }))).toMatchObject({ id: live.id, value: { n: 1 } });
  });

  it('never replaces another preference, and refuses bad input', async () => {
    const old = await save(1);
    await remove();
    const newer = await save(2);
    expectProblem(await restore(old, { name: 'd' }), 409, 'already-exists', { pointer: '/name' });
    expectProblem(await restore(old, { name: 5 }), 422, 'invalid-field', { pointer: '/name' });
    expect((await restore(old, { name: '' })).body.pointer).toBe('/name');
    expectProblem(await restore(old, { sharing: 'yes' }), 422, 'invalid-field', { pointer: '/sharing' });
    expect(ok(await alice.get(`${path}/preferences/X-a`))).toEqual([newer]);
  });
});
