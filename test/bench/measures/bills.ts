import { SWEEP_SCHEDULE } from '../../../functions/lists/manifest.ts';
import { METRICS } from '../../../shared/base/telemetry.ts';
import { sum } from '../rig/statistics.ts';
import { ASSUMED, HOURS_A_MONTH, monthlyRequests, PRICES, tiered, VISIT } from './prices.ts';

const GB = 2 ** 30;
const MILLION = 1e6;
/** With the gateway's throttles. Those of the options are written only on a failure. */
export const CUSTOM_METRICS = METRICS.length + 1;
const LOG_DOLLARS = (ASSUMED.logBytesPerInvocation / GB) * (PRICES.logPerGb + ASSUMED.logMonths * PRICES.keptLogPerGb);

export const secondsOf = ({ roundTrips }) => (ASSUMED.msPerInvocation + roundTrips * ASSUMED.msPerRoundTrip) / 1000;

const dynamodb = ({ readUnits = 0, writeUnits = 0 }) =>
  (readUnits * PRICES.readPerMillion + writeUnits * PRICES.writePerMillion) / MILLION;
const running = (seconds) => seconds * ASSUMED.memoryGb * PRICES.lambdaPerGbSecond;
const invocation = (seconds) => PRICES.lambdaPerMillion / MILLION + running(seconds);
const gateway = (requests) => tiered(requests / MILLION, PRICES.gatewayPerMillion);
const transfer = (bytes) => (bytes / GB) * PRICES.transferPerGb;

/** Lambda, DynamoDB and logs for one invocation. Its calls to each other service are one more round trip. */
function run(count) {
  const others = [count.posts, count.handOvers, count.busCalls].filter(Boolean).length;
  return invocation(secondsOf({ roundTrips: count.roundTrips + others })) + dynamodb(count) + LOG_DOLLARS;
}

/** The sweep works for part of each interval, and rests after a pass. So a large table is swept less often. */
export function sweepOf(users, perUser) {
  const seconds = (users * perUser.sweep.roundTrips * ASSUMED.msPerRoundTrip) / 1000;
  const passHours = (Math.ceil(seconds / ASSUMED.sweepSeconds) * SWEEP_SCHEDULE.everyMinutes) / 60;
  return { seconds, everyHours: passHours + SWEEP_SCHEDULE.restHours };
}

function schedules({ runsAnHour }, idle) {
  const hourly = Object.entries(runsAnHour).map(([id, runs]) => {
    if (!idle[id]) throw new Error(`The bill has no count of a scheduled run of ${id}`);
    return runs * (invocation(ASSUMED.msPerScheduledRun / 1000) + dynamodb(idle[id]) + LOG_DOLLARS);
  });
  return HOURS_A_MONTH * sum(hourly);
}

const monitoring = ({ alarmMetrics, dashboards }) =>
  alarmMetrics * PRICES.alarmMetric + dashboards * PRICES.dashboard + CUSTOM_METRICS * PRICES.customMetric;

/** What an option costs with no traffic, beyond the deployment that it is added to. */
function standingOf(option, addedTo, { standing, features }) {
  const [on, off] = [standing[option], standing[addedTo]].map(
    (has) =>
      monitoring(has) +
      schedules(has, features.idle) +
      has.secrets * PRICES.secret +
      (has.polledQueues * HOURS_A_MONTH * ASSUMED.sqsPollsAnHour * PRICES.sqsPerMillion) / MILLION,
  );
  return on - off;
}

function baseBill(users, visit, { requests, perUser, standing, features }) {
  const total = (amountOf) =>
    users * sum(Object.entries(monthlyRequests(visit)).map(([kind, times]) => times * amountOf(requests[kind])));
  const sweep = sweepOf(users, perUser);
  return {
    'API Gateway': gateway(total(() => 1)),
    'Data transfer out': transfer(total(({ responseBytes }) => responseBytes)),
    'Lambda, requests': total((request) => invocation(secondsOf(request))),
    'DynamoDB, requests': total(dynamodb),
    'Logs of requests': total(() => LOG_DOLLARS),
    'Stream function': total(({ stream }) => (stream.calls ? run(stream) : 0)),
    'Passes of the sweep':
      (HOURS_A_MONTH / sweep.everyHours) * (users * dynamodb(perUser.sweep) + running(sweep.seconds)),
    "Key copy, and the sweep's hourly check": schedules(standing.base, features.idle),
    'Storage and point-in-time recovery': ((users * perUser.bytes) / GB) * (PRICES.storagePerGb + PRICES.backupPerGb),
    'Alarms, metrics and dashboard': monitoring(standing.base),
  };
}

function noticesBill(users, measured) {
  const { connection, writes } = measured.features;
  const { opened, minutes } = ASSUMED.pages;
  const steps = [
    connection.connect,
    connection.subscribe,
    ...Array(VISIT.pings).fill(connection.ping),
    connection.disconnect,
  ];
  const { stream, notify } = writes.one;
  const write = ASSUMED.changes;
  const messages = opened * sum(steps.map((step) => step.messages)) + write * notify.posts;
  return {
    'The default deployment, with fewer reads': sum(Object.values(baseBill(users, VISIT.withNotices, measured))),
    'WebSocket messages': (users * messages * PRICES.socketMessagesPerMillion) / MILLION,
    'Connection minutes': (users * opened * minutes * PRICES.socketMinutesPerMillion) / MILLION,
    'Serving connections': users * opened * sum(steps.map(run)),
    'Sending notices': users * write * (run(notify) + run(stream) - run(writes.off.stream)),
    Alarms: standingOf('notices', 'base', measured),
  };
}

function eventBills(users, measured) {
  const { off, amqp } = measured.features.writes;
  const { stream, publish } = amqp;
  const writes = users * ASSUMED.changes;
  const sqsCalls = publish.sqsCalls + stream.entries * ASSUMED.sqsCallsPerEvent;
  return {
    events: {
      bus: (writes * stream.entries * PRICES.busPerMillion) / MILLION,
      stream: writes * (run(stream) - run(off.stream)),
      standing: standingOf('events', 'base', measured),
    },
    amqp: {
      queue: (writes * sqsCalls * PRICES.sqsPerMillion) / MILLION,
      publisher: writes * run(publish.broker),
      secretCalls: (HOURS_A_MONTH * ASSUMED.secretCallsAnHour * PRICES.secretCallsPerMillion) / MILLION,
      standing: standingOf('amqp', 'events', measured),
    },
  };
}

/** Dollars a month, by what they pay for: a whole deployment without notices and with them, and what other options add. */
export function monthlyBills(users, measured) {
  return {
    base: baseBill(users, VISIT.withoutNotices, measured),
    notices: noticesBill(users, measured),
    ...eventBills(users, measured),
    statistics: { standing: standingOf('statistics', 'base', measured) },
  };
}
