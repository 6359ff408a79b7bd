import { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { STREAM_DELIVERY } from '../../../functions/lists/manifest.ts';
import { localClientConfig } from '../../../infra/local/engine/tables.ts';
import { itemBytes } from '../rig/capacity.ts';
import { allItems } from '../rig/copies.ts';
import { withCountedStack } from '../rig/counted-stack.ts';
import { savedQueries, smallEdit } from '../rig/data.ts';
import { number, table } from '../rig/report.ts';
import { queryPath } from '../rig/requests.ts';
import { sum } from '../rig/statistics.ts';
import { CUSTOM_METRICS, monthlyBills, secondsOf, sweepOf } from './bills.ts';
import { READER_GROUPS, units } from './counts.ts';
import { countFeatures } from './features.ts';
import { ASSUMED, HOURS_A_MONTH, monthlyRequests, PRICES, VISIT } from './prices.ts';
import { countVisit } from './visit.ts';

const USERS = [10_000, 1_000_000, 100_000_000];
const SAMPLED_USERS = 100;
/** DynamoDB bills the storage of each item as this much larger. */
const ITEM_OVERHEAD_BYTES = 100;
const PEAK_OVER_MEAN = 5;

const rounded = (value) => number(Number(value.toPrecision(2)));
const dollars = (value) => `$${value < 100 ? number(value, 2) : number(Number(value.toPrecision(3)))}`;

/** The `get` function answers a preflight, without the database. */
const PREFLIGHT = {
  roundTrips: 0,
  readUnits: 0,
  writeUnits: 0,
  responseBytes: 0,
  stream: { readUnits: 0, writeUnits: 0 },
};

async function measureRequests(counted) {
  const { load, reread, change } = await countVisit(counted, 'broker');
  return { preflight: PREFLIGHT, load, reread, change };
}

/** What one user adds to the tables and to a pass of the sweep, with a month's edits in their history. */
async function measureUser({ stack, as, inBackground }) {
  for (let index = 0; index < SAMPLED_USERS; index++) {
    const user = as(`user-${index}`, READER_GROUPS);
    const save = (queries) => user('PUT', 'broker/preferences/query', queries);
    const [first, ...rest] = savedQueries(20, index);
    const queries = [{ ...first, visibilityList: index % 5 === 0 ? [READER_GROUPS[0]] : [] }, ...rest];
    await save(queries);
    await save(queries.map((query, at) => (at < ASSUMED.changes ? { ...query, description: '' } : query)));
  }
  await stack.drain();
  const dynamodb = new DynamoDBClient(localClientConfig(stack.dynamodbEndpoint));
  const items = await allItems({ dynamodb, tables: stack.tables }).finally(() => dynamodb.destroy());
  const sweep = Object.entries(await inBackground(stack.sweep)).map(([name, all]) => [name, all / SAMPLED_USERS]);
  return {
    bytes: sum(items.map(({ item }) => itemBytes(item) + ITEM_OVERHEAD_BYTES)) / SAMPLED_USERS,
    sweep: Object.fromEntries(sweep),
  };
}

/** The stream function's work on a full batch of edits, each by another user. */
async function measureBatch({ as, count }) {
  const users = Array.from({ length: STREAM_DELIVERY.batchSize }, (_, index) => as(`user-${index}`));
  const edit = (turn) =>
    Promise.all(users.map((user) => user('PUT', queryPath('broker', smallEdit(0)), smallEdit(turn))));
  await edit(0);
  return (await count(() => edit(1))).stream;
}

/** The rate of the assumed mix of requests at which each limit is met, lowest first. */
function limitsFor({ requests, batch }) {
  const mix = Object.entries(monthlyRequests(VISIT.withoutNotices));
  const perMonth = sum(mix.map(([, times]) => times));
  const mean = (amountOf) => sum(mix.map(([kind, times]) => times * amountOf(requests[kind], kind))) / perMonth;
  const [reads, writes] = ['readUnits', 'writeUnits'].map((units) => mean((one) => one[units] + one.stream[units]));
  const editsPerShard = STREAM_DELIVERY.batchSize / secondsOf(batch);
  const limits = [
    ["The construct's default `throttle`: 500 POSTs a second", 500 / mean((_, kind) => (kind === 'preflight' ? 0 : 1))],
    ['One partition: 3,000 read units a second', 3000 / reads],
    ['One partition: 1,000 write units a second', 1000 / writes],
    [`One stream shard: ${rounded(editsPerShard)} edits a second`, (editsPerShard * perMonth) / ASSUMED.changes],
    ["The account's gateway quota: 10,000 requests a second", 10_000],
    ["The table's quota: 40,000 read or write units a second", 40_000 / Math.max(reads, writes)],
    ["The account's Lambda quota: 1,000 at once", 1000 / mean(secondsOf)],
  ];
  const usersAt = (rate) => ((rate / PEAK_OVER_MEAN) * HOURS_A_MONTH * 3600) / perMonth;
  return limits.map(([name, rate]) => ({ name, rate, users: usersAt(rate) })).sort((a, b) => a.rate - b.rate);
}

function assumptionsTable({ requests, perUser, standing }) {
  const { opened, minutes } = ASSUMED.pages;
  const kilobytes = (bytes) => number(bytes / 1024, 1);
  const inTurn = (textOf) => [requests.load, requests.reread, requests.change].map(textOf).join('; ');
  const { withoutNotices, withNotices, pings } = VISIT;
  const { readUnits, roundTrips } = perUser.sweep;
  const { base, notices, events, amqp } = standing;
  const added = (option, to) => option.alarmMetrics - to.alarmMetrics;
  return table(
    ['Input', 'Kind', 'Value'],
    [
      ['A user, in a month', 'assumed', `${opened} visits of ${minutes} minutes, and ${ASSUMED.changes} changes`],
      [
        'A visit',
        'measured',
        `A preflight, a first read, and ${withoutNotices.reread} reads that find no change; with notices ${withNotices.reread}, and ${pings} pings`,
      ],
      [
        'A first read; a later one; a change',
        'measured',
        `${inTurn(({ responseBytes }) => kilobytes(responseBytes))} KB`,
      ],
      ['Their read / write units', 'measured', inTurn(units)],
      ['A user in the tables, history included', 'measured', `${kilobytes(perUser.bytes)} KB`],
      [
        'A user in a pass of the sweep',
        'measured',
        `${number(readUnits, 1)} read units, ${number(roundTrips, 2)} round trips`,
      ],
      [
        'An invocation',
        'assumed',
        `${ASSUMED.memoryGb} GB for ${ASSUMED.msPerInvocation} ms, and ${ASSUMED.msPerRoundTrip} ms a round trip; ${ASSUMED.msPerScheduledRun} ms if scheduled`,
      ],
      [
        'Logs',
        'assumed',
        `${number(ASSUMED.logBytesPerInvocation)} bytes an invocation, kept ${ASSUMED.logMonths} months`,
      ],
      [
        'Metrics under alarms',
        'measured',
        `${base.alarmMetrics}; notices add ${added(notices, base)}, events ${added(events, base)}, AMQP ${added(amqp, events)}`,
      ],
      ['Custom metrics', 'assumed', `${CUSTOM_METRICS}, each written every hour`],
      [
        'For AMQP',
        'assumed',
        `${ASSUMED.sqsCallsPerEvent} SQS calls an event; ${ASSUMED.sqsPollsAnHour} polls and ${ASSUMED.secretCallsAnHour} reads of the secret an hour`,
      ],
    ],
  );
}

function pricesTable() {
  const price = (name) =>
    `$${PRICES[name].toLocaleString('en-US', { minimumFractionDigits: 2, maximumFractionDigits: 10 })}`;
  const million = (name) => `${price(name)} a million`;
  const tiers = PRICES.gatewayPerMillion.map(([, each]) => dollars(each));
  return table(
    ['Service', 'Price'],
    [
      ['API Gateway, REST', `${tiers.join(', ')} a million by tier; ${price('transferPerGb')} a GB sent`],
      [
        'API Gateway, WebSocket',
        `${million('socketMessagesPerMillion')} messages; ${million('socketMinutesPerMillion')} connection minutes`,
      ],
      ['Lambda, arm64', `${million('lambdaPerMillion')}; ${price('lambdaPerGbSecond')} a GB-second`],
      ['DynamoDB on demand', `${million('readPerMillion')} read units; ${million('writePerMillion')} write units`],
      ['DynamoDB storage', `${price('storagePerGb')} a GB-month, and ${price('backupPerGb')} for recovery`],
      ['CloudWatch Logs', `${price('logPerGb')} a GB written; ${price('keptLogPerGb')} a GB-month`],
      [
        'CloudWatch',
        `${price('alarmMetric')} a metric under an alarm; ${price('customMetric')} a custom metric; ${price('dashboard')} a dashboard`,
      ],
      ['EventBridge', `${million('busPerMillion')} entries`],
      ['SQS', `${million('sqsPerMillion')} calls`],
      ['Secrets Manager', `${price('secret')} a secret; ${million('secretCallsPerMillion')} calls`],
    ],
  );
}

const BILLS = {
  base: '**The default deployment**',
  notices: '**With [notices](notices.md)**',
  events: '[Events](events.md) add',
  amqp: 'Passing them on to AMQP adds',
  statistics: 'The [statistics](reports.md) schedule adds, with nothing to report',
};

function billTables(sizes) {
  const bySize = (title, rows) =>
    table(
      [title, ...sizes.map(({ users }) => `${number(users)} users`)],
      rows.map(([name, cellOf]) => [name, ...sizes.map(cellOf)]),
    );
  const totals = Object.entries(BILLS).map(([id, name]) => [
    name,
    ({ bills }) => dollars(sum(Object.values(bills[id]))),
  ]);
  const parts = (id) => Object.keys(sizes[0].bills[id]).map((name) => [name, ({ bills }) => dollars(bills[id][name])]);
  const sweeps = ['Days from one pass of the sweep to the next', ({ sweepDays }) => number(sweepDays, 1)];
  return {
    'monthly-cost': bySize('A month', totals),
    'base-cost': bySize('A month', [...parts('base'), sweeps]),
    'notices-cost': bySize('A month', parts('notices')),
  };
}

export async function measureCosts(bundles) {
  // Not at the top: with CDK in this process, every cold start that it times would take longer to fork.
  const { countStanding } = await import('../rig/standing.ts');
  return {
    requests: await withCountedStack(measureRequests),
    perUser: await withCountedStack(measureUser),
    batch: await withCountedStack(measureBatch),
    features: await countFeatures(bundles[0]),
    standing: countStanding(),
  };
}

export async function cost({ bundles }) {
  const measured = await measureCosts(bundles);
  const sizes = USERS.map((users) => ({
    users,
    bills: monthlyBills(users, measured),
    sweepDays: sweepOf(users, measured.perUser).everyHours / 24,
  }));
  const limits = limitsFor(measured);
  const blocks = {
    ...billTables(sizes),
    'cost-inputs': assumptionsTable(measured),
    prices: pricesTable(),
    limits: table(
      ['Limit', 'Met at, requests a second', `Users, with a peak of ${PEAK_OVER_MEAN}× the mean`],
      limits.map(({ name, rate, users }) => [name, rounded(rate), rounded(users)]),
    ),
  };
  return { data: { measured, assumed: ASSUMED, prices: PRICES, sizes, limits }, blocks };
}
