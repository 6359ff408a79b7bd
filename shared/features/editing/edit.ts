import { asObject } from '../../base/fields.ts';
import { Problem } from '../../base/problem.ts';
import { requireConditions } from '../../platform/http/conditions.ts';
import type { ApiRequest, Handler, Reply, Served } from '../../platform/http/route.ts';
import type { Applied } from '../preferences/apply.ts';
import type { Draft, DraftContext } from '../preferences/draft.ts';
import { patchedDraft, readDraft } from '../preferences/draft.ts';
import { refusalOfFormat2, SetFull } from '../preferences/fit.ts';
import type { Plan } from '../preferences/plan.ts';
import { planOf } from '../preferences/plan.ts';
import type { HeldPreference, Preference } from '../preferences/preference.ts';
import { preferenceNotFound } from '../preferences/preference.ts';
import type { WriteHooks } from '../preferences/save.ts';
import { savePreferences } from '../preferences/save.ts';
import { writeReply } from '../preferences/write-reply.ts';
import { isVisible, mayEdit } from '../sharing/access.ts';
import type { Found } from '../sharing/visible.ts';
import { loadValue } from '../values/load.ts';
import { openShared } from './read.ts';
import { PATCH_SHARED_ROUTE, PUT_SHARED_ROUTE } from './routes.ts';

type Drafting = (held: HeldPreference, context: DraftContext) => Draft | Promise<Draft>;

/** A preference may change owner while it is being edited. The edit then follows it. */
async function edit(request: ApiRequest, hooks: WriteHooks, draftOf: Drafting): Promise<Reply> {
  for (;;) {
    try {
      return await editWhereFound(request, hooks, await openShared(request), draftOf);
    } catch (error) {
      if (!(error instanceof LeftItsSet)) throw error;
    }
  }
}

class LeftItsSet extends Problem {
  constructor() {
    super('preference-not-found', 'There is no such preference here.');
  }
}

/** An ordinary write of the owner's set, with the right checked on the very version that it replaces. */
function editWhereFound(request: ApiRequest, hooks: WriteHooks, found: Found, draftOf: Drafting): Promise<Reply> {
  const { rights, config } = request;
  const { set, address, preference: opened } = found;
  const isEditor = address.holder !== rights.caller.user;
  const plan = async (existing: readonly Preference[]): Promise<Plan> => {
    const previous = existing.find(({ id }) => id === opened.id);
    if (!previous) throw new LeftItsSet();
    if (!isVisible(request, { address, preference: previous })) throw preferenceNotFound();
    const held = { address, preference: previous };
    if (!mayEdit(request, held))
      throw new Problem('forbidden', 'You may read this preference, but have no grant to edit it.');
    const refusal = isEditor && refusalOfFormat2(config, "An edit of another's preference");
    if (refusal) throw refusal;
    requireConditions(request, true, [previous.revision]);
    const { id, type, name } = previous;
    const draft = await draftOf(held, { naming: rights.naming, associatedId: address.associatedId, type, name });
    const visibilityList = previous.visibilityList.map((meant) => ({ meant }));
    return planOf(existing, [{ draft: { ...draft, visibilityList }, id, name, previous }]);
  };
  const answer = (applied: Applied): Reply => writeReply(request, hooks, address, applied, 'one');
  return savePreferences(request, hooks, set, { plan, answer, isEditor }).catch((error: unknown) => {
    if (!isEditor || !(error instanceof SetFull)) throw error;
    // How much the owner keeps is not the editor's to know.
    throw new Problem(
      'set-too-large',
      `That would pass a limit of its owner's on this object: the ${error.unit} may come to ${error.limit}.`,
    );
  });
}

export function puttingShared(hooks: WriteHooks): Served {
  const handle: Handler = (request) =>
    edit(request, hooks, (_, context) => {
      if (request.header('if-match') === undefined) {
        throw new Problem(
          'precondition-required',
          "Send the ETag that you read in If-Match, so that no one else's edit is lost; or use PATCH.",
        );
      }
      const fields = new Map(asObject(request.json(), ''));
      fields.delete('visibilityList');
      return readDraft(fields, '', context);
    });
  return { routes: [PUT_SHARED_ROUTE], handle };
}

export function patchingShared(hooks: WriteHooks): Served {
  const handle: Handler = (request) =>
    edit(request, hooks, async (held, context) => {
      const patch = asObject(request.json(), '');
      if (patch.has('visibilityList')) {
        throw new Problem('forbidden', 'Only its owner shares a preference, through "preferences".', {
          pointer: '/visibilityList',
        });
      }
      return patchedDraft(held, await loadValue(request.session, held.address, held.preference.value), patch, context);
    });
  return { routes: [PATCH_SHARED_ROUTE], handle };
}
