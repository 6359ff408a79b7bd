import { setTimeout as sleep } from 'node:timers/promises';
import { mapParallel } from '../../base/parallel.ts';
import type { Job } from '../../platform/stream/job.ts';
import type { TaskKind } from '../../platform/stream/tasks.ts';
import { defineTask } from '../../platform/stream/tasks.ts';
import { locateById } from '../objects/locate.ts';
import type { Chain } from '../objects/object.ts';
import { ownedSets } from '../owners/links.ts';
import type { HintKind } from '../preferences/hints.ts';
import { moveOn, type Outcome, previewOn } from './object.ts';
import type { Handover } from './stored.ts';
import { handoverSchema, readHandover } from './stored.ts';

const POLL_MS = 200;

export interface Reporter {
  onOutcome(chain: Chain, outcome: Outcome): void;
  /** After an object's preferences have moved. */
  onObject?(chain: Chain, associatedId: string): Promise<void>;
}

/** Goes through the leaver's objects, and returns what is left if time runs out. */
export async function handOver(
  job: Job,
  hints: readonly HintKind[],
  handover: Handover,
  reporter: Reporter,
  isDryRun = false,
): Promise<Handover | undefined> {
  const { kind, from, to, scope } = handover;
  let { after } = handover;
  for await (const { items, next } of ownedSets(job.session, from, after, 8)) {
    const finished = await mapParallel(items, 4, async ({ associatedId }) => {
      const chain = await locateById(job.session, associatedId);
      if (!chain) return true;
      const moving = { ...job, hints, handover, report: (outcome: Outcome) => reporter.onOutcome(chain, outcome) };
      if (isDryRun) await previewOn(moving, associatedId);
      else if (!(await moveOn(moving, associatedId))) return false;
      await reporter.onObject?.(chain, associatedId);
      return true;
    });
    const isPageDone = !finished.includes(false);
    if (isPageDone) after = items.at(-1)?.associatedId ?? after;
    if (!isPageDone || (next !== undefined && !isDryRun && job.isOutOfTime())) return { kind, from, to, scope, after };
  }
  return undefined;
}

/** False if the request that holds it has finished, or stored what is left. */
async function outlastsItsRequest({ session }: Job, { from, heldUntil = 0 }: Handover): Promise<boolean> {
  while (session.now() < heldUntil) {
    await sleep(POLL_MS);
    if ((await readHandover(session, from))?.task.heldUntil !== heldUntil) return false;
  }
  return true;
}

export function handoverTask(hints: readonly HintKind[]): TaskKind {
  return defineTask('handover', handoverSchema, async (job, handover) => {
    if (!(await outlastsItsRequest(job, handover))) return undefined;
    const { from, to } = handover;
    return handOver(job, hints, handover, {
      onOutcome(_, { refused }) {
        if (refused.length === 0) return;
        job.session.database.telemetry.log('warn', 'transfer left some', { from, to, left: refused.length });
      },
    });
  });
}
