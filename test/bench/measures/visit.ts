import { KEPT_VERSIONS } from '../../../shared/features/history/retention.ts';
import { savedQueries } from '../rig/data.ts';
import { READER_GROUPS, shareWithReader } from './counts.ts';

/** More than a set's sync log holds. */
const EARLIER_VISITS = KEPT_VERSIONS + 10;

/**
 * The store's requests for a page with ten values and a shared list on one object, by a user of long standing: the set
 * also has ten saved queries, and its history and sync log are full.
 */
export async function countVisit({ as, count }, object) {
  const alice = as('alice', READER_GROUPS);
  const names = Array.from({ length: 10 }, (_, index) => `setting-${index}`);
  const values = names.map((name) => ({ kind: 'value', object, type: 'X-ui', name }));
  const reads = [...values, { kind: 'list', object, type: 'query', shared: true }];
  await shareWithReader(as, object);
  await alice('PUT', `${object}/preferences`, {
    query: savedQueries(10),
    'X-ui': names.map((name) => ({ name, value: { mode: 'light', width: 200 } })),
  });

  let response;
  const sync = async (body, user = alice) => {
    response = await user('POST', '_sync', { user: user === alice ? 'dev:alice' : 'dev:newcomer', ...body });
    const refused = [...response.writes, ...response.reads].find(
      ({ status }) => !/^(ok|saved|unchanged)$/.test(status),
    );
    if (refused) throw new Error(`An entry of the benchmark got ${JSON.stringify(refused)}`);
  };
  const counted = async (body, user) => ({
    ...(await count(() => sync(body, user))),
    responseBytes: Buffer.byteLength(JSON.stringify(response)),
  });
  const change = (visit, ifVersion) => ({
    ...{ object, type: 'X-ui', name: names[0], ifVersion },
    edits: [{ path: ['width'], value: 300 + visit }],
    changes: { [`writer-${visit}`.padEnd(11, '0')]: Date.now() },
  });
  await sync({ reads: values });
  let { version } = response.reads[0].state;
  for (let visit = 0; visit < EARLIER_VISITS; visit++) {
    await sync({ writes: [change(visit + 10, version)] });
    ({ version } = response.writes[0].state);
  }

  const load = await counted({ reads });
  const unchanged = reads.map((read, index) => ({ ...read, ifNoneMatch: response.reads[index].etag }));
  return {
    load,
    reread: await counted({ reads: unchanged }),
    values: await counted({ reads: values }),
    change: await counted({ writes: [change(0, version)] }),
    firstChange: await counted({ writes: [change(0, null)], reads: values.slice(1) }, as('newcomer', READER_GROUPS)),
  };
}
