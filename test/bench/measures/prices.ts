import { sum } from '../rig/statistics.ts';

export const HOURS_A_MONTH = 730;

/** List prices in US dollars, us-east-1. A tier is its size and its price. */
export const PRICES = {
  gatewayPerMillion: [
    [333, 3.5],
    [667, 2.8],
    [19_000, 2.38],
    [Number.POSITIVE_INFINITY, 1.51],
  ],
  transferPerGb: 0.09,
  lambdaPerMillion: 0.2,
  lambdaPerGbSecond: 0.0000133334,
  readPerMillion: 0.125,
  writePerMillion: 0.625,
  storagePerGb: 0.25,
  backupPerGb: 0.2,
  logPerGb: 0.5,
  keptLogPerGb: 0.03,
  alarmMetric: 0.1,
  customMetric: 0.3,
  dashboard: 3,
  socketMessagesPerMillion: 1,
  socketMinutesPerMillion: 0.25,
  busPerMillion: 1,
  sqsPerMillion: 0.4,
  secret: 0.4,
  secretCallsPerMillion: 5,
};

/** What nothing here can measure. */
export const ASSUMED = {
  /** Of one user in a month. */
  changes: 10,
  msPerRoundTrip: 5,
  msPerInvocation: 5,
  /** Longer, since it waits for the identity provider or opens its sockets anew. */
  msPerScheduledRun: 200,
  memoryGb: 1,
  /** The function's line, Lambda's own three, and the gateway's. */
  logBytesPerInvocation: 1000,
  logMonths: 3,
  /** Of an invocation of the sweep, which stops with about a third of its time left. */
  sweepSeconds: 380,
  /** One user's visits in a month, each to a page that shows ten values and a shared list on one object. */
  pages: { opened: 20, minutes: 30 },
  /** EventBridge sends, and Lambda receives and deletes. */
  sqsCallsPerEvent: 3,
  /** Lambda keeps five long polls of 20 seconds open on a queue. */
  sqsPollsAnHour: 900,
  /** Two publishers, each reading it every five minutes. */
  secretCallsAnHour: 24,
};

/** What the store sends in one such visit, apart from changes. `test/browser/store/requests.test.ts` counts it in Chromium. */
export const VISIT = {
  withoutNotices: { preflight: 1, load: 1, reread: 6 },
  withNotices: { preflight: 1, load: 1, reread: 1 },
  pings: 3,
};

/** One user's HTTP requests in a month, by kind. */
export function monthlyRequests(visit) {
  const inVisits = Object.entries(visit).map(([kind, times]) => [kind, times * ASSUMED.pages.opened]);
  return { ...Object.fromEntries(inVisits), change: ASSUMED.changes };
}

export function tiered(amount, tiers) {
  let left = amount;
  const charges = tiers.map(([size, price]) => {
    const inTier = Math.min(left, size);
    left -= inTier;
    return inTier * price;
  });
  return sum(charges);
}
