import assert from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';
import { nameOf } from './compare.ts';
import { groupsOf } from './people.ts';
import { assertKnownVersions } from './versions.ts';
import { addressOf, distinct, pick } from './world.ts';

/** `original` is the live preference of the version's id, and `previous` the one that has the name being written. */
function restoredGroups({ visibilityList }, sharing, original, previous) {
  if (sharing) return visibilityList;
  if (previous && previous === original) return previous.visibilityList;
  if (previous) return previous.visibilityList.filter((group) => visibilityList.includes(group));
  return original || sharing === false ? [] : visibilityList;
}

async function restore(world, { user, n }) {
  const { model } = world;
  const theirs = model.past.filter(({ holder }) => holder === user);
  const path = pick(theirs, n)?.path ?? 'broker';
  const at = { path, holder: user };
  const version = pick((await world.read(user, path, `${path}/preferencehistory`)) ?? [], n);
  if (!version) return;
  assertKnownVersions(model, at, [version]);
  const { id, type, value, revision } = version;
  const original = model.setOf(path, user).find((one) => one.id === id);
  // A late record can tell of a later name, under which the version is listed from then on.
  const mayBeRefiled = !original && theirs.some((one) => one.id === id && one.name !== version.name);
  const asked = { sharing: pick([undefined, true, false], n), name: n % 5 === 0 ? 'c' : undefined };
  const name = asked.name ?? (original ?? version).name;
  const previous = world.existing(at, { type, name });
  const live = previous === original ? original : undefined;
  const visibilityList = restoredGroups(version, asked.sharing, original, previous);
  const references = Object.entries(version.references).map(([label, target]) => ({ label, ...target }));
  const unseen = (target) => {
    // It is kept if it was the user's own when the version was written, which the model does not know.
    if (model.hasMoved(target)) return { ...target, loose: true };
    return theirs.some((one) => one.id === target.id && model.admits(user, one.path)) ? { ...target } : [];
  };
  const saved = {
    ...world.saved(at, { type, name, value, visibilityList, references }, undefined, unseen),
    id: previous?.id ?? (original ? undefined : id),
    grants: live?.grants ?? [],
    ...(isDeepStrictEqual(previous?.value, value) && { lastUpdatedBy: previous.lastUpdatedBy, mayBeUnchanged: true }),
  };
  const mayShare = visibilityList.every((group) => world.mayShare(at, saved, group));
  const isTaken = asked.name && previous && !live;
  const status = isTaken ? 409 : mayShare ? (previous ? 200 : 201) : 422;
  const request = ['POST', `${path}/preferencehistory/${addressOf(version)}`, { revision, ...asked }];
  if (await world.write(at, request, { status: mayBeRefiled ? [status, 404] : status, written: [saved] })) {
    world.trials.reach(value.bulk ? 'restore of a large value' : 'restore');
  }
}

async function importLines(world, { user, path, drafts, n }) {
  const { model } = world;
  const onConflict = pick(['fail', 'skip', 'overwrite'], n);
  const withGrants = n % 2 === 0;
  const visible = model.visibleTo(user);
  const parts = [...new Set([path, 'broker'])].map((object) => {
    const at = { path: object, holder: user };
    const contentOf = (draft) => {
      const groups = draft.groups.filter((group) => groupsOf(user).includes(group));
      const grants = draft.grants.filter((grant) => grant.user !== user);
      return { ...world.content(at, { ...draft, groups }, visible), grants };
    };
    return { at, contents: distinct(drafts).map(contentOf) };
  });
  const lineOf = (object, { references, ...content }) => {
    const named = references.map(({ label, id }) => {
      const { path, type, name, holder } = visible.find((one) => one.id === id);
      return [label, { object: path, type, name, owner: holder }];
    });
    return JSON.stringify({ object, ...content, references: Object.fromEntries(named) });
  };
  const text = parts.flatMap(({ at, contents }) => contents.map((content) => lineOf(at.path, content))).join('\n');
  const url = `broker/importPreferences?onConflict=${onConflict}${withGrants ? '&grants=true' : ''}`;
  const response = await world.call(200, user, 'POST', url, text);
  for (const { at, contents } of parts) {
    const exists = contents.map((content) => world.existing(at, content) !== undefined);
    const isRefused = model.refusal(user, at.path) || (onConflict === 'fail' && exists.includes(true));
    const ifExists = onConflict === 'skip' ? 'skipped' : 'updated';
    const statuses = exists.map((is) => (isRefused ? 'failed' : is ? ifExists : 'created'));
    const written = contents
      .filter((_, index) => /created|updated/.test(statuses[index]))
      .map((one) => ({ ...world.saved(at, one), ...(withGrants && { grants: one.grants }) }));
    const after = world.setAfter(at.path, user, written);
    if (!response) {
      if (!isRefused) await world.resolve(at.path, user, after);
      continue;
    }
    const lines = response.body.lines.filter(({ object }) => object === at.path);
    assert.deepEqual(
      lines.map(({ status }) => status),
      statuses,
    );
    for (const one of written) {
      const { id, revision } = lines.find((line) => nameOf(line) === nameOf(one));
      Object.assign(one, { id: one.id ?? id, revision });
    }
    if (!isRefused) model.replaceSet(at.path, user, after);
  }
}

export const BRINGING_BACK = { restore, import: importLines };
