import { isDeepStrictEqual } from 'node:util';
import { DEFAULT_MODEL } from '../../shared/platform/config/config.ts';
import { Model } from '../../shared/platform/config/model.ts';
import { StartError } from './base/start-error.ts';
import type { Stack } from './stack.ts';

/** The objects of one model, and queries that suit them. */
interface Samples {
  /** Path and attributes, parents first. */
  readonly objects: readonly (readonly [string, object])[];
  readonly category: string;
  readonly plural: string;
  /** The numeric attribute that the queries rank by. */
  readonly measure: string;
  readonly columns: string;
}

const QUEUES = [
  ['shop/orders', 4820, 3, 'active'],
  ['shop/payments', 3140, 2, 'active'],
  ['shop/shipping', 1275, 0, 'stalled'],
  ['shop/emails', 640, 4, 'active'],
  ['shop/returns', 12, 1, 'active'],
  ['reports/exports', 2260, 0, 'stalled'],
  ['reports/audit', 0, 1, 'active'],
] as const;

const BROKER_SAMPLES: Samples = {
  objects: [
    ['virtualhostnode/sample', {}],
    ['virtualhost/sample/shop', {}],
    ['virtualhost/sample/reports', {}],
    ...QUEUES.map(([path, depth, consumers, state]) => [`queue/sample/${path}`, { depth, consumers, state }] as const),
    ['exchange/sample/shop/events', { kind: 'topic' }],
    ['port/sample-amqp', { port: 5672 }],
  ],
  category: 'queue',
  plural: 'queues',
  measure: 'depth',
  columns: 'name, $parent.name AS host, depth, consumers, state',
};

/** Four objects of each category, below the first of the category above. */
function samplesFor(model: Model): Samples {
  const categories = [...model.lineages].toSorted(([, a], [, b]) => a.length - b.length);
  const objects = categories.slice(1).flatMap(([category, lineage]) =>
    [4200, 2600, 1300, 150].map((size, index) => {
      const steps = lineage.map((level) => ({ category: level, name: `sample-${level === category ? index + 1 : 1}` }));
      return [model.pathOf(steps), { size, state: index === 2 ? 'stalled' : 'active' }] as const;
    }),
  );
  const category = categories.at(-1)?.[0] ?? model.root;
  return { objects, category, plural: `${category} objects`, measure: 'size', columns: 'name, size, state' };
}

type Send = (method: string, path: string, body?: object) => Promise<Response>;

/** Its PUTs only create. */
async function signIn(stack: Stack, user: string): Promise<Send> {
  // As an object admin, whom no access list keeps out.
  const authorization = `Bearer ${await stack.token(user, ['ops', 'admins'])}`;
  return async (method, path, body) => {
    const headers = { authorization, ...(method === 'PUT' ? { 'If-None-Match': '*' } : {}) };
    const response = await fetch(`${stack.url}/api/latest/${path}`, { method, headers, body: JSON.stringify(body) });
    // What is in the way is the user's own, and stays.
    if (response.ok || [404, 409, 412].includes(response.status)) return response;
    throw new StartError(`The sample data can't be stored: ${(await response.json()).detail}`);
  };
}

async function addPreferences(stack: Stack, root: string, samples: Samples): Promise<void> {
  const { category, plural, measure, columns } = samples;
  const [alice, bob, admin] = await Promise.all([signIn(stack, 'alice'), signIn(stack, 'bob'), signIn(stack, 'admin')]);
  const at = (type: string, name: string): string => `${root}/preferences/${type}/${encodeURIComponent(name)}`;
  const described = (what: string, value: object): object => ({ description: `Sample data: ${what}.`, value });
  const shared = { visibilityList: ['ops'] };
  const addQuery = async (send: Send, name: string, what: string, value: object): Promise<{ id: string }> => {
    await send('PUT', at('query', name), { ...described(what, { category, ...value }), ...shared });
    return { id: (await (await send('GET', at('query', name))).json()).id };
  };

  const ranked = { orderBy: `${measure} DESC` };
  const busiest = { ...ranked, select: `name, ${measure}`, where: `${measure} > 500` };
  const stalled = { select: columns, where: "state = 'stalled'" };
  const retired = at('query', 'Retired report');
  const hasRetired = (await alice('GET', retired)).ok;
  const references = {
    busiest: await addQuery(alice, `Busiest ${plural}`, `a ${measure} above 500`, busiest),
    all: await addQuery(alice, `All ${plural}`, `ranked by ${measure}`, { ...ranked, select: columns }),
    stalled: await addQuery(bob, `Stalled ${plural}`, 'those that need a look', stalled),
    retired: await addQuery(alice, 'Retired report', 'restore it, to try undoing a delete', {}),
  };
  const widgets = [
    { reference: 'busiest', display: 'bar' },
    { reference: 'stalled', display: 'count' },
    { reference: 'all', display: 'table' },
    { reference: 'retired', title: 'Retired report' },
  ];
  const overview = described('a chart, a count, a table and a query that has gone', { widgets });
  await alice('PUT', at('dashboard', 'Overview'), { ...overview, ...shared, references });
  if (!hasRetired) await alice('DELETE', retired);

  await alice('PUT', at('timezone', 'default'), described('a time zone', { timeZone: 'Europe/Paris' }));
  await alice('PUT', at('X-table', 'default'), described('overrides one key of a default', { rows: 100 }));
  await alice('PUT', at('setting', 'dark'), described('a setting', { value: true }));
  const locked = described('a locked default', { value: 'en', locked: true });
  await admin('PUT', `${root}/defaultpreferences/setting/language`, locked);
  const defaults = `${root}/defaultpreferences/X-table/default`;
  await admin('PUT', defaults, described('for everyone', { rows: 25, density: 'roomy', refreshSeconds: 60 }));
  await admin('PUT', `${defaults}?group=ops`, described('for one group', { refreshSeconds: 10 }));
}

/** Fills the store through the API, once, so that what a user has since changed or deleted stays so. */
export async function addSampleData(stack: Stack): Promise<void> {
  const model = new Model(stack.config.model);
  const samples = isDeepStrictEqual(stack.config.model, DEFAULT_MODEL) ? BROKER_SAMPLES : samplesFor(model);
  const send = await signIn(stack, 'sample-data');
  const marker = `${model.root}/preferences/X-demo/added`;
  if ((await send('GET', marker)).ok) return;
  // With no period it logs nothing, but the statistics report shows it.
  const pattern = `\${this:path}: ${samples.measure}=\${${samples.measure}}, state=\${state}`;
  const context = { [`qpid.${samples.category}.statisticsReportPattern`]: pattern };
  for (const [path, attributes] of samples.objects) {
    const isTop = path.split('/').length === 2 && model.lineageOf(samples.category)[0] === path.split('/')[0];
    await send('PUT', path, { attributes: { sample: true, ...attributes }, context: isTop ? context : undefined });
  }
  await addPreferences(stack, model.root, samples);
  await send('PUT', marker, { description: 'Sample data: while this is here, --demo adds nothing.', value: {} });
  await stack.drain();
}
