import { KEPT_VERSIONS } from '../../../shared/features/history/retention.ts';
import { SUBPROTOCOL } from '../../../shared/features/live/protocol.ts';
import { withCountedFeatures } from '../rig/counted-features.ts';
import { countPublishing } from '../rig/counted-publisher.ts';
import { savedQueries, smallEdit } from '../rig/data.ts';
import { table } from '../rig/report.ts';
import { queryPath } from '../rig/requests.ts';
import { sum } from '../rig/statistics.ts';
import { READER_GROUPS, units } from './counts.ts';
import { ASSUMED } from './prices.ts';

/** Stores 20 preferences, and resolves to a counter of edits to one whose history is full, as in `countRequests`. */
async function editorOn({ as, countWrite }) {
  const alice = as('alice', READER_GROUPS);
  let turn = 0;
  const edit = () => countWrite(() => alice('PUT', queryPath('broker', smallEdit(0)), smallEdit(turn++)));
  await countWrite(() => alice('PUT', 'broker/preferences/query', savedQueries(20)));
  while (turn < KEPT_VERSIONS) await edit();
  return edit;
}

/** The steps of one of alice's connections. `messages` are those in both directions. */
function connectionOf({ token, countSocket }, id) {
  const step = async (eventType, rest = {}) => {
    const count = await countSocket(eventType, id, rest);
    return { ...count, messages: count.posts + (rest.body ? 1 : 0) };
  };
  const send = (message) => step('MESSAGE', { body: JSON.stringify(message) });
  return {
    connect: async () => {
      const protocols = `${SUBPROTOCOL}, ${await token('alice', READER_GROUPS)}`;
      return step('CONNECT', { multiValueHeaders: { 'Sec-WebSocket-Protocol': [protocols] } });
    },
    subscribe: () => send({ action: 'subscribe', object: 'broker' }),
    ping: () => send({ action: 'ping' }),
    disconnect: () => step('DISCONNECT'),
  };
}

async function countNotices(rig) {
  const edit = await editorOn(rig);
  const connection = {};
  // The first also reads the copy of the keys.
  for (const id of ['first', 'second']) {
    for (const [name, step] of Object.entries(connectionOf(rig, id))) connection[name] = await step();
  }
  let tabs = 0;
  const editWith = async (recipients) => {
    while (tabs < recipients) {
      const tab = connectionOf(rig, `tab-${tabs++}`);
      await tab.connect();
      await tab.subscribe();
    }
    return (await edit()).counts;
  };
  return { connection, writes: { none: await editWith(0), one: await editWith(1), ten: await editWith(10) } };
}

async function countEvents(rig, bundles) {
  const one = await (await editorOn(rig))();
  const many = await rig.countWrite(() => rig.as('bob')('PUT', 'broker/preferences/query', savedQueries(20)));
  const [first, publish, ofMany] = await countPublishing(bundles, [one.published, one.published, many.published]);
  return {
    writes: { events: one.counts, amqp: { ...one.counts, publish } },
    publishing: { first, twenty: { busCalls: many.counts.stream.busCalls, ...ofMany } },
  };
}

/** A run of each scheduled function that finds nothing to do. */
async function countIdleRuns({ functions, count }) {
  const runs = {};
  for (const id of ['keys', 'sweep', 'statistics', 'resend']) runs[id] = await count(() => functions[id]({}));
  return runs;
}

async function countWithNeither(rig) {
  return (await (await editorOn(rig))()).counts;
}

/** `writes` has the same edit under each setting, by the functions that it runs. */
export async function countFeatures(bundles) {
  const off = await withCountedFeatures({}, countWithNeither);
  const notices = await withCountedFeatures({ notices: true }, countNotices);
  const events = await withCountedFeatures({ events: true }, (rig) => countEvents(rig, bundles));
  return {
    connection: notices.connection,
    writes: { off, ...notices.writes, ...events.writes },
    publishing: events.publishing,
    idle: await withCountedFeatures({ events: true }, countIdleRuns),
  };
}

const STEPS = { connect: 'Connect', subscribe: 'Subscribe', ping: 'Keep-alive', disconnect: 'Disconnect' };
const WRITES = {
  off: 'Both off',
  none: 'With notices, no recipient',
  one: 'With one recipient',
  ten: 'With ten',
  events: 'With events',
  amqp: 'With events and AMQP',
};

function writeRow(name, write) {
  const total = (field) => sum(Object.values(write).map((count) => count[field] ?? 0));
  const { publish } = write;
  return [
    name,
    Object.keys(write).length,
    total('roundTrips'),
    units({ readUnits: total('readUnits'), writeUnits: total('writeUnits') }),
    total('posts'),
    total('entries'),
    publish ? publish.sqsCalls + publish.broker.messages * ASSUMED.sqsCallsPerEvent : 0,
    publish?.broker.roundTrips ?? 0,
  ];
}

export async function features({ bundles }) {
  const data = await countFeatures(bundles[0]);
  const columns = ['Invocations', 'Round trips', 'Read / write units', 'WebSocket messages'];
  const steps = Object.entries(data.connection);
  const blocks = {
    'feature-writes': table(
      ['', ...columns, 'EventBridge entries', 'SQS calls', 'Round trips to the broker'],
      Object.entries(WRITES).map(([id, name]) => writeRow(name, data.writes[id])),
    ),
    connection: table(
      ['One invocation each', ...columns.slice(1)],
      steps.map(([id, count]) => [STEPS[id], count.roundTrips, units(count), count.messages]),
    ),
  };
  return { data, blocks };
}
