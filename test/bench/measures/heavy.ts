import { join } from 'node:path';
import { DynamoDBDocumentClient } from '@aws-sdk/lib-dynamodb';
import { chunk } from '../../../shared/base/collections.ts';
import { mapParallel } from '../../../shared/base/parallel.ts';
import { noise } from '../../support/noise.ts';
import { addPastLimits } from '../../support/stored-sets.ts';
import { number, table, verdict } from '../rig/report.ts';
import { eventFor, succeeded } from '../rig/requests.ts';
import { withRig } from '../rig/rig.ts';

const HEAP_MB = 512;
const MOST_MS = 2000;
const times = (count, make) => Array.from({ length: count }, (_, n) => make(n));
const described = (count, description) => times(count, () => ({ description }));

/** What fills each of one user's sets to a limit, and on how many objects: more than one page reads. */
const FILLINGS = [
  ['Control characters', 16, described(420, '\u0001'.repeat(4096))],
  ['Ligatures (U+FDFA)', 16, described(835, '\ufdfa'.repeat(4096))],
  ['Accented letters', 16, described(1230, 'ǿ'.repeat(4096))],
  [
    '100 grants each',
    16,
    times(1999, () => ({ grants: times(100, (n) => ({ kind: 'users', to: `d:${n}`, access: 'read' })) })),
  ],
  ['Random text, 350 KB', 50, times(100, (n) => ({ description: noise(4096, n) }))],
  ['49 MB, stored before the limit', 16, described(1900, '\u0001'.repeat(4096))],
  ['One small share', 3000, []],
];

/** Gives the owner one small share on each object. The owner's dashboards refer to them all, and the reader's to 100. */
async function fill(rig, node, objects, filling, isShared) {
  const visibilityList = [node];
  const [owner, reader] = [rig.as(`owner-${node}`, [node]), rig.as(`reader-${node}`, [node])];
  const paths = times(objects, (n) => `queue/${node}/host/q${n}`);
  await rig.register(`virtualhost/${node}/host`);
  const shares = await mapParallel(paths, 8, async (path) => {
    await rig.register(path);
    return owner('PUT', `${path}/preferences/X-a/share`, { value: { text: 'a small value' }, visibilityList });
  });
  for (const [n, some] of chunk(shares, 100).entries()) {
    const references = Object.fromEntries(some.map(({ id, associatedId }) => [id, { id, associatedId }]));
    await owner('PUT', `broker/preferences/dashboard/${n}`, { value: {}, references, visibilityList });
    if (n === 0) await reader('PUT', 'broker/preferences/dashboard/all', { value: {}, references });
  }
  const store = { dynamodb: DynamoDBDocumentClient.from(rig.dynamodb), tables: rig.tables };
  const added = filling.map((fields, n) => ({
    ...fields,
    name: `${n}`,
    visibilityList: isShared ? shares[0].visibilityList : [],
  }));
  for (const { associatedId, owner: holder } of added.length > 0 ? shares : []) {
    await addPastLimits(store, { associatedId, holder }, added);
  }
  const last = shares.toSorted((a, b) => (a.associatedId < b.associatedId ? -1 : 1)).at(-1);
  return { paths, lastId: last.id };
}

function requestsOf(node, { paths, lastId }) {
  const reads = paths.slice(0, 10).map((object) => ({ kind: 'list', object, type: 'X-filler', shared: true }));
  return {
    list: ['GET', `${paths[0]}/visiblepreferences`],
    search: ['GET', `${paths[0]}/visiblepreferences?search=absent`],
    'list of all': ['GET', 'broker/allpreferences'],
    'search of all': ['GET', 'broker/allpreferences?search=absent'],
    'one of all, by id': ['GET', `broker/allpreferences?id=${lastId}`],
    inventory: ['GET', `virtualhostnode/${node}/reports/inventory?limit=100000`],
    expand: ['GET', 'broker/preferences/dashboard/all?expand=references'],
    'list, expanded': ['GET', 'broker/visiblepreferences?expand=references'],
    'list of all, expanded': ['GET', 'broker/allpreferences?expand=references'],
    _sync: ['POST', '_sync', { reads }],
  };
}

/** The first request of a new function, which dies if it needs a larger heap. */
async function measure(rig, folder, token, request) {
  const lambda = rig.lambda(join(folder, request[0].toLowerCase()), {
    NODE_OPTIONS: `--max-old-space-size=${HEAP_MB}`,
  });
  const started = await lambda.usage();
  const { ms, result } = await lambda.invoke(eventFor(token, ...request));
  succeeded(result);
  const { cpuMs, peakMb } = await lambda.usage();
  await lambda.stop();
  return { ms, cpuMs: cpuMs - started.cpuMs, peakMb };
}

export async function heavy({ bundles: [folder] }) {
  const data = [];
  for (const [filled, objects, filling] of FILLINGS) {
    await withRig(async (rig) => {
      // A first sweep marks the index of shares as complete.
      await rig.functions.sweep({ force: true });
      for (const node of filling.length > 0 ? ['private', 'shared'] : ['shared']) {
        const stored = await fill(rig, node, objects, filling, node === 'shared');
        const token = await rig.token(`reader-${node}`, [node]);
        for (const [name, request] of Object.entries(requestsOf(node, stored))) {
          data.push({ filled, request: `${name}, ${node}`, ...(await measure(rig, folder, token, request)) });
        }
      }
    });
  }
  const rows = FILLINGS.map(([filled]) => {
    const runs = data.filter((run) => run.filled === filled);
    const most = (figure) => Math.max(...runs.map((run) => run[figure]));
    const { request, ms } = runs.find((run) => run.ms === most('ms'));
    return [
      filled,
      request,
      number(ms),
      number(most('cpuMs')),
      number(most('peakMb')),
      verdict(ms / 1000, MOST_MS / 1000, ' s'),
    ];
  });
  const columns = ['Sets full of', 'Slowest request', 'ms', 'Most CPU, ms', 'Peak memory, MB', 'Target'];
  return { data, blocks: { heavy: table(columns, rows) } };
}
