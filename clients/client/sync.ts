import { type ErrorFields, isPreferencesError, PreferencesError } from './errors.ts';
import { unexpectedResponse } from './failures.ts';
import { type Json, type JsonObject, stringifyJson } from './json.ts';
import { type ClientOptions, Transport } from './transport.ts';

/** One preference as the caller sees it on one object. */
export interface SyncAddress {
  /** The object's path, or `''` for the root. */
  readonly object: string;
  readonly type: string;
  readonly name: string;
  /** For a type with `maxPerOwner` 1: its one entry, whatever that is called. */
  readonly single?: boolean;
  /** For the type `setting`. The entry fails if the configuration defines a type of its own by that name. */
  readonly builtIn?: boolean;
}

export interface SyncEdit {
  /** Keys, from the top of the value. */
  readonly path: readonly string[];
  /** An object is merged in, and all else replaces. Left out, the key is removed; with no keys, the preference is. */
  readonly value?: Json;
  /** An object replaces too. */
  readonly replace?: boolean;
}

export interface SyncWrite extends SyncAddress {
  readonly edits: readonly SyncEdit[];
  /** Each writer's random id, and the rising number of its last change in this write. A change is applied once. */
  readonly changes: Readonly<Record<string, number>>;
  /** The id of its oldest change. A later write with the same one, on the same version, may extend this write. */
  readonly firstChange?: string;
  /** The `version` that the edits were made for, or `null` if nothing is stored. */
  readonly ifVersion: string | null;
  /** Also applies the write if the preference has not been written or reset since this time. */
  readonly orUnchangedSince?: number;
}

export interface SyncValueRead extends SyncAddress {
  readonly kind: 'value';
  /** An earlier result's `etag`. */
  readonly ifNoneMatch?: string;
}

export interface SyncListRead {
  readonly kind: 'list';
  readonly object: string;
  readonly type: string;
  readonly shared?: boolean;
  readonly summary?: boolean;
  /** The previous page's `next`. */
  readonly after?: string;
  readonly ifNoneMatch?: string;
}

/** All of the caller's settings on one object. */
export interface SyncSettingsRead {
  readonly kind: 'settings';
  readonly object: string;
  /** The previous page's `next`. */
  readonly after?: string;
}

export interface SyncRequest {
  /** Whom the writes were made for, as the service names them. */
  readonly user?: string;
  /** In place of `user`: the claims of the token under which the writes were made. */
  readonly claims?: JsonObject;
  readonly writes?: readonly SyncWrite[];
  readonly reads?: readonly (SyncValueRead | SyncListRead | SyncSettingsRead)[];
}

export interface SyncState {
  /** The caller's own value on the object. */
  readonly own?: JsonObject;
  /** All weaker layers, merged. For a setting, the one of them that wins. */
  readonly inherited?: JsonObject;
  /** For a setting: `inherited` is a locked default, which wins over `own`. */
  readonly locked?: boolean;
  readonly version: string;
  /** The caller's own preference has been neither written nor reset since this time. */
  readonly changedAt: number;
  /** Each recent writer's last change that was applied. */
  readonly applied: Readonly<Record<string, number>>;
  /** `applied` may lack changes that were applied up to this time. */
  readonly forgottenAt: number;
  /** Of two states, the one with the higher number is the newer. */
  readonly asOf: number;
}

/** An entry that was refused, or that the request had no room for. */
export type SyncNotDone = { readonly status: 'failed'; readonly error: ErrorFields } | { readonly status: 'deferred' };

export type SyncWriteResult =
  { readonly status: 'saved' | 'conflict'; readonly state: SyncState; readonly etag?: string } | SyncNotDone;

export type SyncReadResult =
  | {
      readonly status: 'ok';
      readonly etag: string;
      /** For a value. */
      readonly state?: SyncState;
      /** For a list, with `next` where it has another page. */
      readonly items?: readonly Json[];
      readonly next?: string;
      /** For settings, which may also have a `next`. `asOf` is as in a state, and holds for those without a value too. */
      readonly settings?: readonly { readonly name: string; readonly state: SyncState }[];
      readonly asOf?: number;
    }
  | { readonly status: 'unchanged' }
  | SyncNotDone;

export interface SyncResponse {
  readonly user: string;
  /** The claims that decide `user`, as paths into a token's payload. */
  readonly identityClaims: readonly (readonly string[])[];
  /** The root's path. A service that has no settings gives none. */
  readonly root?: string;
  /** The service's clock as it answered. */
  readonly time: number;
  readonly live?: { readonly url: string };
  readonly writes: readonly SyncWriteResult[];
  readonly reads: readonly SyncReadResult[];
}

/**
 * Sends up to 100 writes and reads, on any objects, as one request. The store does this for you.
 *
 * @example
 * const { reads } = await sendSync({ url, token }, { reads: [{ kind: 'list', object: 'broker', type: 'query' }] });
 */
export async function sendSync(
  options: ClientOptions,
  request: SyncRequest,
  { keepalive }: { keepalive?: boolean } = {},
): Promise<SyncResponse> {
  const effect = request.writes?.length ? 'repeatable' : 'none';
  const response = await new Transport(options)
    .json<SyncResponse>({ method: 'POST', path: '_sync', body: stringifyJson(request), effect, keepalive })
    .catch(explainMissingRoute);
  if (typeof response?.user === 'string' && Array.isArray(response.writes)) return response;
  throw new PreferencesError(unexpectedResponse(200, String(options.url)));
}

/** An older service takes `_sync` for a category that it does not have. */
function explainMissingRoute(error: unknown): never {
  if (!isPreferencesError(error) || error.status !== 404) throw error;
  const detail = 'The service has no route POST /api/latest/_sync; upgrade the service, or check its URL.';
  throw new PreferencesError({ code: 'route-not-found', status: error.status, detail, cause: error });
}
