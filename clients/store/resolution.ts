import type { SyncEdit } from '../client/index.ts';
import type { Edit } from './edits.ts';
import type { Effect, View } from './effect.ts';
import type { Value } from './json-values.ts';
import type { Reader } from './setting-value.ts';

/** One preference as the service has it. */
export interface Stored {
  readonly own?: Value;
  readonly inherited?: Value;
  /** For a setting: `inherited` is a locked default. */
  readonly locked?: boolean;
  /** When `own` was last written or reset, by the service's clock. */
  readonly changedAt: number;
}

export interface ChangeToMerge extends Effect {
  /** By the service's clock. */
  readonly madeAt: number;
  /** Runs an updater function on another value. Where it gives nothing, the recorded effect is merged. */
  readonly rerun?: (view: View) => Effect | undefined;
  /** For a setting that this page has opened. */
  readonly reader?: Reader;
}

/**
 * Why an edit is not stored:
 * - `outdated`: someone's later change is there.
 * - `placeholder`: saved work is there that the user had not been shown.
 * - `locked`, `newer-version`: the setting is locked, or a newer version of the application has stored it.
 */
type LossReason = 'outdated' | 'placeholder' | 'locked' | 'newer-version';

export interface Loss {
  readonly edit: Edit;
  readonly reason: LossReason;
}

/** What to apply for an edit, or why it is lost. One that `yields` is left out, and nothing is lost by that. */
export type Verdict = SyncEdit | LossReason | 'yields';

/** What becomes of one change. */
export interface Resolution {
  /** What to apply. */
  readonly edits: readonly SyncEdit[];
  /** Those of the change's own edits that they stand for. */
  readonly kept: readonly Edit[];
  readonly lost: readonly Loss[];
  /** For a setting that had no value of the user's own: the inherited one, which is stored along with the change. */
  readonly copied?: Value;
}

export function decideEach(given: readonly Edit[], decide: (edit: Edit) => Verdict): Resolution {
  const edits: SyncEdit[] = [];
  const kept: Edit[] = [];
  const lost: Loss[] = [];
  for (const edit of given) {
    const verdict = decide(edit);
    if (typeof verdict !== 'string') {
      edits.push(verdict);
      kept.push(edit);
    } else if (verdict !== 'yields') lost.push({ edit, reason: verdict });
  }
  return { edits, kept, lost };
}
