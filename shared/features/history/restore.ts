import { Problem } from '../../base/problem.ts';
import type { ApiRequest, Reply } from '../../platform/http/route.ts';
import { canReach } from '../objects/open.ts';
import type { WriteHooks } from '../preferences/save.ts';
import { savePreferences } from '../preferences/save.ts';
import { scopeOf } from '../preferences/shapes.ts';
import { requireUnchanged, writeReply } from '../preferences/write-reply.ts';
import { forEachObject } from '../references/follow.ts';
import { forwardedTo } from '../references/forwards.ts';
import { findValue } from '../values/load.ts';
import { readVersion } from './items.ts';
import { openHistory } from './open.ts';
import { planRestore, readRestoreInput } from './restore-plan.ts';
import { isVoid, KEPT_MS } from './retention.ts';

export async function restore(request: ApiRequest, hooks: WriteHooks): Promise<Reply> {
  const scope = scopeOf(request);
  const input = readRestoreInput(request.json());
  const { set, entries } = await openHistory(request, request.target.steps, scope);
  const entry = entries.find(({ revision }) => revision === input.revision);
  const version = entry && (await readVersion(request.session, entry));
  // The restored preference gets a copy, so that the version's expiry can't take its value.
  const text = version && (await findValue(request.session, set.address, version.value));
  if (!entry || !version || text === undefined) throw noSuchRevision();
  // These targets were there when the version was, so they can be restored for at least as long.
  const own = version.references.filter((reference) => reference.holder === set.address.holder);
  const reachable = await forEachObject(own, async (id) => id === set.address.associatedId || canReach(request, id));
  const name = entry.of?.name ?? version.name;
  return savePreferences(request, hooks, set, {
    // Its earlier versions follow it to the new name.
    renames: input.name !== undefined && input.name !== name,
    plan: async (existing, current) => {
      // Or an erasure since the version was read would be undone.
      if (isVoid(entry.replacedAt, current, request.session.now())) throw noSuchRevision();
      const isLive = existing.some(({ id }) => id === version.id);
      if (!isLive && (await forwardedTo(request.session, set.address, version.id))) throw noSuchRevision();
      requireUnchanged(request, existing, { ...scope, name: input.name ?? scope.name });
      return planRestore(existing, { ...version, name }, text, input);
    },
    answer: (applied) => writeReply(request, hooks, set.address, applied, 'one'),
    restoring: ({ label, associatedId }) => {
      const reference = own.find((candidate) => candidate.label === label);
      const awaitedUntil = reference?.awaitedUntil ?? entry.replacedAt + KEPT_MS;
      const isRestorable = reference && reachable.get(associatedId) && awaitedUntil > request.session.now();
      return isRestorable ? { ...reference, awaitedUntil } : undefined;
    },
  });
}

function noSuchRevision(): Problem {
  const detail =
    'The history has no such revision. A version appears a moment after it is replaced, and stays 30 days.';
  return new Problem('preference-not-found', detail, { pointer: '/revision' });
}
