import assert from 'node:assert/strict';
import { assertAllSame, learnFrom, listOf, nameOf, viewOf } from './compare.ts';
import { lineage, merge } from './model.ts';
import { groupsOf, readerOf } from './people.ts';
import { distinct, urlOf } from './world.ts';

const isOutage = ({ error }) => error?.status === 503;

/** Undefined if the request, or any entry of it, met a fault. */
async function send(world, user, body) {
  const faultsBefore = world.trials.faults.inRequests;
  const response = await world.call(200, user, 'POST', '_sync', { user, ...body });
  const results = response && [...response.body.writes, ...response.body.reads];
  if (!results?.some(isOutage)) return response?.body;
  assert.notEqual(world.trials.faults.inRequests, faultsBefore, 'An entry got a 503 without a fault');
  return undefined;
}

/** True if the user may not reach the object, in which case each result must say so. */
function isRefused(model, user, path, results) {
  const status = model.refusal(user, path);
  if (status) for (const { error } of results) assert.equal(error?.status, status);
  return status !== undefined;
}

function assertState(model, { state }, { path, user }, named) {
  const defaults = [
    'defaults',
    ...groupsOf(user)
      .toSorted()
      .map((group) => `defaults ${group}`),
  ];
  const valuesIn = (paths, holders) =>
    paths
      .flatMap((above) => holders.flatMap((holder) => model.setOf(above, holder)))
      .flatMap((one) => (nameOf(one) === nameOf(named) ? [one.value] : []));
  const inherited = [...valuesIn(lineage(path), defaults), ...valuesIn(lineage(path).slice(0, -1), [user])];
  assert.deepEqual(
    { own: state.own, inherited: state.inherited },
    { own: valuesIn([path], [user])[0], inherited: inherited.reduce(merge, undefined) },
  );
}

const valueRead = (path, { type, name }) => ({ kind: 'value', object: path, type, name });

/** Values and lists on two objects, of which either may shut the reader out. */
async function syncRead(world, step) {
  const { model } = world;
  const user = readerOf(step);
  const [draft] = step.drafts;
  const view = viewOf(user, step.n);
  const paths = [step.path, 'queue/n/h/a'];
  const list = (object, shared) => ({ kind: 'list', object, type: draft.type, shared, summary: view.isSummary });
  const reads = paths.flatMap((path) => [valueRead(path, draft), list(path, false), list(path, true)]);
  const body = await send(world, user, { reads });
  for (const [index, path] of body ? paths.entries() : []) {
    const [value, own, shared] = body.reads.slice(3 * index);
    if (isRefused(model, user, path, [value, own, shared])) continue;
    const isListed = (one) => one.path === path && one.type === draft.type;
    assertState(model, value, { path, user }, draft);
    assertAllSame(own.items, model.setOf(path, user).filter(isListed), view);
    assertAllSame(shared.items, model.visibleTo(user).filter(isListed), view);
  }
}

/** Several writes to one set, of which some delete and some have an outdated version. */
async function syncWrite(world, { path, user, n, drafts }) {
  const { model } = world;
  const at = { path, holder: user };
  const targets = distinct(drafts);
  const before = await send(world, user, { reads: targets.map((draft) => valueRead(path, draft)) });
  if (!before) return;
  // Clean-up may change a version at any moment where it has a reference to remove.
  const isUnsteady = model.setOf(path, user).some(({ references }) => references.some(({ loose }) => loose));
  const plans = targets.map((draft, index) => {
    const { value } = world.content(at, draft);
    const [deletes, isStale] = [(n + index) % 5 === 0, (n + index) % 4 === 0];
    const write = {
      ...{ object: path, type: draft.type, name: draft.name, changes: { trial: world.stamp } },
      edits: [deletes ? { path: [] } : { path: [], value }],
      ifVersion: isStale ? 'outdated' : (before.reads[index].state?.version ?? null),
      orUnchangedSince: isUnsteady && !isStale ? 8e15 : undefined,
    };
    return { draft, value, deletes, isStale, write };
  });
  const writes = plans.map(({ write }) => write);
  const body = await send(world, user, { writes });
  if (isRefused(model, user, path, body?.writes ?? [])) return;

  const applied = plans.filter(({ isStale }) => !isStale);
  const written = applied.flatMap(({ draft, value, deletes }) => {
    const previous = world.existing(at, draft) ?? {
      type: draft.type,
      name: draft.name,
      visibilityList: [],
      references: [],
    };
    return deletes ? [] : world.saved(at, { ...previous, revision: undefined, value: merge(previous.value, value) });
  });
  const isDeleted = (one) => applied.some(({ draft, deletes }) => deletes && nameOf(draft) === nameOf(one));
  const after = world.setAfter(path, user, written, isDeleted);
  if (!body) return world.resolve(path, user, after);
  assert.deepEqual(
    body.writes.map(({ status }) => status),
    plans.map(({ isStale }) => (isStale ? 'conflict' : 'saved')),
  );
  model.replaceSet(path, user, after);
  for (const [index, { draft }] of plans.entries()) assertState(model, body.writes[index], { path, user }, draft);
  learnFrom(listOf((await world.look(user, urlOf(path, user))).body), after, { user });
  world.lastSync = { path, user, objectId: model.objects.get(path).id, writes };
}

/** A late copy of the last request changes nothing, whatever has been written since. */
async function syncAgain(world) {
  const { model, lastSync: { path, user, objectId, writes } = {} } = world;
  if (!path || model.objects.get(path)?.id !== objectId || !model.admits(user, path)) return;
  await send(world, user, { writes });
  assertAllSame(listOf((await world.look(user, urlOf(path, user))).body), model.setOf(path, user), { user });
  world.trials.reach('repeated sync');
}

export const SYNC = { syncRead, syncWrite, syncAgain };
