import { DEFAULTS } from '../shared/features/defaults/resource.ts';
import { DELETE_OBJECT } from '../shared/features/objects/write.ts';
import { deleting } from '../shared/features/preferences/delete.ts';
import { OWN } from '../shared/features/preferences/resource.ts';
import { serving } from './lists/api.ts';
import { FINISH_MOVE } from './lists/moves.ts';

export const start = serving('delete', [DELETE_OBJECT, deleting(OWN, FINISH_MOVE), deleting(DEFAULTS, FINISH_MOVE)]);
