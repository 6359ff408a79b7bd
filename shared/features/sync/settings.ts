import { compareText, digest } from '../../base/text.ts';
import { requireFitting } from '../../platform/http/paging.ts';
import type { ApiRequest } from '../../platform/http/route.ts';
import { heldIn } from '../defaults/layers.ts';
import { layersByEntry, nameOfEntry } from '../defaults/merge.ts';
import type { SettingsRead } from './entries.ts';
import type { Results } from './results.ts';
import { bytesOf, etagOf, type ObjectSets, renderState, stateOfLayers, type ValueState } from './value-state.ts';

/** About what a state takes beside its values. */
const FRAME_BYTES = 300;

/** Answers with as many of the caller's settings as the response has room for, in the order of their names. */
export async function answerSettings(
  request: ApiRequest,
  read: SettingsRead,
  sets: ObjectSets,
  results: Results,
): Promise<void> {
  const remaining = layersByEntry(heldIn([...sets.inherited, sets.own], { type: 'setting' }), () => false)
    .map((layers) => ({ ...nameOfEntry(layers), layers }))
    .filter(({ name }) => read.after === undefined || compareText(name, read.after) > 0)
    .sort((a, b) => compareText(a.name, b.name));
  const page: { name: string; state: ValueState }[] = [];
  for (const setting of remaining) {
    const state = stateOfLayers(sets.own, setting, setting.layers);
    if (!results.reserve(bytesOf(state) + Buffer.byteLength(JSON.stringify(setting.name)) + FRAME_BYTES)) break;
    page.push({ name: setting.name, state });
  }
  const isCut = page.length < remaining.length;
  // With no result, the read is deferred.
  if (isCut && page.length === 0) return;

  const rendered = await Promise.all(
    page.map(
      async ({ name, state }) => `{"name":${JSON.stringify(name)},"state":${await renderState(request, state)}}`,
    ),
  );
  const settings = requireFitting(`[${rendered.join(',')}]`, 'shrink the setting or its default');
  const etag = digest(page.map(({ state }) => etagOf(state)).join()).slice(0, 12);
  const about = { status: 'ok', etag, asOf: sets.own.writtenAt, next: isCut ? page.at(-1)?.name : undefined };
  results.set(read, `${JSON.stringify(about).slice(0, -1)},"settings":${settings}}`);
}
