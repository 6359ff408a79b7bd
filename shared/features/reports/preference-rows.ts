import { LIMITS } from '../../base/limits.ts';
import { Problem } from '../../base/problem.ts';
import type { ApiRequest } from '../../platform/http/route.ts';
import type { TreeNode } from '../objects/descendants.ts';
import { isInScope } from '../preferences/preference.ts';
import { frameOf, withValue } from '../preferences/render.ts';
import { annotateSharing } from '../sharing/access.ts';
import { loadValue } from '../values/load.ts';
import { sizeOf } from '../values/value.ts';
import { type Placed, TOO_LARGE_ADVICE } from './report.ts';
import { type VisibleOnObject, visibleBelow } from './visible-below.ts';

/** Enough to load values together, and little to hold or to waste on a report that is soon complete. */
const BATCH = { rows: 25, bytes: 1024 * 1024 };

async function* inBatches(all: AsyncIterable<VisibleOnObject>, type: string): AsyncGenerator<Placed[]> {
  let batch: Placed[] = [];
  let bytes = 0;
  for await (const { path, preferences } of all) {
    for await (const held of preferences) {
      if (!isInScope(held.preference, { type })) continue;
      bytes += sizeOf(held.preference.value);
      if (batch.push({ ...held, path }) < BATCH.rows && bytes < BATCH.bytes) continue;
      yield batch;
      [batch, bytes] = [[], 0];
    }
  }
  yield batch;
}

/** The JSON of each preference of a type that the caller can see here and below, under a query's limits. */
export async function* preferenceRows(
  request: ApiRequest,
  top: TreeNode,
  type: string,
  owners?: readonly string[],
): AsyncGenerator<string> {
  const render = async (placed: Placed): Promise<string> => {
    const frame = frameOf(placed, `${annotateSharing(request, placed)},"object":${JSON.stringify(placed.path)}`);
    return withValue(frame, await loadValue(request.session, placed.address, placed.preference.value));
  };
  let rows = 0;
  let bytes = 0;
  const { objects } = await visibleBelow(request, top, { owners });
  for await (const batch of inBatches(objects, type)) {
    for (const row of await Promise.all(batch.map(render))) {
      bytes += Buffer.byteLength(row);
      if (++rows > LIMITS.queryObjects || bytes > LIMITS.queryAttributeBytes) {
        const most = `${LIMITS.queryObjects} preferences or ${LIMITS.queryAttributeBytes / 2 ** 20} MB of them`;
        throw new Problem('query-too-large', `A report examines at most ${most}; ${TOO_LARGE_ADVICE}, or set ?owner=.`);
      }
      yield row;
    }
  }
}
