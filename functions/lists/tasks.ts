import { eraseTask } from '../../shared/features/erasure/erase.ts';
import { mentionsTask } from '../../shared/features/erasure/mentions.ts';
import { handoverTask } from '../../shared/features/handover/task.ts';
import { purgeTask } from '../../shared/features/purge/triggers.ts';
import { MEND_TASK } from '../../shared/features/references/upkeep.ts';
import type { TaskKind } from '../../shared/platform/stream/tasks.ts';
import { HINTS } from './hints.ts';
import { FINISH_MOVE } from './moves.ts';

export const PURGE_TASK = purgeTask(HINTS);

/** Every kind of work that can go on over several invocations. */
export const TASKS: readonly TaskKind[] = [
  PURGE_TASK,
  MEND_TASK,
  eraseTask(FINISH_MOVE),
  mentionsTask(FINISH_MOVE),
  handoverTask(HINTS),
];
