import { finishingMoves } from '../../shared/features/handover/finish.ts';
import { HINTS } from './hints.ts';

export const FINISH_MOVE = finishingMoves(HINTS);
