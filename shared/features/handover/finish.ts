import type { HintKind } from '../preferences/hints.ts';
import type { FinishMove } from '../preferences/update-after-move.ts';

/** Loaded on first use, since few writes ever meet a transfer. */
export function finishingMoves(hints: readonly HintKind[]): FinishMove {
  return async (scope, set) => (await import('./object.ts')).finishMoveIn({ ...scope, hints }, set);
}
