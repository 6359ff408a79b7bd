import { beforeEach, expect, it } from 'vitest';
import { referenceTo } from '../../reliability/rig/stage.ts';
import { expectProblem, ok, useApi } from '../../support/api.ts';
import { noise } from '../../support/noise.ts';
import { ALL_SHARING, saveShared } from '../../support/teamwork.ts';

const api = useApi({ config: { sharing: ALL_SHARING, quotaMegabytes: 0.1 } });
let ann;
let bob;
let cat;
let path;
let own;
beforeEach(async () => {
  [ann, bob, cat] = [api.as('ann', ['ops']), api.as('bob', ['ops']), api.as('cat', ['sales'])];
  ({ path } = await api.register());
  own = `${path}/preferences`;
});

let saved;
let shared;
beforeEach(async () => {
  const body = { value: { a: 1 }, visibilityList: ['ops'] };
  saved = await saveShared(ann, `${own}/X-a/n`, [{ user: 'cat', access: 'edit' }], body);
  shared = `${path}/sharedpreferences/${saved.id}`;
});

it('tells each only what is theirs to know of an edit', async () => {
  expect(ok(await cat.patch(shared, { value: { b: 2 } }))).toMatchObject({ owner: 'dev:ann', value: { a: 1, b: 2 } });
  const known = async (user) => {
    const { grants, canEdit, lastUpdatedBy } = ok(await user.get(shared));
    return { grants, canEdit, lastUpdatedBy };
  };
  expect(await known(cat)).toEqual({ canEdit: true, lastUpdatedBy: 'dev:cat' });
  expect(await known(bob)).toEqual({});
  for (const user of [ann, api.superUser])
    expect(await known(user)).toEqual({ grants: saved.grants, lastUpdatedBy: 'dev:cat' });
  ok(await ann.patch(shared, { description: 'mine' }));
  expect(await known(ann)).toEqual({ grants: saved.grants });
});

it("puts the replaced version in the owner's history alone", async () => {
  ok(await cat.patch(shared, { value: { a: 2 } }));
  await api.drain();
  expect(ok(await ann.get(`${path}/preferencehistory`))[0]).toMatchObject({
    revision: saved.revision,
    value: { a: 1 },
  });
  expect(ok(await cat.get(`${path}/preferencehistory`))).toEqual([]);
});

it('needs If-Match for a PUT, which leaves the sharing as it is', async () => {
  const { body, headers } = await cat.get(shared);
  const edited = { ...body, value: { z: 1 }, visibilityList: ['sales'], grants: [] };
  expectProblem(await cat.put(shared, edited), 428, 'precondition-required');
  ok(await cat.put(shared, edited, { 'If-Match': headers.etag }));
  expectProblem(await cat.put(shared, edited, { 'If-Match': headers.etag }), 412, 'precondition-failed');
  expect(ok(await ann.get(shared))).toMatchObject({
    value: { z: 1 },
    visibilityList: ['dev:ops'],
    grants: saved.grants,
  });
});

it.each([
  [{ visibilityList: null }, 403, 'forbidden'],
  [{ name: 'other' }, 422, 'invalid-field'],
  [{ type: 'query' }, 422, 'invalid-field'],
  [{ value: [] }, 422, 'invalid-field'],
])('refuses the patch %j', async (patch, status, code) => {
  expectProblem(await cat.patch(shared, patch), status, code);
  expect(ok(await ann.get(shared))).toEqual(saved);
});

it('keeps the references that are there, and judges new ones by what the editor sees', async () => {
  const save = async (user, name) => referenceTo(ok(await user.put(`${own}/query/${name}`, { value: {} })));
  const [kept, hidden, mine] = [await save(ann, 'kept'), await save(ann, 'hidden'), await save(cat, 'mine')];
  ok(await ann.patch(shared, { references: { kept } }));
  const edited = ok(await cat.patch(shared, { references: { hidden, mine, self: referenceTo(saved) } }));
  expect([Object.keys(edited.references), edited.droppedReferences]).toEqual([['kept', 'mine', 'self'], ['hidden']]);
  expect(ok(await ann.get(`${shared}?expand=references`)).referenced).toMatchObject({
    kept: { name: 'kept' },
    mine: null,
  });
});

it("counts against the owner's quota, without saying how much of it is in use", async () => {
  ok(await ann.put(`${own}/X-a/big`, { value: { text: noise(60_000) } }));
  const refused = await cat.patch(shared, { value: { text: noise(60_000, 2) } });
  expectProblem(refused, 413, 'set-too-large', { detail: expect.stringContaining('quotaMegabytes') });
  expect(refused.body.detail).not.toMatch(/in use|\b(60|120)\d{3}\b/);
  ok(await cat.patch(shared, { value: { text: noise(30_000, 2) } }));
  expect(ok(await bob.get(shared)).value.text).toBe(noise(30_000, 2));
});

it('answers an id that is too long for a key as it does any unknown id', async () => {
  const url = `${path}/sharedpreferences/${'x'.repeat(2000)}`;
  expectProblem(await cat.get(url), 404, 'preference-not-found');
  expectProblem(await cat.patch(url, { value: {} }), 404, 'preference-not-found');
});
