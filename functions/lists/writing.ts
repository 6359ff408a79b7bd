import type { WriteHooks } from '../../shared/features/preferences/save.ts';
import { Linker } from '../../shared/features/references/link.ts';
import { annotateSharing } from '../../shared/features/sharing/access.ts';
import { HINTS } from './hints.ts';
import { FINISH_MOVE } from './moves.ts';

export const WRITING: WriteHooks = {
  hints: HINTS,
  finishMove: FINISH_MOVE,
  annotate: annotateSharing,
  findReferences: (context, restoring) => new Linker(context, restoring),
};
