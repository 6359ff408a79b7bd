import { ok } from '../../support/api.ts';

let sequence = 0;

/** A write of one merge patch's worth, to `X-ui/<name>` on the root, as a new change. */
export const write = (name, value, fields = {}) => ({
  ...{ object: 'broker', type: 'X-ui', name, ifVersion: null, changes: { page: ++sequence } },
  edits: [{ path: [], value }],
  ...fields,
});

export const read = (name, fields = {}) => ({ kind: 'value', object: 'broker', type: 'X-ui', name, ...fields });
export const list = (type, fields = {}) => ({ kind: 'list', object: 'broker', type, ...fields });

/** A user whom no other test has, with `sync(writes, reads)`. */
export function syncingUser(api, groups = []) {
  const name = crypto.randomUUID();
  const user = api.as(name, groups);
  const sync = async (writes, reads = []) => ok(await user.post('_sync', { user: `dev:${name}`, writes, reads }));
  return { ...user, name, sync };
}

/** Each result's status, or its error's code. */
export const outcomes = (results) => results.map(({ status, error }) => error?.code ?? status);
