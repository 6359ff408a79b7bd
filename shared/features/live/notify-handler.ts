import { groupBy } from '../../base/collections.ts';
import { mapParallel } from '../../base/parallel.ts';
import { describeFailure } from '../../base/telemetry.ts';
import { Model, type Step } from '../../platform/config/model.ts';
import type { Invocation, Runtime } from '../../platform/runtime/runtime.ts';
import { deleteItems } from '../../platform/store/write.ts';
import { jobFor } from '../../platform/stream/job.ts';
import type { Chain } from '../objects/object.ts';
import { readConnection } from './connections.ts';
import type { Gateway, Live } from './gateway.ts';
import type { News, NotifyEvent } from './news.ts';
import { type Candidate, findCandidates, showsTo } from './recipients.ts';
import { recordReach } from './subscribe.ts';
import { chainAt, reachedId } from './subscriber.ts';
import { forget, readSubscription } from './subscriptions.ts';

/** A slow connection holds one of these places until the gateway's call is given up on. */
const CONNECTIONS_AT_ONCE = 100;

export type NotifyHandler = (event: NotifyEvent, invocation: Invocation) => Promise<void>;
type ChainReader = (steps: readonly Step[]) => Promise<Chain | undefined>;

/** Sends `changed` to the subscribers whom some news concerns, once for each subscription. */
export function notifyHandler(runtime: Runtime, gateway: Gateway): NotifyHandler {
  const { config, database } = runtime;
  const model = new Model(config.model);
  return async ({ news }, invocation) => {
    const live = { session: jobFor(runtime, invocation).session, config, model, gateway };
    const readChain = chainReader(live);
    const failures: unknown[] = [];
    const noteFailure = (error: unknown): Candidate[] => {
      failures.push(error);
      return [];
    };
    const candidates = await findCandidates(live, news).catch(noteFailure);
    const byConnection = [...groupBy(candidates, ({ connectionId }) => connectionId)];
    await mapParallel(byConnection, CONNECTIONS_AT_ONCE, async ([id, its]) => {
      await notifyConnection(live, id, its, readChain).catch(noteFailure);
    });
    if (failures.length === 0) return;
    const fields = { requestId: invocation.awsRequestId, failures: failures.length, ...describeFailure(failures[0]) };
    database.telemetry.log('error', 'notices lost', fields);
  };
}

/** Reads each path once, however many listen there. */
function chainReader({ session, model }: Live): ChainReader {
  const chains = new Map<string, Promise<Chain | undefined>>();
  return (steps) => {
    const path = model.pathOf(steps);
    const chain = chains.get(path) ?? chainAt(session, steps);
    chains.set(path, chain);
    return chain;
  };
}

async function notifyConnection(
  live: Live,
  id: string,
  candidates: readonly Candidate[],
  readChain: ChainReader,
): Promise<void> {
  const { session, gateway } = live;
  const [connection, subscribed] = await Promise.all([
    readConnection(live, id),
    Promise.all(
      Array.from(
        groupBy(candidates, ({ subscriptionId }) => subscriptionId),
        async ([subscriptionId, listeners]) => ({
          listeners,
          subscription: await readSubscription(live, id, subscriptionId),
        }),
      ),
    ),
  ]);
  // Not closed, which would itself tell of a change.
  if (connection && connection.expiresAt <= session.now()) return forget(live, connection);
  for (const { listeners, subscription } of subscribed) {
    if (!connection || !subscription) {
      await deleteItems(
        session,
        listeners.map(({ key }) => key),
      );
      continue;
    }
    const news = listeners.flatMap((listener) => listener.news);
    const chain = await readChain(subscription.steps);
    const reached = reachedId(connection.rights, chain);
    // By what is stored, since a deleted object's access lists can't be read, and a purge deletes many times over.
    const hasComeOrGone = reached !== subscription.reached && news.some(({ kind }) => kind === 'object');
    const shown = chain && reached !== '' ? news.filter((one) => showsTo(connection.rights, chain, one)) : [];
    // First, so that a change made in answer to the notice is compared with what the subscriber then knows.
    if (hasComeOrGone) await recordReach(live, connection, subscription, reached);
    if (!hasComeOrGone && shown.length === 0) continue;
    const changes = hasComeOrGone ? undefined : ownChangesIn(shown);
    const isOpen = await gateway.post(id, { type: 'changed', object: subscription.object, changes });
    if (!isOpen) return forget(live, connection);
  }
}

/** The ids of the subscriber's own changes, if all the news is of those. The page that made them need not read again. */
function ownChangesIn(news: readonly News[]): string[] | undefined {
  const own = new Set(news.flatMap((one) => (one.kind === 'own' && one.change) || []));
  const isOwn = (one: News): boolean => one.kind !== 'object' && own.has(one.change ?? '');
  return news.every(isOwn) ? [...own] : undefined;
}
