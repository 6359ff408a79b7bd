import { asFields, asList, asObject, asString, optional } from '../../base/fields.ts';
import { type Json, type JsonObject, stringifyJson } from '../../base/json.ts';
import { invalidField, Problem } from '../../base/problem.ts';
import { identityClaimsOf, userNamedBy } from '../../platform/auth/caller.ts';
import type { IssuerConfig } from '../../platform/config/config.ts';
import type { ApiRequest, Reply } from '../../platform/http/route.ts';
import type { WriteHooks } from '../preferences/save.ts';
import { parseRead, parseWrite, type Write } from './entries.ts';
import { readLists } from './lists.ts';
import { Results } from './results.ts';
import { SYNC_LIMITS } from './routes.ts';
import { logKeyOf } from './value-state.ts';
import { syncValues } from './values.ts';

export async function answerSync(request: ApiRequest, hooks: WriteHooks): Promise<Reply> {
  const { model, rights, session, liveUrl } = request;
  const body = asFields(request.json(), '', ['user', 'claims', 'writes', 'reads']);
  const givenWrites = optional(body, 'writes', '', asList) ?? [];
  const givenReads = optional(body, 'reads', '', asList) ?? [];
  requireFewEnough(givenWrites.length + givenReads.length);
  const issuer = issuerOf(request);
  const isForCaller = givenWrites.length === 0 || intendedUser(body, issuer) === rights.caller.user;

  const results = new Results(request);
  const parseOwnWrite = writeParser(request, isForCaller);
  const writes = parseEach(givenWrites, '/writes', results, parseOwnWrite);
  const reads = parseEach(givenReads, '/reads', results, (json, pointer) => parseRead(json, pointer, request));
  const valueReads = reads.valid.filter((read) => read.kind !== 'list');
  const listReads = reads.valid.filter((read) => read.kind === 'list');

  const syncingValues = syncValues(request, hooks, writes.valid, valueReads, results);
  // A list must show the request's own writes.
  if (writes.valid.length > 0) await syncingValues;
  await Promise.all([syncingValues, readLists(request, hooks, listReads, results)]);
  results.reportOutages();

  const about = JSON.stringify({
    user: rights.caller.user,
    identityClaims: identityClaimsOf(issuer),
    root: model.root,
    time: session.now(),
    live: liveUrl === undefined ? undefined : { url: liveUrl },
  });
  const entries = `"writes":${results.render(writes.all)},"reads":${results.render(reads.all)}`;
  return { status: 200, body: `${about.slice(0, -1)},${entries}}` };
}

function requireFewEnough(count: number): void {
  if (count <= SYNC_LIMITS.entries) return;
  const detail = `The request has ${count} writes and reads; send at most ${SYNC_LIMITS.entries} at a time.`;
  throw new Problem('too-many-entries', detail);
}

function issuerOf({ config, rights }: ApiRequest): IssuerConfig {
  const issuer = config.issuers.find(({ domain }) => domain === rights.caller.domain);
  if (!issuer) throw new TypeError("The caller's issuer is not configured");
  return issuer;
}

/** Whom the writes were made for. A page that has had no response yet knows only its token's claims. */
function intendedUser(body: JsonObject, issuer: IssuerConfig): string | undefined {
  const user = optional(body, 'user', '', asString);
  const claims = optional(body, 'claims', '', asObject);
  if ((user === undefined) === (claims === undefined)) {
    throw invalidField('/user', 'Say whom the writes were made for, in either "user" or "claims".');
  }
  return claims ? userNamedBy(JSON.parse(stringifyJson(claims)), issuer) : user;
}

function writeParser(request: ApiRequest, isForCaller: boolean): (json: Json, pointer: string) => Write {
  const seen = new Set<string>();
  return (json, pointer) => {
    if (!isForCaller) throw new Problem('wrong-user', 'This write was made for another user than the token names.');
    const write = parseWrite(json, pointer, request);
    for (const writer of write.changes.keys()) {
      const key = `${request.model.pathOf(write.steps)} ${logKeyOf(write)} ${writer}`;
      if (seen.has(key)) {
        throw new Problem('duplicate', "Send one writer's changes to one preference as one write.", { pointer });
      }
      seen.add(key);
    }
    return write;
  };
}

/** An entry that can't be read fails alone. In `all`, an empty object holds its place. */
function parseEach<Entry extends object>(
  given: readonly Json[],
  pointer: string,
  results: Results,
  parse: (json: Json, pointer: string) => Entry,
): { all: object[]; valid: Entry[] } {
  const valid: Entry[] = [];
  const all = given.map((json, index) => {
    try {
      const entry = parse(json, `${pointer}/${index}`);
      valid.push(entry);
      return entry;
    } catch (error) {
      const unreadable = {};
      results.fail(unreadable, error);
      return unreadable;
    }
  });
  return { all, valid };
}
