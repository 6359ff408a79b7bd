import type { Context } from '../../platform/auth/context.ts';
import { loadValue } from '../values/load.ts';
import { type Applied, applyPlan, type WriteRules } from './apply.ts';
import type { HintKind } from './hints.ts';
import type { Plan } from './plan.ts';
import type { Preference, SetAddress } from './preference.ts';
import type { ReadHooks } from './read.ts';
import type { PreferenceSet } from './sets.ts';
import { typesOf } from './types.ts';
import { type FinishMove, updateAfterMove } from './update-after-move.ts';

/** Finds the targets of a plan's references. One serves all attempts of a write. */
export interface ReferenceFinder {
  prepare(set: PreferenceSet, plan: Plan): Promise<WriteRules['link']>;
}

/** What the features that build on preferences add to every write. */
export interface WriteHooks extends Pick<ReadHooks, 'annotate'> {
  readonly hints: readonly HintKind[];
  readonly finishMove: FinishMove;
  findReferences(context: Context, restoring?: WriteRules['link']): ReferenceFinder;
}

export interface Saving<R> {
  /** Called on each attempt with the set as it then is. */
  plan(existing: readonly Preference[], set: PreferenceSet): Plan | Promise<Plan>;
  /** Called before the commit, so it may still refuse. */
  answer(applied: Applied): R;
  /** The caller is not the owner, and leaves the groups as they are. */
  readonly isEditor?: boolean;
  /** A preference may get another name than its earlier versions have. */
  readonly renames?: boolean;
  /** For a restore: stands in for references whose targets are not found, and lets the set be as large as it was. */
  readonly restoring?: WriteRules['link'];
}

/** The rules for a caller's ordinary write to their own set. */
export function writeRules(
  { session, rights, config }: Context,
  address: SetAddress,
  at: number,
  link: WriteRules['link'],
): WriteRules {
  return {
    address,
    types: typesOf(config),
    at,
    textOf: (value) => loadValue(session, address, value),
    mayShareWith: (group) => rights.isIn([group]),
    link,
  };
}

/** A caller's write to a set: planned, linked to what it refers to, checked and committed, all or nothing. */
export function savePreferences<R>(
  context: Context,
  hooks: WriteHooks,
  opened: PreferenceSet,
  saving: Saving<R>,
): Promise<R> {
  const { rights, config } = context;
  const { address } = opened;
  const { restoring, isEditor = false } = saving;
  const linker = hooks.findReferences(context, restoring);
  return updateAfterMove(
    context,
    hooks.finishMove,
    address,
    async (set, at) => {
      const plan = await saving.plan(set.preferences, set);
      const link = await linker.prepare(set, plan);
      const applied = await applyPlan(set.preferences, plan, {
        ...writeRules(context, address, at, link),
        isVerbatim: restoring !== undefined,
        ...(isEditor && { editor: rights.caller.user, mayShareWith: () => true }),
      });
      return {
        preferences: applied.preferences,
        result: saving.answer(applied),
        renames: saving.renames,
        growth: { hints: hooks.hints, limits: { config, isLenient: restoring !== undefined } },
      };
    },
    opened,
  );
}
