import { groupBy } from '../../base/collections.ts';
import { mapParallel } from '../../base/parallel.ts';
import type { Context } from '../../platform/auth/context.ts';
import { canReach } from '../objects/open.ts';
import type { WriteRules } from '../preferences/apply.ts';
import type { WantedReference } from '../preferences/draft.ts';
import type { Plan, PlannedWrite } from '../preferences/plan.ts';
import type { Reference, SetAddress } from '../preferences/preference.ts';
import { isDefaults } from '../preferences/preference.ts';
import type { ReferenceFinder } from '../preferences/save.ts';
import type { PreferenceSet } from '../preferences/sets.ts';
import { findVisibleWhereverMoved } from './follow.ts';

function targetKey({ associatedId, id }: { associatedId: string; id: string }): string {
  return `${associatedId} ${id}`;
}

/** A reference that a preference has already stays, even if its owner can no longer see the target. */
function keptReference(wanted: WantedReference, { previous }: PlannedWrite): Reference | undefined {
  const kept = previous?.references.find(
    ({ id, associatedId }) => id === wanted.id && associatedId === wanted.associatedId,
  );
  return kept && { ...kept, label: wanted.label };
}

/** Finds the targets of one request's new references, and remembers them across its attempts. */
export class Linker implements ReferenceFinder {
  private readonly targets = new Map<string, SetAddress | undefined>();

  /** `restoring` stands in for targets that are not found. */
  constructor(
    private readonly context: Context,
    private readonly restoring?: WriteRules['link'],
  ) {}

  async prepare(set: PreferenceSet, plan: Plan): Promise<WriteRules['link']> {
    const { address } = set;
    const idsOf = (list: readonly { id: string }[]): Set<string> => new Set(list.map(({ id }) => id));
    const after = idsOf([...plan.untouched, ...plan.writes]);
    const before = idsOf(set.preferences);
    // An editor must not learn what else the owner has, so their references are all sought.
    const seesSet = isDefaults(address.holder) || address.holder === this.context.rights.caller.user;
    const isInSet = ({ associatedId, id }: WantedReference): boolean =>
      seesSet && associatedId === address.associatedId && (after.has(id) || before.has(id));
    // A restore looks again even for what it keeps: the target may be deleted, and the reference about to be removed.
    const settled: typeof keptReference = (wanted, write) =>
      this.restoring?.(wanted, write) ? undefined : keptReference(wanted, write);
    const sought = plan.writes.flatMap((write) =>
      write.draft.references.filter(
        (wanted) => !isInSet(wanted) && !this.targets.has(targetKey(wanted)) && !settled(wanted, write),
      ),
    );
    const byObject = groupBy(sought, (wanted) => wanted.associatedId);
    await mapParallel([...byObject], 100, ([id, wanted]) =>
      this.seek(id, wanted, id === address.associatedId, byObject.size),
    );
    return (wanted, write) => {
      const inSet = after.has(wanted.id) ? address : undefined;
      const target = isInSet(wanted) ? inSet : this.targets.get(targetKey(wanted));
      return (
        settled(wanted, write) ?? (target ? { ...wanted, holder: target.holder } : this.restoring?.(wanted, write))
      );
    };
  }

  private async seek(
    associatedId: string,
    wanted: readonly WantedReference[],
    isOpen: boolean,
    objectsAtOnce: number,
  ): Promise<void> {
    const [reachable, found] = await Promise.all([
      isOpen || canReach(this.context, associatedId),
      findVisibleWhereverMoved(this.context, associatedId, new Set(wanted.map(({ id }) => id)), objectsAtOnce),
    ]);
    for (const reference of wanted) this.targets.set(targetKey(reference), undefined);
    for (const { address, preference } of reachable ? found : []) {
      this.targets.set(targetKey({ associatedId, id: preference.id }), address);
    }
  }
}
