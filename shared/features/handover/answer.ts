import { asBoolean, asFields, asString, optional } from '../../base/fields.ts';
import { domainOf, readPrincipal } from '../../base/principals.ts';
import { invalidField, Problem, quote } from '../../base/problem.ts';
import type { ApiRequest, Reply } from '../../platform/http/route.ts';
import type { Session } from '../../platform/store/database.ts';
import { storeUnavailable } from '../../platform/store/database.ts';
import { jobIn } from '../../platform/stream/job.ts';
import type { StoredTask } from '../../platform/stream/tasks.ts';
import { replaceTask, settleTask } from '../../platform/stream/tasks.ts';
import { findUser } from '../owners/find-user.ts';
import { DRY_RUN } from '../owners/parameters.ts';
import { refusalOfFormat2 } from '../preferences/fit.ts';
import type { WriteHooks } from '../preferences/save.ts';
import { TransferReport } from './report.ts';
import type { Handover } from './stored.ts';
import { handoverKey, isBeingErased, listHandovers, readHandover, unfinished } from './stored.ts';
import type { Reporter } from './task.ts';
import { handOver } from './task.ts';
import { findEditable, hasNothingStored, privateTargets } from './warnings.ts';

/** The longest that the background waits for a request before it takes over. */
const HOLD_MS = 30_000;

async function readHandoverRequest(request: ApiRequest): Promise<{ handover: Handover; dryRun: boolean }> {
  const { session, rights, parameters } = request;
  const fields = asFields(request.json(), '', ['from', 'to', 'scope', 'dryRun']);
  const user = (key: string): Promise<string> =>
    findUser(session, readPrincipal(fields.get(key), `/${key}`, rights.naming));
  const [from, to] = [await user('from'), await user('to')];
  if (from === to) throw invalidField('/to', '"from" and "to" name the same user.');
  if (domainOf(from) !== domainOf(to))
    throw invalidField('/to', `${quote(to)} is not of the same domain as ${quote(from)}.`);
  const scope = optional(fields, 'scope', '', asString) ?? 'shared';
  if (scope !== 'shared' && scope !== 'all') throw invalidField('/scope', 'The scope must be "shared" or "all".');
  const dryRun = optional(fields, 'dryRun', '', asBoolean) === true || parameters.flag(DRY_RUN);
  return { handover: { kind: 'handover', from, to, scope }, dryRun };
}

/** What two transfers in a chain pass on would depend on which is ahead on each object. */
async function chainedTo(session: Session, handover: Handover): Promise<Handover | undefined> {
  return (await listHandovers(session)).find(({ from, to }) => to === handover.from || from === handover.to);
}

/** Stores the task before any work, so that it outlives this request, and an erasure knows of it. */
async function claim(session: Session, handover: Handover): Promise<StoredTask> {
  const current = await readHandover(session, handover.from);
  const before = current ? undefined : await chainedTo(session, handover);
  if (before) throw unfinished(before);
  const isOther = current && (current.task.to !== handover.to || current.task.scope !== handover.scope);
  const held: Handover = { ...handover, heldUntil: session.now() + HOLD_MS };
  const claimed = !isOther && (await replaceTask(session, handoverKey(handover.from), held, current));
  if (!claimed) throw unfinished(handover);
  // Of two that start at once, the one stored later sees the other now.
  const meanwhile = current ? undefined : await chainedTo(session, handover);
  if (!meanwhile) return claimed;
  await settleTask(session, claimed);
  throw unfinished(meanwhile);
}

export async function transfer(request: ApiRequest, { hints }: WriteHooks): Promise<Reply> {
  const { session, rights, config, model } = request;
  request.audit('transfer-user', '');
  rights.requireSuperUser("transfer a user's preferences");
  const { handover, dryRun } = await readHandoverRequest(request);
  const { from, to } = handover;
  request.audit(dryRun ? 'preview-transfer' : 'transfer-user', `${from} to ${to}`);
  const refusal = refusalOfFormat2(config, 'A transfer');
  if (refusal) throw refusal;

  if (await isBeingErased(session, [from, to])) {
    throw new Problem('transfer-unfinished', 'One of these users is still being erased; try again when that is done.');
  }

  const job = jobIn(request);
  const report = new TransferReport(model);
  const reporter: Reporter = {
    onOutcome: (chain, outcome) => report.addOutcome(chain, outcome),
    async onObject(chain, associatedId) {
      for (const target of await privateTargets(session, handover, associatedId))
        report.addPrivateTarget(chain, target);
    },
  };
  const toIsUnknown = await hasNothingStored(session, to);
  const { isWhole } =
    handover.scope === 'all'
      ? await findEditable(job, from, (...found) => report.addEditable(...found))
      : { isWhole: true };
  const claimed = dryRun ? undefined : await claim(session, handover);
  const rest = await handOver(job, hints, handover, reporter, dryRun).catch(async (error: unknown) => {
    // Lets the background go on at once. If this fails too, it does when the hold ends.
    if (claimed) await settleTask(session, claimed, handover).catch(() => {});
    // A 4xx would promise that nothing has changed.
    throw error instanceof Problem && error.status < 500 ? storeUnavailable(error.code) : error;
  });
  if (claimed) await settleTask(session, claimed, rest);

  const about = { from, to, dryRun: dryRun || undefined, toIsUnknown: toIsUnknown || undefined };
  return { status: rest ? 202 : 200, body: report.render(about, isWhole) };
}
