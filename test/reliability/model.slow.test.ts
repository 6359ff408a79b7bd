import { afterEach, beforeEach, expect, it } from 'vitest';
import { checkUntilMet } from './model/check.ts';
import { CONCURRENT_KINDS, survivesContention } from './model/concurrent.ts';
import { CONFIG } from './model/people.ts';
import { agreesWithModel, OPERATION_KINDS } from './model/sequential.ts';
import { survivesTransfers, TRANSFER_KINDS } from './model/transfers.ts';
import { bodyOf, urlOfOne, World } from './model/world.ts';
import { Trials } from './rig/trial.ts';

let trials;
beforeEach(async () => {
  trials = await Trials.start({ ...CONFIG, events: {} });
});
afterEach(() => trials.stop());

const expectAllRan = (kinds) => expect(Object.keys(trials.operations).sort()).toEqual(kinds.toSorted());
const neverReached = (...cases) => cases.filter((one) => !trials.reached[one]);
const neverFired = () => Object.keys(trials.faults.fired).filter((kind) => trials.faults.fired[kind] === 0);

it('agrees with the model', async () => {
  const unmet = () => neverReached('restore', 'rename', 'transfer', 'read shut out', "edit of another's preference");
  await checkUntilMet(agreesWithModel(trials, { length: 200, withFaults: false }), 1, 2, unmet);
  expectAllRan(OPERATION_KINDS);
});

it('agrees with the model under every kind of fault, and leaves nothing behind', async () => {
  const cases = ['write that landed despite a 503', 'value with items of its own', 'transfer', 'repeated sync'];
  const unmet = () => [...neverFired(), ...neverReached(...cases)];
  await checkUntilMet(agreesWithModel(trials, { length: 200, withFaults: true }), 2, 4, unmet);
  expectAllRan(OPERATION_KINDS);
});

it('allows for the references that clean-up has removed since a write landed with a 503', async () => {
  const world = new World(trials);
  const at = { path: 'broker', holder: 'dev:alice' };
  const save = async (type, picks) => {
    const content = world.content(at, { type, name: 'a', groups: [], picks, bytes: 0 });
    const written = [world.saved(at, content)];
    await world.write(at, ['PUT', urlOfOne(at, content), bodyOf(content)], { status: 201, written });
    return written[0];
  };
  const query = await save('query', []);
  const dashboard = await save('dashboard', [0]);
  expect(dashboard.references).toMatchObject([{ id: query.id }]);
  // The model is not told how this ended, and looks only after the stream has run.
  await world.call(200, at.holder, 'DELETE', urlOfOne(at, query));
  await trials.settle();
  await world.resolve(at.path, at.holder, [dashboard]);
  expect(world.model.preferences).toEqual([dashboard]);
});

it('loses no acknowledged write and shows no part of a bulk write under contention', async () => {
  const unmet = () => (trials.api.metrics.WriteConflicts > 0 ? [] : ['write conflict']);
  await checkUntilMet(survivesContention(trials, { length: 25, withFaults: false }), 3, 1, unmet);
  expectAllRan(CONCURRENT_KINDS);
  expect(trials.statuses[503]).toBeUndefined();
});

it('does the same under every kind of fault', async () => {
  await checkUntilMet(survivesContention(trials, { length: 25, withFaults: true }), 4, 3, neverFired);
  expectAllRan(CONCURRENT_KINDS);
});

it('loses and forks nothing when writes, revocations and erasures meet unfinished transfers', async () => {
  const unmet = () =>
    neverReached(...['edit', 'write', 'revocation', 'erasure'].map((what) => `${what} during a transfer`));
  await checkUntilMet(survivesTransfers(trials, { length: 17, withFaults: true }), 5, 1, unmet);
  expectAllRan(TRANSFER_KINDS);
});

it.each(['count', 'compressed', 'quota'])(
  'does the same with sharing off, and sets at the limit of %s',
  async (limit) => {
    await trials.stop();
    trials = await Trials.start({ ...CONFIG, sharing: {}, quotaMegabytes: 1 });
    const unmet = () => neverReached('transfer with sharing off', `set at its limit: ${limit}`);
    await checkUntilMet(survivesTransfers(trials, { length: 8, withFaults: true, limit }), 6, 1, unmet);
  },
);
