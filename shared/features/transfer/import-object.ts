import { unlessEmpty } from '../../base/collections.ts';
import { Problem } from '../../base/problem.ts';
import type { Context } from '../../platform/auth/context.ts';
import { judgeGrant } from '../grants/rules.ts';
import { applyPlan } from '../preferences/apply.ts';
import type { PlannedWrite } from '../preferences/plan.ts';
import { alreadyExists, keyOf, planByName, planOf } from '../preferences/plan.ts';
import { nameKey, type Preference, type Reference } from '../preferences/preference.ts';
import type { WriteHooks } from '../preferences/save.ts';
import type { PreferenceSet } from '../preferences/sets.ts';
import { openSet } from '../preferences/sets.ts';
import { typesOf } from '../preferences/types.ts';
import { updateAfterMove } from '../preferences/update-after-move.ts';
import type { SetChange } from '../preferences/update-set.ts';
import { checkFit } from '../preferences/update-set.ts';
import { renderAccess } from '../sharing/access.ts';
import { loadValue } from '../values/load.ts';
import type { StatedTarget } from './line.ts';
import type { ReadyLine } from './read-import.ts';
import type { LineOutcome } from './report.ts';
import type { FoundTarget, TargetIndex } from './targets.ts';

export interface ObjectImport {
  readonly owner: string;
  readonly dryRun: boolean;
  readonly hooks: WriteHooks;
  readonly targets: TargetIndex;
  /** What to do with a line whose preference exists. */
  onConflict(line: ReadyLine, existing: Preference): 'skip' | 'overwrite' | 'fail';
}

export function identify({
  entry,
  line,
  path,
  draft,
}: ReadyLine): Pick<LineOutcome, 'entry' | 'line' | 'object' | 'type' | 'name'> {
  return { entry, line, object: path, type: draft.type, name: draft.name };
}

/** Writes one object's lines, all or none. */
export async function importObject(
  context: Context,
  lines: readonly [ReadyLine, ...ReadyLine[]],
  options: ObjectImport,
): Promise<LineOutcome[]> {
  const { session } = context;
  const { owner, targets } = options;
  const [{ steps, path }] = lines;
  const opened = await openSet(context, steps, owner);
  const elsewhere = new Map<StatedTarget, FoundTarget | undefined>();
  await Promise.all(
    lines.flatMap(({ references }) =>
      references.map(async ({ target }) => {
        if (!target) return;
        const whole = { ...target, object: target.object ?? path, owner: target.owner ?? { meant: owner } };
        if (whole.object !== path || whole.owner.meant !== owner) elsewhere.set(target, await targets.find(whole));
      }),
    ),
  );
  const change = (set: PreferenceSet, at: number): Promise<SetChange<LineOutcome[]>> =>
    merge(context, set, at, lines, elsewhere, options);
  if (!options.dryRun) return updateAfterMove(context, options.hooks.finishMove, opened.address, change, opened);
  const { preferences, result } = await change(opened, session.now());
  checkFit(opened, preferences, { config: context.config, isLenient: true });
  return result.map(({ id: _id, revision: _revision, ...outcome }) => outcome);
}

async function merge(
  context: Context,
  { address, preferences: existing }: PreferenceSet,
  at: number,
  lines: readonly ReadyLine[],
  elsewhere: ReadonlyMap<StatedTarget, FoundTarget | undefined>,
  { onConflict, hooks: { hints } }: ObjectImport,
): Promise<SetChange<LineOutcome[]>> {
  const { session, config } = context;
  const drafts = lines.map((line) => line.draft);
  const planned = planByName(existing, drafts).writes;
  const ids = new Map([
    ...existing.map((preference) => [nameKey(preference), preference.id] as const),
    ...planned.map((write) => [keyOf(write), write.id] as const),
  ]);
  const resolve = (target: StatedTarget): FoundTarget | undefined => {
    const id = ids.get(nameKey(target));
    return elsewhere.has(target) || id === undefined ? elsewhere.get(target) : { ...address, id };
  };
  const skipped: LineOutcome[] = [];
  const accepted = planned.flatMap((write, index) => {
    const line = lines[index];
    if (!line) return [];
    const policy = write.previous ? onConflict(line, write.previous) : 'overwrite';
    if (policy === 'fail') {
      const { message } = alreadyExists(write, 'choose onConflict=skip or overwrite');
      throw new Problem(
        'already-exists',
        `Nothing was imported on this object, because of line ${line.line}. ${message}`,
      );
    }
    if (policy === 'skip') {
      skipped.push({ ...identify(line), status: 'skipped', id: write.id });
      return [];
    }
    // An heir may keep the groups that came with a preference.
    const inherited = line.droppedGroups.filter((group) => write.previous?.inherited?.groups.includes(group));
    const droppedGroups = line.droppedGroups.filter((group) => !inherited.includes(group));
    const visibilityList = [...write.draft.visibilityList, ...inherited.map((meant) => ({ meant }))];
    const links = new Map<string, Reference>();
    for (const { label, target } of line.references) {
      const found = target && resolve(target);
      if (found) links.set(label, { label, ...found });
    }
    return {
      ...write,
      ...grantsOf(context, address.holder, line, write.previous),
      draft: { ...write.draft, visibilityList, references: [...links.values()] },
      droppedGroups,
      line,
      links,
    };
  });
  const linksById = new Map(accepted.map(({ id, links }) => [id, links]));
  const { preferences, outcomes } = await applyPlan(existing, planOf(existing, accepted), {
    address,
    types: typesOf(config),
    at,
    isVerbatim: true,
    textOf: (value) => loadValue(session, address, value),
    // Lines arrive without the groups that their owner is not in.
    mayShareWith: () => true,
    link: ({ label }, { id }) => linksById.get(id)?.get(label),
  });
  const written = accepted.flatMap(({ line, links, droppedGrants, droppedGroups }, index): LineOutcome[] => {
    const outcome = outcomes[index];
    if (!outcome) return [];
    const { id, revision } = outcome.preference;
    const droppedReferences = line.references.map(({ label }) => label).filter((label) => !links.has(label));
    const dropped = {
      droppedGrants,
      droppedGroups: unlessEmpty(droppedGroups),
      droppedReferences: unlessEmpty(droppedReferences),
    };
    return [{ ...identify(line), status: outcome.status, id, revision, ...dropped }];
  });
  return {
    preferences,
    result: [...skipped, ...written],
    growth: { hints, limits: { config, isLenient: true } },
  };
}

function grantsOf(
  { config, rights }: Context,
  owner: string,
  { grants: stated }: ReadyLine,
  previous: Preference | undefined,
): Pick<PlannedWrite, 'grants'> & Pick<LineOutcome, 'droppedGrants'> {
  if (!stated) return {};
  // Only the owner's token can say that a group is theirs, and a doubt must not widen access.
  const isOwnersGroup = (group: string): boolean => owner === rights.caller.user && rights.isIn([group]);
  const judged = stated.map((one) => judgeGrant(one, { config, owner, stored: previous?.grants, isOwnersGroup }));
  const dropped = stated.filter((_, index) => judged[index] instanceof Problem);
  return {
    grants: judged.flatMap((grant) => (grant instanceof Problem ? [] : grant)),
    droppedGrants: unlessEmpty(dropped.map((one) => renderAccess(one, one.access))),
  };
}
