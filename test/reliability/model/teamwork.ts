import assert from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';
import { kindOf } from '../rig/tables.ts';
import { hasFixedRevision, learnFrom, listOf, nameOf } from './compare.ts';
import { merge } from './model.ts';
import { isUser, mayEdit, OUTSIDER, USERS } from './people.ts';
import { bodyOf, pick, urlOfOne } from './world.ts';

/** What a rename or a change of grants makes. Without a change nothing is written. */
function changed(previous, changes) {
  if (isDeepStrictEqual({ ...previous, ...changes }, previous)) return previous;
  return { ...previous, ...changes, revision: undefined, lastUpdatedBy: undefined };
}

/** Usually a preference that exists, whatever set the step has drawn. */
function aimed(world, step, candidates) {
  const previous = step.n % 8 > 0 ? pick(candidates, step.n >> 3) : world.existing(step, step.drafts[0]);
  return { previous, at: previous ?? step, named: previous ?? step.drafts[0] };
}

async function rename(world, step) {
  const { previous, at, named } = aimed(world, step, world.model.preferences);
  const name = pick(['a', 'b', 'c', 'd'], step.drafts[0].picks[0] ?? 3);
  const isTaken = ![previous, undefined].includes(world.existing(at, { type: named.type, name }));
  const status = previous ? (isTaken ? 409 : 200) : 404;
  const written = previous ? [changed(previous, { name })] : [];
  const request = ['POST', urlOfOne(at, named, '/rename'), { name }];
  if (await world.write(at, request, { status, written, replaces: (one) => one === previous })) {
    assert.equal(written[0].revision === previous.revision, name === previous.name);
    world.trials.reach('rename');
  }
}

function grant(world, step) {
  const owned = world.model.preferences.filter(({ holder }) => isUser(holder));
  const { previous, at, named } = aimed(world, { ...step, holder: step.user }, owned);
  const grants = step.drafts[0].grants.filter(({ user }) => user !== at.holder);
  const written = previous ? [changed(previous, { grants })] : [];
  const learn = ({ body, headers }) => {
    assert.deepEqual(body, grants);
    written[0].revision = JSON.parse(headers.etag);
  };
  const request = ['PUT', urlOfOne(at, named, '/grants'), grants];
  return world.write(at, request, { status: previous ? 200 : 404, written, learn });
}

/** Mostly by someone with the right, and otherwise by anyone, with or without it. */
async function edit(world, { n, user, drafts: [draft] }, method) {
  const { model } = world;
  const attempts = model.preferences.flatMap((one) => [...USERS, 'dev:root', OUTSIDER].map((writer) => [one, writer]));
  const ofOthers = attempts.filter(([one, writer]) => one.holder !== writer && one.grants.length > 0);
  const allowed = ofOthers.filter(([one, writer]) => mayEdit(one, writer));
  const [previous, writer = user] = pick(pick([allowed, allowed, ofOthers, attempts], n), n >> 2) ?? [];
  if (!previous) return;
  const { id, path, holder, type, name, visibilityList } = previous;
  const at = { path, holder, writer };
  const stated = world.content({ path, holder: writer }, { ...draft, type, name });
  const holds = hasFixedRevision(previous) && n % 7 > 0;
  const [body, headers, content, ifAllowed] =
    method === 'PUT'
      ? [bodyOf(stated), { 'If-Match': `"${holds ? previous.revision : 'outdated'}"` }, stated, holds ? 200 : 412]
      : [{ value: stated.value }, {}, { ...previous, value: merge(previous.value, stated.value) }, 200];
  const ifVisible = mayEdit(previous, writer) ? ifAllowed : 403;
  const status = model.visibleTo(writer).includes(previous) ? ifVisible : 404;
  const written = [world.saved(at, { ...content, visibilityList, revision: undefined })];
  const response = await world.write(at, [method, `${path}/sharedpreferences/${id}`, body, headers], {
    status,
    written,
  });
  if (response && writer !== holder) world.trials.reach("edit of another's preference");
  if (status === 403) world.trials.reach('edit without the right');
}

const seenByRoot = async (world, path) => listOf((await world.look('dev:root', `${path}/visiblepreferences`)).body);

/** Sends it until it has succeeded and no task is left, so the background often works beside a repeat. */
async function finishTransfer(world, send, response, check) {
  const { trials } = world;
  const hasTask = async () =>
    (await trials.api.items('objects')).some((item) => kindOf(item) === 'task' && item.task.includes('"handover"'));
  for (let answer = response; ; answer = await send([200, 409])) {
    if (answer?.status !== 200) {
      await check();
      continue;
    }
    await trials.settle();
    if (!(await hasTask())) return;
  }
}

async function transfer(world, { user: from, n }) {
  const { model, trials } = world;
  const heirs = USERS.filter((user) => user !== from);
  const [to, scope, dryRun] = [pick(heirs, n), n % 3 === 0 ? 'all' : 'shared', n % 7 === 0];
  const isShared = ({ visibilityList, grants }) => visibilityList.length + grants.length > 0;
  const due = model.preferences.filter((one) => one.holder === from && (scope === 'all' || isShared(one)));
  const paths = [...new Set(due.map(({ path }) => path))];
  const onObject = (path) => model.visibleTo('dev:root').filter((one) => one.path === path);
  const send = (statuses) =>
    world.call(statuses, 'dev:root', 'POST', 'broker/transferPreferences', { from, to, scope, dryRun });
  const response = await send(200);
  if (response) {
    const { transferred, left } = response.body;
    const staying = model.preferences.filter((one) => one.holder === from && !due.includes(one));
    const isLeftRightly = ({ id, code }) => code === 'not-shared' && staying.some((one) => one.id === id);
    const targets = due.flatMap(({ references }) => references).filter(({ loose }) => !loose);
    const unnamed = staying.filter(
      ({ id }) => targets.some((one) => one.id === id) && !left.some((one) => one.id === id),
    );
    assert.deepEqual([transferred, left.filter((one) => !isLeftRightly(one)), unnamed], [due.length, [], []]);
  }
  if (dryRun) return;
  await finishTransfer(world, send, response, async () => {
    trials.reach('interrupted transfer');
    const idsOf = (list) => list.map(({ id }) => id).sort();
    for (const path of paths) assert.deepEqual(idsOf(await seenByRoot(world, path)), idsOf(onObject(path)));
  });
  for (const path of paths) {
    const seen = await seenByRoot(world, path);
    for (const one of due.filter((other) => other.path === path)) {
      const { name = one.name } = seen.find(({ id }) => id === one.id) ?? {};
      const wasTaken = seen.some((other) => other.owner === to && other.id !== one.id && nameOf(other) === nameOf(one));
      assert.ok(wasTaken ? name.startsWith(one.name) && name !== one.name : name === one.name, `Named ${name}`);
      model.handOver(one, to, name);
      trials.reach(wasTaken ? 'transfer to a taken name' : 'transfer');
    }
    learnFrom(seen, onObject(path), { user: 'dev:root' });
  }
}

export const TEAMWORK = {
  rename,
  grant,
  editByPut: (world, step) => edit(world, step, 'PUT'),
  editByPatch: (world, step) => edit(world, step, 'PATCH'),
  transfer,
};
