import { newRevision } from '../../base/revision.ts';
import { type Session, storeUnavailable } from '../../platform/store/database.ts';
import type { Move } from '../preferences/move-mark.ts';
import { nameKey, type Preference } from '../preferences/preference.ts';
import { type PreferenceSet, readSet } from '../preferences/sets.ts';
import { type SetChange, unchanged, updateSet } from '../preferences/update-set.ts';
import { type Arrival, planArrival } from './arrival.ts';
import { finishMove, type Mover, takenBy } from './move.ts';
import { type Handover, isDue, listHandovers, readHandover } from './stored.ts';

/** After this many moves in a row that settle nothing, it counts as contention. */
const IDLE_MOVES = 10;

export type Outcome = Pick<Arrival, 'arrived' | 'refused'>;

export interface Moving extends Mover {
  readonly handover: Handover;
  isOutOfTime(): boolean;
  /** Hears of each preference once it is the heir's alone, and of each that has to stay. */
  report(outcome: Outcome): void;
}

/** In this order, so that a preference which moves in between is seen twice, and never missed. */
export async function readBoth(
  session: Session,
  { from, to }: Pick<Handover, 'from' | 'to'>,
  associatedId: string,
): Promise<{ leaver: PreferenceSet; heir: PreferenceSet }> {
  const leaver = await readSet(session, { associatedId, holder: from });
  return { leaver, heir: await readSet(session, { associatedId, holder: to }) };
}

export async function previewOn({ session, config, handover, report }: Moving, associatedId: string): Promise<void> {
  const { leaver, heir } = await readBoth(session, handover, associatedId);
  const due = leaver.preferences.filter((preference) => isDue(handover, preference));
  report(planArrival(heir, due, config));
}

/** Hands over what is due on one object, in as many moves as it takes. False if time ran out. */
export async function moveOn(moving: Moving, associatedId: string): Promise<boolean> {
  const { session, handover } = moving;
  const { from, to, scope } = handover;
  let { leaver, heir } = await readBoth(session, handover, associatedId);
  let after: string | undefined;
  for (let idleMoves = 0, isFirst = true; idleMoves < IDLE_MOVES; isFirst = false) {
    const next: Move = { id: newRevision(), from, to, scope, after };
    const begun = leaver.move ?? (heir.move?.from === from ? heir.move : undefined);
    if (!begun && takenBy(next, leaver, heir).length === 0) return true;
    if (!isFirst && moving.isOutOfTime()) return false;
    const marked = begun ? leaver : await mark(session, next, leaver);
    const move = begun ?? marked.move;
    if (!move) return true;

    const taken = marked.move?.from === from ? takenBy(move, marked, heir) : [];
    const refused = await finishMove(moving, associatedId, move);
    ({ leaver, heir } = await readBoth(session, handover, associatedId));
    const arrived = arrivalsOf(taken, heir);
    const last = taken.at(-1);
    const isSettled = move.after === after && last !== undefined && arrived.length + refused.length === taken.length;
    moving.report({ arrived, refused: isSettled ? refused : [] });
    if (isSettled) after = nameKey(last);
    idleMoves = isSettled || arrived.length > 0 ? 0 : idleMoves + 1;
  }
  throw storeUnavailable('contention');
}

/** Resolves to the leaver's set with this mark, or with one that came first. It has none if the transfer is over. */
function mark(session: Session, move: Move, leaver: PreferenceSet): Promise<PreferenceSet> {
  const change = async (set: PreferenceSet): Promise<SetChange<PreferenceSet>> => {
    // Another run may have finished the transfer, and an erasure or a transfer back may be under way by now.
    if (set.move || (await readHandover(session, move.from))?.task.to !== move.to) return unchanged(set, set);
    return { ...unchanged(set, { ...set, move }), move };
  };
  return updateSet(session, leaver.address, change, leaver);
}

function arrivalsOf(taken: readonly Preference[], heir: PreferenceSet): Outcome['arrived'] {
  const copies = new Map(heir.preferences.map((one) => [one.id, one]));
  return taken.flatMap((preference) => {
    const copy = copies.get(preference.id);
    return copy?.inherited?.revision === preference.revision ? { preference, name: copy.name } : [];
  });
}

/** For a write that has met a mark, or a set in which an earlier release may have left a preference with two owners. */
export async function finishMoveIn(mover: Mover, { address, move }: PreferenceSet): Promise<boolean> {
  const { associatedId, holder } = address;
  if (move) {
    await finishMove(mover, associatedId, move);
    return true;
  }
  for (const handover of await listHandovers(mover.session)) {
    if (handover.from !== holder && handover.to !== holder) continue;
    const { leaver, heir } = await readBoth(mover.session, handover, associatedId);
    const copied = new Set(heir.preferences.map(({ id }) => id));
    if (!leaver.preferences.some(({ id }) => copied.has(id))) continue;
    return moveOn({ ...mover, handover, isOutOfTime: () => false, report: () => {} }, associatedId);
  }
  return false;
}
