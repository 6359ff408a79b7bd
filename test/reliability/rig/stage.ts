import { afterEach, beforeEach, expect } from 'vitest';
import { MINUTE, ok, startApi } from '../../support/api.ts';
import { intercept } from './faults.ts';
import { bePatient } from './patience.ts';
import { assertTidy, PAST_GRACE } from './tables.ts';

/** So long that only a test can use it up. */
const INVOCATION_MS = 20 * MINUTE;

/** Matches calls of one command whose input holds this text. */
export const callTo =
  (wanted, text = '') =>
  ({ command, input }) =>
    command === wanted && JSON.stringify(input).includes(text);

/** Passes over the first match, which of either owner's commits is the one with the transfer's mark. */
export function afterMark(matches) {
  let seen = 0;
  return (call) => matches(call) && ++seen > 1;
}

export const commitOfSet = callTo('PutItem', '"set#');
export const isTask = ({ dynamodb }) => dynamodb.Keys.parentId?.S === 'tasks';
export const referenceTo = ({ id, associatedId }) => ({ id, associatedId });

/** A new stack for each test, in which the test decides what happens when. Stream records wait until it runs them. */
export function useStage(options = {}) {
  const api = {};
  const realNow = performance.now.bind(performance);
  let rules;
  let skippedMs;

  const stage = {
    /** Sends every matching call of these functions through `around(send, call)`, until `end` is called. */
    whenever(ids, matches, around) {
      const rule = { ids: [ids].flat(), matches, around, calls: 0, end: () => rules.delete(rule) };
      rules.add(rule);
      return rule;
    },
    /** The same for the next such call alone. The test fails if it never comes. */
    once(ids, matches, around) {
      const rule = stage.whenever(ids, matches, (send, call) => rule.end() && around(send, call));
      rule.isRequired = true;
    },
    justBefore: (ids, matches, action) => stage.once(ids, matches, (send) => action().then(() => send())),
    /** Uses up the running invocations' time, with no waiting. */
    spend(ms) {
      skippedMs += ms;
    },
    /** For `once` or `whenever`: makes the call take this share of an invocation's time. Work stops at two thirds. */
    taking: (share) => (send) => send().finally(() => stage.spend(share * INVOCATION_MS)),
    /** Hands over these records, and requires them to succeed. */
    async deliver(Records) {
      expect(await api.functions.purge({ Records })).toEqual({ batchItemFailures: [] });
    },
    /** Resolves to the number of invocations that it took. */
    async runStream() {
      let invocations = 0;
      for (; api.records.length > 0; invocations++) await stage.deliver(api.records.splice(0, 25));
      return invocations;
    },
    async expectTidyAfterSweep(later = PAST_GRACE) {
      await stage.runStream();
      api.advanceClock(later);
      await api.sweep();
      await stage.runStream();
      return assertTidy(api);
    },
    save: async (user, path, body = {}) => ok(await user.put(path, { value: {}, ...body })),
  };

  beforeEach(async () => {
    [rules, skippedMs] = [new Set(), 0];
    bePatient();
    performance.now = () => realNow() + skippedMs;
    const records = [];
    const started = await startApi({
      ...options,
      // The built-in engine, whose records come at once.
      dynamodbEndpoint: '',
      tablePrefix: undefined,
      timeoutMs: () => INVOCATION_MS,
      interceptRecords: (record) => records.push(record),
      instrument: (client, id) => {
        intercept(client, (call, send) => {
          const rule = [...rules].find(({ ids, matches }) => ids.includes(id) && matches(call));
          if (!rule) return send();
          rule.calls++;
          return rule.around(send, call);
        });
      },
    });
    const [alice, bob] = ['alice', 'bob'].map((user) => started.as(user, ['ops']));
    Object.assign(api, started, stage, { records, alice, bob });
  });
  afterEach(async () => {
    await api.stop();
    performance.now = realNow;
    expect(
      [...rules].filter((rule) => rule.isRequired),
      'calls that never came',
    ).toEqual([]);
  });
  return api;
}
