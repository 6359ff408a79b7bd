import * as v from 'valibot';
import { unlessEmpty } from '../../base/collections.ts';
import { mapParallel } from '../../base/parallel.ts';
import type { Stored } from '../../base/principals.ts';
import type { Session } from '../../platform/store/database.ts';
import type { Page } from '../../platform/store/query.ts';
import { failingLast } from '../../platform/stream/guard.ts';
import type { Job } from '../../platform/stream/job.ts';
import { addTask, type DefinedTask, defineTask } from '../../platform/stream/tasks.ts';
import { setsEditedBy } from '../editing/editor-links.ts';
import { addressKey, type Preference, revised, type SetAddress } from '../preferences/preference.ts';
import { type PreferenceSet, readSets } from '../preferences/sets.ts';
import { type FinishMove, updateAfterMove } from '../preferences/update-after-move.ts';
import type { SetChange } from '../preferences/update-set.ts';
import { setsSharedWith } from '../sharing/audience-links.ts';

const mentionsSchema = v.object({
  kind: v.literal('unmention'),
  user: v.string(),
  field: v.picklist(['grants', 'lastUpdatedBy']),
  after: v.optional(v.string()),
});
type Mentions = v.InferOutput<typeof mentionsSchema>;

function without(user: string, preference: Preference, at: number): Preference {
  const grants = unlessEmpty(preference.grants?.filter(({ kind, to }) => kind !== 'users' || to !== user));
  const lastUpdatedBy = preference.lastUpdatedBy === user ? undefined : preference.lastUpdatedBy;
  const isSame = grants?.length === preference.grants?.length && lastUpdatedBy === preference.lastUpdatedBy;
  return isSame ? preference : revised(preference, { grants, lastUpdatedBy }, at);
}

function setsMentioning(
  session: Session,
  { user, field, after }: Omit<Mentions, 'kind'>,
): AsyncIterable<Page<SetAddress>> {
  return field === 'grants'
    ? setsSharedWith(session, { kind: 'user', name: user }, after, 50)
    : setsEditedBy(session, user, after);
}

/** Whether others' preferences name the user, or did so lately. */
export async function mentionsOf(session: Session, user: string): Promise<Stored> {
  let stored: Stored = 'nothing';
  for (const field of mentionsSchema.entries.field.options) {
    for await (const { items } of setsMentioning(session, { user, field })) {
      for await (const { preferences } of readSets(session, items)) {
        if (preferences.some((preference) => without(user, preference, 0) !== preference)) return 'data';
      }
      if (items.length > 0) stored = 'traces';
    }
  }
  return stored;
}

/** A transfer can move a mention into a set that has already been cleaned, so this repeats until no set has moved. */
async function removeMentions(job: Job, finishMove: FinishMove, task: Mentions): Promise<Mentions | undefined> {
  let known = new Set<string>();
  for (let pass = task; ; pass = { ...task, after: undefined }) {
    const moves = new Set<string>();
    const rest = await removeOnce(job, finishMove, pass, moves);
    if (rest || [...moves].every((move) => known.has(move))) return rest;
    if (job.isOutOfTime()) return { ...task, after: undefined };
    known = moves;
  }
}

/** Adds to `moves` each set that a transfer has written, with the time of that. */
function removeOnce(
  job: Job,
  finishMove: FinishMove,
  task: Mentions,
  moves: Set<string>,
): Promise<Mentions | undefined> {
  const { session } = job;
  const { user } = task;
  const change = ({ address, preferences, movedAt }: PreferenceSet, at: number): SetChange<undefined> => {
    if (movedAt > 0) moves.add(`${addressKey(address)} ${movedAt}`);
    return { preferences: preferences.map((one) => without(user, one, at)), growth: 'none', result: undefined };
  };
  return failingLast(async (guard) => {
    for await (const { items, next } of setsMentioning(session, task)) {
      await mapParallel(items, 8, (address) => guard(() => updateAfterMove(job, finishMove, address, change)));
      if (next !== undefined && job.isOutOfTime()) return { ...task, after: next };
    }
    return undefined;
  });
}

/** Takes an erased user's name out of others' preferences. */
export function mentionsTask(finishMove: FinishMove): DefinedTask<Mentions> {
  return defineTask('unmention', mentionsSchema, (job, task) => removeMentions(job, finishMove, task));
}

/** False if some grants are left to the background. */
export async function eraseMentions(job: Job, finishMove: FinishMove, user: string): Promise<boolean> {
  const rest = await removeMentions(job, finishMove, { kind: 'unmention', user, field: 'grants' });
  if (rest) await addTask(job.session, rest);
  await mentionsTask(finishMove).start(job, { kind: 'unmention', user, field: 'lastUpdatedBy' });
  return !rest;
}
