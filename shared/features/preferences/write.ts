import { asObject } from '../../base/fields.ts';
import type { Json } from '../../base/json.ts';
import { pointerTo } from '../../base/problem.ts';
import type { ApiRequest, Reply, Served } from '../../platform/http/route.ts';
import { loadValue } from '../values/load.ts';
import { type Draft, type DraftContext, patchedDraft, readDraft, readDraftList, readDraftMap } from './draft.ts';
import { checkCount } from './fit.ts';
import type { Plan } from './plan.ts';
import { planById, planByName } from './plan.ts';
import { foldType, isInScope, type Preference } from './preference.ts';
import type { Shape } from './render.ts';
import type { SetResource } from './resource.ts';
import type { SetRoutes } from './routes.ts';
import { UPSERT } from './routes.ts';
import type { WriteHooks } from './save.ts';
import { savePreferences } from './save.ts';
import type { PreferenceSet } from './sets.ts';
import { addressedIn, scopeOf, shapeOf } from './shapes.ts';
import { typesOf } from './types.ts';
import { requireUnchanged, writeReply } from './write-reply.ts';

type SetHandler = (request: ApiRequest, set: PreferenceSet, hooks: WriteHooks) => Promise<Reply>;

const put: SetHandler = (request, set, hooks) => {
  const scope = scopeOf(request);
  const shape = shapeOf(scope);
  const drafts = readDrafts(request, set, readBody(request, set), shape);
  return save(request, hooks, set, shape, shape === 'one', (existing) => {
    requireUnchanged(request, existing, scope);
    return planByName(existing, drafts, scope);
  });
};

const post: SetHandler = (request, set, hooks) => {
  const scope = scopeOf(request);
  const body = readBody(request, set);
  const shape = shapeOf(scope) === 'list' && body instanceof Map ? 'one' : shapeOf(scope);
  const drafts = readDrafts(request, set, body, shape);
  return save(request, hooks, set, shape, true, (existing) => {
    requireUnchanged(request, existing, scope, shape === 'one' ? drafts[0]?.id : undefined);
    if (scope.name === undefined) return planById(existing, drafts);
    const identified = drafts.map((draft) => ({ ...draft, id: draft.id ?? addressedIn(request, existing).id }));
    return planById(existing, identified);
  });
};

const patch: SetHandler = (request, set, hooks) => {
  const changes = request.json();
  const mayCreate = request.parameters.flag(UPSERT);
  return save(request, hooks, set, 'one', true, async (existing) => {
    const scope = scopeOf(request);
    requireUnchanged(request, existing, scope);
    const isNew = mayCreate && !existing.some((preference) => isInScope(preference, scope));
    const current = isNew ? undefined : { address: set.address, preference: addressedIn(request, existing) };
    const text = current ? await loadValue(request.session, set.address, current.preference.value) : '{}';
    return planByName(existing, [patchedDraft(current, text, changes, draftContext(request, set))]);
  });
};

function save(
  request: ApiRequest,
  hooks: WriteHooks,
  set: PreferenceSet,
  shape: Shape,
  mayBe201: boolean,
  plan: (existing: readonly Preference[]) => Plan | Promise<Plan>,
): Promise<Reply> {
  return savePreferences(request, hooks, set, {
    plan,
    answer: (applied) => writeReply(request, hooks, set.address, applied, shape, mayBe201),
  });
}

function draftContext({ rights, target }: ApiRequest, { address }: PreferenceSet): DraftContext {
  return { naming: rights.naming, associatedId: address.associatedId, type: target.type, name: target.name };
}

/** Refuses more preferences than a set can hold, before any of them is read. */
function readBody(request: ApiRequest, set: PreferenceSet): Json {
  const shape = shapeOf(scopeOf(request));
  return request.json((body) => {
    if (shape === 'one' || typeof body !== 'object' || body === null) return;
    const lists: unknown[] = shape === 'map' ? Object.values(body) : [body];
    const count = lists.reduce<number>((sum, list) => sum + (Array.isArray(list) ? list.length : 0), 0);
    checkCount(count, set.preferences.length);
  });
}

function readDrafts(request: ApiRequest, set: PreferenceSet, body: Json, shape: Shape): Draft[] {
  const storedTypes = new Set(set.preferences.map(({ type }) => foldType(type)));
  // A misspelt type is refused even with an empty list, unless it is one that was configured once and is still stored.
  const requireType = (type: string, pointer?: string): void => {
    if (!storedTypes.has(foldType(type))) typesOf(request.config).require(type, pointer);
  };
  const context = draftContext(request, set);
  if (context.type !== undefined) {
    requireType(context.type);
    return shape === 'one' ? [readDraft(body, '', context)] : readDraftList(body, '', context);
  }
  for (const type of asObject(body, '').keys()) requireType(type, pointerTo('', type));
  return readDraftMap(body, context);
}

function writing(verb: keyof SetRoutes, handler: SetHandler): (resource: SetResource, hooks: WriteHooks) => Served {
  return ({ routes, open }, hooks) => ({
    routes: routes[verb],
    handle: async (request) => handler(request, await open(request, true), hooks),
  });
}

export const putting = writing('put', put);
export const posting = writing('post', post);
export const patching = writing('patch', patch);
