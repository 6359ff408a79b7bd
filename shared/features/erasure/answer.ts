import { asBoolean, asFields, optional } from '../../base/fields.ts';
import { readPrincipal } from '../../base/principals.ts';
import { invalidField, Problem } from '../../base/problem.ts';
import type { ApiRequest, Reply } from '../../platform/http/route.ts';
import { jobIn } from '../../platform/stream/job.ts';
import { findHandoverOf } from '../handover/stored.ts';
import { DRY_RUN, USER } from '../owners/parameters.ts';
import type { FinishMove } from '../preferences/update-after-move.ts';
import { countErasable, startErasure } from './erase.ts';
import { findUserToErase } from './find-user.ts';

export async function erase(request: ApiRequest, finishMove: FinishMove): Promise<Reply> {
  const { session, rights, parameters } = request;
  const { naming } = rights;
  request.audit('erase-user', '');
  rights.requireSuperUser("erase a user's preferences");
  const fields = request.text().trim() === '' ? new Map() : asFields(request.json(), '', ['user', 'dryRun']);
  const inBody = optional(fields, 'user', '', (json, pointer) => readPrincipal(json, pointer, naming));
  const given = parameters.principal(USER, naming) ?? inBody;
  if (given === undefined) throw invalidField('/user', 'Name the user to erase, as {"user": "…"} or ?user=.');
  if (inBody && inBody.meant !== given.meant) throw invalidField('/user', 'The body and ?user= name different users.');
  const dryRun = optional(fields, 'dryRun', '', asBoolean) === true || parameters.flag(DRY_RUN);
  const user = await findUserToErase(session, given);
  request.audit(dryRun ? 'count-user' : 'erase-user', user);
  if (await findHandoverOf(session, user)) {
    throw new Problem(
      'transfer-unfinished',
      'A transfer from or to this user is under way; erase them when it is done.',
    );
  }
  if (dryRun)
    return { status: 200, body: JSON.stringify({ deleted: await countErasable(session, user), user, dryRun }) };
  if (request.config.events) await (await import('../events/erasures.ts')).announceErasure(session, user);
  const { deleted, isFinished } = await startErasure(jobIn(request), finishMove, user);
  return { status: isFinished ? 200 : 202, body: JSON.stringify({ deleted, user }) };
}
