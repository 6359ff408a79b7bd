import assert from 'node:assert/strict';
import fc from 'fast-check';
import { DAY } from '../../support/api.ts';
import { ofKind, unpacked } from '../rig/items.ts';
import { assertNoValueMissing } from '../rig/tables.ts';
import { wholeValue } from '../rig/values.ts';
import { BRINGING_BACK } from './bring-back.ts';
import { CONTEXT_AND_REPORTS } from './context.ts';
import { PARENTS } from './model.ts';
import { listen } from './notices.ts';
import { USERS } from './people.ts';
import { READS } from './reads.ts';
import { SYNC } from './sync.ts';
import { TEAMWORK } from './teamwork.ts';
import { assertWholeHistory } from './versions.ts';
import { World } from './world.ts';
import { OTHER_WRITES, register, SET_WRITES } from './writes.ts';

const DEFAULTS = ['defaults', 'defaults dev:ops', 'defaults dev:eng', 'defaults dev:old'];
const OPERATIONS = {
  ...SET_WRITES,
  ...OTHER_WRITES,
  ...BRINGING_BACK,
  ...TEAMWORK,
  ...READS,
  ...CONTEXT_AND_REPORTS,
  ...SYNC,
  listen,
};
export const OPERATION_KINDS = Object.keys(OPERATIONS);

/** Against 4 for the rest. What destroys much is rare, so that there is something to destroy. */
const WEIGHTS = {
  put: 10,
  syncWrite: 10,
  own: 10,
  visible: 10,
  restore: 6,
  grant: 10,
  transfer: 2,
  listen: 2,
  statistics: 2,
  inventory: 2,
  grants: 2,
  deleteAll: 1,
  replaceAllInvalid: 1,
  erase: 1,
  deleteObject: 1,
  register: 8,
  import: 2,
  replaceAll: 2,
};

const GRANTS = [
  ...USERS.map((user) => ({ user, access: user === 'dev:carol' ? 'read' : 'edit' })),
  { group: 'dev:old', access: 'edit' },
  { group: 'dev:ops', access: 'read' },
  { everyone: true, access: 'read' },
];

/** Added to a value. Three of 6,000 bytes are too many for their set, 16,000 are alone, and the last take two items. */
const BYTES = fc.oneof(
  ...[
    [280, 0],
    [40, 6000],
    [79, 16_000],
    [1, 480_000],
  ].map(([weight, bytes]) => ({ weight, arbitrary: fc.constant(bytes) })),
);

const number = fc.nat(9999);
const draft = fc.record({
  type: fc.constantFrom('query', 'dashboard'),
  name: fc.constantFrom('a', 'b', 'c'),
  groups: fc.subarray(['dev:ops', 'dev:eng', 'dev:old'], { maxLength: 2 }),
  grants: fc.subarray(GRANTS, { maxLength: 2 }),
  bytes: BYTES,
  picks: fc.array(number, { maxLength: 3 }),
});
const step = fc.record({
  kind: fc.constantFrom(...OPERATION_KINDS.flatMap((kind) => Array(WEIGHTS[kind] ?? 4).fill(kind))),
  path: fc.constantFrom('broker', ...Object.keys(PARENTS)),
  user: fc.constantFrom(...USERS),
  holder: fc.constantFrom(...USERS, ...USERS, ...USERS, ...USERS, ...DEFAULTS),
  drafts: fc.array(draft, { minLength: 1, maxLength: 4 }),
  n: number,
  startsSweep: fc.nat(99).map((n) => n === 0),
});

/** Trials of `length` operations, one after another, with the stream and now and then a sweep running beside them. */
export function agreesWithModel(trials, { length, withFaults }) {
  const steps = fc.noBias(fc.array(step, { minLength: length, maxLength: length }));
  return fc.asyncProperty(fc.noBias(fc.integer()), steps, async (seed, generated) => {
    await trials.begin(seed, withFaults);
    const world = new World(trials);
    while (world.model.objects.size < Object.keys(PARENTS).length) await register(world, { n: 1 });
    const withoutGrants = (one) => ({ ...one, drafts: one.drafts.map((drafted) => ({ ...drafted, grants: [] })) });
    for (const [index, one] of (trials.api.config.sharing.users ? generated : generated.map(withoutGrants)).entries()) {
      if (one.startsSweep) {
        await trials.passGrace();
        trials.startSweep();
      }
      trials.count(one.kind);
      await OPERATIONS[one.kind](world, one).catch((cause) => {
        throw new Error(`Operation ${index} disagrees with the model: ${JSON.stringify(one)}`, { cause });
      });
      if (index % 20 === 19 || one.kind === 'erase') await assertNoValueMissing(trials.api);
    }
    await trials.calm();
    const items = await trials.sweepAndCheck();
    assertHoldsModel(items, world.model);
    trials.checkEvents((id) => world.model.leftWithoutEvent.has(id));
    trials.reach('value with items of its own', ofKind(items, 'value').filter(({ deflated }) => !deflated).length);
    for (const { path, holder } of setsOf(world.model.preferences)) await READS.own(world, { path, holder });
    const withHistory = withFaults ? [] : setsOf(world.model.past).filter(({ holder }) => USERS.includes(holder));
    for (const set of withHistory) await assertWholeHistory(world, set);
    // Once history has expired, emptied sets and awaited references must go too.
    if (seed % 2 === 0) assertHoldsModel(await trials.sweepAndCheck(31 * DAY), world.model);
  });
}

const setsOf = (preferences) => [...new Map(preferences.map((one) => [`${one.path} ${one.holder}`, one])).values()];

function assertHoldsModel(items, model) {
  const stored = unpacked(items, 'set', 'defaults').flatMap((set) =>
    set.preferences.map((one) => [one.id, [set.associatedId, wholeValue(items, set, one)]]),
  );
  const expected = model.preferences.map(({ id, path, value }) => [id, [model.objects.get(path).id, value]]);
  assert.deepEqual(new Map(stored), new Map(expected));
  const objects = ofKind(items, 'object').map(({ id }) => id);
  assert.deepEqual(new Set(objects), new Set([...model.objects.values()].slice(1).map(({ id }) => id)));
}
