import assert from 'node:assert/strict';
import { nextLink } from '../../support/http.ts';
import { assertAllSame, listOf, nameOf, viewOf } from './compare.ts';
import { effective, effectiveForAnother } from './effective.ts';
import { lineage } from './model.ts';
import { isOwnOrShared, isUser, OUTSIDER, readerOf, writerOf } from './people.ts';
import { history } from './versions.ts';
import { pick, urlOf, urlOfOne } from './world.ts';

async function own(world, { path, holder, n }) {
  const view = viewOf(writerOf(holder), n, true);
  const body = await world.read(view.user, path, view.url(urlOf(path, holder)));
  if (body) assertAllSame(listOf(body), world.model.setOf(path, holder).filter(view.wants), view);
}

async function visible(world, step) {
  const { path, n } = step;
  const user = readerOf(step);
  const view = viewOf(user, n);
  const body = await world.read(user, path, view.url(`${path}/visiblepreferences`));
  const expected = world.model.visibleTo(user).filter((one) => one.path === path && one.holder !== user);
  if (body) assertAllSame(listOf(body), expected, view);
}

function assertExpanded(model, list, view) {
  for (const { references, referenced } of list) {
    for (const [label, { id }] of Object.entries(references)) {
      const target = model.visibleTo(view.user).filter((one) => one.id === id);
      assertAllSame(referenced[label] === null ? [] : [referenced[label]], target, view);
    }
  }
}

async function expand(world, { path, user, n }) {
  const view = viewOf(user, n);
  const body = await world.read(user, path, view.url(`${path}/preferences?expand=references`));
  if (!body) return;
  assertAllSame(listOf(body), world.model.setOf(path, user), view);
  assertExpanded(world.model, listOf(body), view);
}

/** In pages of seven. Being a super user adds nothing to this list. */
async function across(world, step) {
  const { model } = world;
  const { path, n } = step;
  const user = readerOf(step);
  const view = viewOf(user, n);
  const first = view.url(`${path}/allpreferences?limit=7&expand=references`);
  if (model.refusal(user, path)) return world.read(user, path, first);
  const seen = [];
  for (let url = first; url; ) {
    const page = await world.call(200, user, 'GET', url);
    if (!page) continue;
    seen.push(...page.body);
    url = nextLink(page);
  }
  const expected = model.visibleTo(user).filter((one) => lineage(one.path).includes(path) && isOwnOrShared(one, user));
  assertAllSame(seen, expected, { ...view, isAcross: true });
  assertExpanded(model, seen, view);
}

/** A link to any preference, live or deleted, in both of its forms. */
async function byId(world, { user: asked, n }) {
  const { model } = world;
  const user = n % 13 === 0 ? OUTSIDER : asked;
  const { id, path } = pick([...model.preferences, ...model.past.slice(-3)], n >> 1) ?? {};
  if (!id) return;
  const view = { ...viewOf(user, n), isAcross: n % 2 === 0 };
  const [on, url] = view.isAcross
    ? ['broker', `broker/allpreferences?id=${id}`]
    : [path, `${path}/sharedpreferences/${id}`];
  const expected = model.visibleTo(user).filter((one) => one.id === id);
  const body = await world.read(user, on, view.url(url), expected.length > 0 ? 200 : 404);
  if (body) assertAllSame([body], expected, view);
}

async function grants(world, { n }) {
  const owned = world.model.preferences.filter(({ holder }) => isUser(holder));
  const one = pick(owned, n);
  const body = one && (await world.read(one.holder, one.path, urlOfOne(one, one, '/grants')));
  if (body) assert.deepEqual(body, one.grants);
}

/** It reaches the user's own preferences even behind an access list, but there not what an editor has changed. */
async function exportLines(world, { user }) {
  const text = await world.read(user, 'broker', 'broker/exportPreferences');
  if (text === undefined) return;
  const lines = text
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line));
  const theirs = world.model.preferences.filter(({ holder }) => holder === user);
  const exported = theirs.filter(({ path, lastUpdatedBy }) => !lastUpdatedBy || world.model.admits(user, path));
  assert.equal(lines.length, exported.length);
  for (const one of exported) {
    const line = lines.find((other) => other.object === one.path && nameOf(other) === nameOf(one));
    assert.deepEqual(
      [line?.value, line?.visibilityList, line?.grants ?? []],
      [one.value, one.visibilityList, one.grants],
    );
    for (const { label, id } of one.references.filter(({ loose }) => !loose)) {
      const target = [...theirs, ...world.model.visibleTo(user)].find((other) => other.id === id);
      const named = line.references[label];
      assert.deepEqual(
        named && [named.object ?? one.path, named.owner ?? user, nameOf(named)],
        target ? [target.path, target.holder, nameOf(target)] : null,
      );
    }
  }
}

/** Runs a saved query where the user can see one. */
async function query(world, { user, n }) {
  const { model } = world;
  const saved = pick(
    model.visibleTo(user).filter(({ path, type }) => path === 'broker' && type === 'query'),
    n,
  );
  const body = await world.read(
    user,
    'broker',
    `querybroker/queue?${saved ? `preference=${saved.id}` : 'select=id,stamp'}`,
  );
  const least = saved ? Number(saved.value.where.split(' ').at(-1)) : 0;
  const queues = ['queue/n/h/a', 'queue/n/h/b']
    .filter((path) => model.admits(user, path))
    .flatMap((path) => model.objects.get(path) ?? []);
  const rows = queues.map(({ id, attributes }) => [id, attributes.stamp]).filter(([, stamp]) => stamp > least);
  if (body) assert.deepEqual(body.results, rows);
}

export const READS = {
  own,
  visible,
  expand,
  across,
  byId,
  grants,
  effective,
  effectiveForAnother,
  history,
  export: exportLines,
  query,
};
