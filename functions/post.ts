import { REMOVE_CONTEXT_VARIABLE, SET_CONTEXT_VARIABLE } from '../shared/features/context/serve.ts';
import { DEFAULTS } from '../shared/features/defaults/resource.ts';
import { erasingUser } from '../shared/features/erasure/serve.ts';
import { handingOver } from '../shared/features/handover/serve.ts';
import { restoring } from '../shared/features/history/serve-restore.ts';
import { CREATE_OBJECT_BY_POST, UPDATE_OBJECT_BY_POST } from '../shared/features/objects/serve-post.ts';
import { OWN } from '../shared/features/preferences/resource.ts';
import { posting } from '../shared/features/preferences/write.ts';
import { QUERY_BY_BODY } from '../shared/features/query/serve.ts';
import { renamingDefault, renamingOwn } from '../shared/features/rename/rename.ts';
import { syncing } from '../shared/features/sync/serve.ts';
import { importing } from '../shared/features/transfer/serve-import.ts';
import { serving } from './lists/api.ts';
import { WRITING } from './lists/writing.ts';

export const start = serving('post', [
  UPDATE_OBJECT_BY_POST,
  CREATE_OBJECT_BY_POST,
  SET_CONTEXT_VARIABLE,
  REMOVE_CONTEXT_VARIABLE,
  posting(OWN, WRITING),
  posting(DEFAULTS, WRITING),
  renamingOwn(WRITING),
  renamingDefault(WRITING),
  restoring(WRITING),
  handingOver(WRITING),
  importing(WRITING),
  erasingUser(WRITING),
  QUERY_BY_BODY,
  syncing(WRITING),
]);
