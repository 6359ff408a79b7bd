import { groupBy } from '../../base/collections.ts';
import { stringifyJson } from '../../base/json.ts';
import { Problem } from '../../base/problem.ts';
import { fitsResponse, requireFitting } from '../../platform/http/paging.ts';
import type { ApiRequest } from '../../platform/http/route.ts';
import { addressKey } from '../preferences/preference.ts';
import type { WriteHooks } from '../preferences/save.ts';
import type { PreferenceSet } from '../preferences/sets.ts';
import type { SettingsRead, ValueRead, Write } from './entries.ts';
import { type Results, UNCHANGED } from './results.ts';
import { SYNC_LIMITS } from './routes.ts';
import { answerSettings } from './settings.ts';
import { bytesOf, etagOf, type ObjectSets, openSets, renderState, stateOf, type ValueState } from './value-state.ts';
import { commitWrites, type WriteOutcome } from './write.ts';

type Read = ValueRead | SettingsRead;

/** A request's entries on one object, and the sets that they need. */
interface OpenObject {
  readonly sets: ObjectSets;
  readonly writes: readonly Write[];
  readonly reads: readonly Read[];
}

/** Commits the writes, and then answers them and the reads from the sets in memory. */
export async function syncValues(
  request: ApiRequest,
  hooks: WriteHooks,
  writes: readonly Write[],
  reads: readonly Read[],
  results: Results,
): Promise<void> {
  const objects = await openObjects(request, writes, reads, results);
  const written = new Map<string, PreferenceSet>();
  const outcomes = new Map<Write, WriteOutcome>();
  await Promise.all(
    objects.map(async ({ sets, writes: all }) => {
      const fitting = all.filter((write) => results.reserve(bytesAfter(write, stateOf(request, sets, write))));
      if (fitting.length === 0) return;
      const committed = await results.attempt(fitting, () => commitWrites(request, hooks, sets, fitting));
      if (committed) written.set(addressKey(committed.set.address), committed.set);
      for (const [write, outcome] of committed?.outcomes ?? []) outcomes.set(write, outcome);
    }),
  );

  // A write on one object also shows in what the objects below it inherit.
  const latest = (set: PreferenceSet): PreferenceSet => written.get(addressKey(set.address)) ?? set;
  const answers = objects.flatMap((object) => {
    const sets = { inherited: object.sets.inherited.map(latest), own: latest(object.sets.own) };
    const answerWrite = async (write: Write): Promise<void> => {
      const outcome = outcomes.get(write);
      if (outcome instanceof Problem) throw outcome;
      if (outcome) results.set(write, await writeResult(request, outcome, stateOf(request, sets, write)));
    };
    return [
      ...object.writes.map((write) => results.attempt([write], () => answerWrite(write))),
      ...object.reads.map((read) => results.attempt([read], () => answerRead(request, read, sets, results))),
    ];
  });
  await Promise.all(answers);
}

async function openObjects(
  request: ApiRequest,
  writes: readonly Write[],
  reads: readonly Read[],
  results: Results,
): Promise<OpenObject[]> {
  const pathOf = ({ steps }: Write | Read): string => request.model.pathOf(steps);
  const opening = [...groupBy([...writes, ...reads], pathOf).values()].slice(0, SYNC_LIMITS.objects).map((entries) =>
    results.attempt(entries, async () => ({
      sets: await openSets(request, entries[0].steps),
      writes: writes.filter((write) => entries.includes(write)),
      reads: reads.filter((read) => entries.includes(read)),
    })),
  );
  return (await Promise.all(opening)).filter((object) => object !== undefined);
}

/** An upper bound on the values in a write's result. */
function bytesAfter({ edits }: Write, before: ValueState): number {
  const texts = edits.map(({ path, value = null }) => stringifyJson([...path, value]));
  return texts.reduce((sum, text) => sum + Buffer.byteLength(text), bytesOf(before));
}

/** Where a read would be refused, the result has only the caller's own value, and no `etag`. */
async function writeResult(request: ApiRequest, status: 'saved' | 'conflict', state: ValueState): Promise<string> {
  const whole = request.rights.caller.groups && (await renderState(request, state));
  if (whole && fitsResponse(whole)) return `{"status":"${status}","etag":"${etagOf(state)}","state":${whole}}`;
  return `{"status":"${status}","state":${await renderState(request, { ...state, inherited: [] })}}`;
}

async function answerRead(request: ApiRequest, read: Read, sets: ObjectSets, results: Results): Promise<void> {
  // Refuses a token that only points to its groups, as `effectivepreferences` does.
  request.rights.groups();
  if (read.kind === 'settings') return answerSettings(request, read, sets, results);
  const state = stateOf(request, sets, read);
  const etag = etagOf(state);
  if (etag === read.ifNoneMatch) return results.set(read, UNCHANGED);
  if (!results.reserve(bytesOf(state))) return;
  const json = requireFitting(await renderState(request, state), 'shrink the value or its defaults');
  results.set(read, `{"status":"ok","etag":"${etag}","state":${json}}`);
}
