import * as v from 'valibot';

const moveSchema = v.object({
  id: v.string(),
  from: v.string(),
  to: v.string(),
  scope: v.picklist(['shared', 'all']),
  /** The move takes only preferences whose `nameKey` sorts after this. */
  after: v.optional(v.string()),
});

/** One step of a transfer, between two sets on one object. While a set has it as its mark, nobody else changes that set. */
export type Move = v.InferOutput<typeof moveSchema>;

const NO_MOVE = 'none';

export interface MoveMark {
  /** The `writtenAt` of the last write by a transfer, or 0. */
  readonly movedAt: number;
  readonly move?: Move;
  /** A release that has no marks wrote the set last, and may have left a transfer half done in it. */
  readonly mayHaveUnmarkedMove?: boolean;
}

export function decodeMoveMark(movedAt: number, text: string | undefined): MoveMark {
  if (text === undefined) return { movedAt, mayHaveUnmarkedMove: movedAt > 0 };
  return { movedAt, move: text === NO_MOVE ? undefined : v.parse(moveSchema, JSON.parse(text)) };
}

export function encodeMoveMark({ movedAt, move, mayHaveUnmarkedMove }: MoveMark): { movedAt?: number; move?: string } {
  if (movedAt === 0) return {};
  return { movedAt, move: move ? JSON.stringify(move) : mayHaveUnmarkedMove ? undefined : NO_MOVE };
}
