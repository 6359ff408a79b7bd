import * as v from 'valibot';
import { mapParallel } from '../../base/parallel.ts';
import type { Reaction } from '../../platform/stream/change.ts';
import { failingLast } from '../../platform/stream/guard.ts';
import { defineTask } from '../../platform/stream/tasks.ts';
import { onSetWritten } from '../preferences/changes.ts';
import type { PreferenceSet } from '../preferences/sets.ts';
import { readSet } from '../preferences/sets.ts';
import type { SetCheck } from '../preferences/sweep.ts';
import { referringSets } from './back-references.ts';
import { mendSet } from './mend.ts';

const mendSchema = v.object({
  kind: v.literal('mend'),
  target: v.object({ associatedId: v.string(), holder: v.string() }),
  after: v.optional(v.string()),
});

/** Mends every set that refers to one. */
export const MEND_TASK = defineTask('mend', mendSchema, (job, task) =>
  failingLast(async (guard) => {
    for await (const { items, next } of referringSets(job.session, task.target, task.after)) {
      await mapParallel(items, 8, (referrer) => guard(() => mendSet(job.session, referrer)));
      if (next !== undefined && job.isOutOfTime()) return { ...task, after: next };
    }
    return undefined;
  }),
);

export const MEND_REFERENCES: Reaction = onSetWritten('references', async (job, { before, after, hasObject }) => {
  const { session } = job;
  if (!(await hasObject(session))) return;
  const targetsChanged = hasLostOrRegained(before, after);
  const known = new Set(linksOf(before));
  // A new reference's target may have gone after the writer looked, and before there was a referrer to mend.
  const hasNewLink = linksOf(after).some((link) => !known.has(link));
  if (targetsChanged || hasNewLink || (before.move && !after.move)) await mendSet(session, after.address);
  if (targetsChanged) await MEND_TASK.start(job, { kind: 'mend', target: after.address });
});

export const CHECK_REFERENCES: SetCheck = async ({ session }, set) => {
  if (set.preferences.every(({ references }) => references.length === 0)) return set;
  await mendSet(session, set.address, set);
  return readSet(session, set.address);
};

/** Whether a preference was deleted or restored. */
function hasLostOrRegained(before: PreferenceSet, after: PreferenceSet): boolean {
  const had = new Set(before.preferences.map(({ id }) => id));
  const arrivals = after.preferences.filter(({ id }) => !had.has(id));
  return (
    after.preferences.length - arrivals.length < had.size ||
    arrivals.some(({ createdDate, lastUpdatedDate }) => createdDate !== lastUpdatedDate)
  );
}

function linksOf({ preferences }: PreferenceSet): string[] {
  return preferences.flatMap(({ id, references }) =>
    references.map((target) => `${id} ${target.id} ${target.holder} ${target.awaitedUntil}`),
  );
}
