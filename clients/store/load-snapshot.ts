import {
  type ClientOptions,
  isPreferencesError,
  normalPath,
  PreferencesError,
  type SyncResponse,
  type SyncSettingsRead,
  sendSync,
  stringifyJson,
} from '../client/index.ts';
import { applyEdits, occupantOf } from './edits.ts';
import { isObject } from './json-values.ts';
import { unverifiedClaimsOf } from './owner.ts';
import type { Snapshot, SnapshotCaller, SnapshotObject } from './setting-types.ts';
import { SETTINGS_UNSUPPORTED } from './setting-value.ts';
import type { StoreConfig } from './types.ts';

/** The service reads at most this many objects for one request. */
const OBJECTS_IN_REQUEST = 20;

/**
 * Reads the user's settings on the root, and on any other `objects`, for a server to render a page with. It keeps
 * nothing between calls. Without a token it sends nothing, and the snapshot is empty. An object that does not exist, or
 * is closed to the user, is left out.
 *
 * @example
 * const snapshot = await loadSnapshot({ url, token }, { objects: ['board/core/42'] });
 */
export async function loadSnapshot(
  config: Omit<ClientOptions, 'token'> & Pick<StoreConfig, 'token'>,
  { objects = [] }: { readonly objects?: readonly string[] } = {},
): Promise<Snapshot> {
  const token = await (typeof config.token === 'function' ? config.token() : config.token);
  if (!token) return { objects: [] };
  const paths = new Set(['', ...objects.map(normalPath)]);
  const due = Array.from(paths, (object): SyncSettingsRead => ({ kind: 'settings', object }));
  const loaded = new Map<string, SnapshotObject>();
  let response: SyncResponse;
  do {
    const reads = due.splice(0, OBJECTS_IN_REQUEST);
    response = await sendSync({ ...config, token }, { reads });
    for (const [index, read] of reads.entries()) {
      const rest = takeResult(loaded, read, response, index);
      if (rest) due.push(rest);
    }
  } while (due.length > 0);
  return { caller: callerOf(token, response), objects: [...loaded.values()] };
}

/** Adds one result to `loaded`. Returns the read for what is still missing of its object, if anything is. */
function takeResult(
  loaded: Map<string, SnapshotObject>,
  read: SyncSettingsRead,
  { root, time, reads }: SyncResponse,
  index: number,
): SyncSettingsRead | undefined {
  if (root === undefined) throw new PreferencesError(SETTINGS_UNSUPPORTED);
  const result = reads[index];
  if (result?.status === 'failed') {
    const error = new PreferencesError(result.error);
    if (!isPreferencesError(error, 'object-not-found', 'forbidden')) throw error;
    loaded.delete(read.object);
    return undefined;
  }
  if (result?.status !== 'ok') return read;
  const earlier = loaded.get(read.object);
  const page = (result.settings ?? []).map(({ name, state }) => ({ name, state: stringifyJson(state) }));
  loaded.set(read.object, {
    paths: read.object === '' ? ['', root] : [read.object],
    // It is 0 where nothing of the user's is stored, as after an erasure. What a browser has cached is then older.
    asOf: earlier?.asOf ?? (result.asOf || time),
    settings: [...(earlier?.settings ?? []), ...page],
  });
  return result.next === undefined ? undefined : { ...read, after: result.next };
}

/** A snapshot goes into a page, so it has only those of the token's claims that name the user. */
function callerOf(token: string, { user, identityClaims }: SyncResponse): SnapshotCaller {
  const all = unverifiedClaimsOf(token);
  const claims = applyEdits(
    {},
    identityClaims.map((path) => occupantOf(all, path)),
  );
  return { user, identityClaims, claims: isObject(claims) ? claims : {} };
}
