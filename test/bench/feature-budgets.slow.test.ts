import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { packageRoot } from '../../infra/common/package-root.ts';
import { bePatient } from '../support/patience.ts';
import { monthlyBills } from './measures/bills.ts';
import { measureCosts } from './measures/cost.ts';
import { countFeatures } from './measures/features.ts';
import { countStanding } from './rig/standing.ts';
import { sum } from './rig/statistics.ts';

bePatient();

const asking = (roundTrips, readUnits, writeUnits) => ({ roundTrips, readUnits, writeUnits });
const NOTHING_SENT = { posts: 0, handOvers: 0, busCalls: 0, entries: 0 };

describe('what notices and events cost', () => {
  let counted;
  beforeAll(async () => {
    counted = await countFeatures(join(packageRoot(), 'dist', 'functions'));
  });

  it('is nothing while they are off', () => {
    const { off } = counted.writes;
    expect(Object.keys(off)).toEqual(['request', 'stream']);
    expect(off.request).toMatchObject({ ...asking(2, 1, 3), ...NOTHING_SENT });
    expect(off.stream).toMatchObject({ ...asking(5, 6, 2), ...NOTHING_SENT });
  });

  it('is nothing for the writer, and one call for the stream function', () => {
    const { off, none, one, ten, events } = counted.writes;
    for (const { request } of [none, one, ten, events]) expect(request).toEqual(off.request);
    for (const { stream } of [none, one, ten]) expect(stream).toEqual({ ...off.stream, handOvers: 1 });
    expect(events.stream).toEqual({ ...off.stream, busCalls: 1, entries: 1 });
  });

  it("keeps to its budget over a connection's life", () => {
    expect(counted.connection).toMatchObject({
      connect: { ...asking(2, 1, 2), messages: 0 },
      subscribe: { ...asking(5, 3, 6), messages: 2 },
      ping: { ...asking(1, 1, 0), messages: 2 },
      disconnect: { ...asking(5, 2, 8), messages: 0 },
    });
  });

  it('is two read units and a message for each recipient, and no more round trips for ten than for one', () => {
    expect(counted.writes).toMatchObject({
      none: { notify: { ...asking(1, 2, 0), posts: 0 } },
      one: { notify: { ...asking(2, 4, 0), posts: 1 } },
      ten: { notify: { ...asking(2, 22, 0), posts: 10 } },
    });
  });

  it('is one connection to the broker for a batch, and one read of the secret for several', () => {
    const sending = (messages) => ({ broker: { connections: 1, roundTrips: 10, messages }, sqsCalls: 0 });
    expect(counted.publishing.first).toEqual({ ...sending(1), secretCalls: 1 });
    expect(counted.writes.amqp.publish).toEqual({ ...sending(1), secretCalls: 0 });
    expect(counted.publishing.twenty).toEqual({ ...sending(20), secretCalls: 0, busCalls: 2 });
  });

  it("keeps the schedules' idle runs to their units", () => {
    expect(counted.idle).toMatchObject({
      keys: asking(1, 0, 1),
      sweep: asking(1, 1, 0),
      statistics: asking(1, 1, 0),
      resend: asking(2, 2, 0),
    });
  });
});

it('deploys no more that is billed without traffic than the cost page counts', () => {
  const runsAnHour = { sweep: 1, keys: 15 };
  const base = { alarmMetrics: 22, dashboards: 1, secrets: 0, polledQueues: 0, runsAnHour };
  const events = { ...base, alarmMetrics: 25, runsAnHour: { ...runsAnHour, resend: 60 } };
  expect(countStanding()).toEqual({
    base,
    statistics: { ...base, alarmMetrics: 23, runsAnHour: { ...runsAnHour, statistics: 60 } },
    notices: { ...base, alarmMetrics: 27 },
    events,
    amqp: { ...events, alarmMetrics: 28, secrets: 1, polledQueues: 1 },
  });
});

it("prices a million users' visits at $1,300 a month or less, with notices or without", async () => {
  const { base, notices } = monthlyBills(1e6, await measureCosts([join(packageRoot(), 'dist', 'functions')]));
  for (const bill of [base, notices]) expect(sum(Object.values(bill))).toBeLessThanOrEqual(1300);
});
