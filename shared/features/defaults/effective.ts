import { LIMIT, type PageEntry, Pager, requireFitting } from '../../platform/http/paging.ts';
import type { ApiRequest, Reply, Served } from '../../platform/http/route.ts';
import { ROOT_ID } from '../objects/object.ts';
import { openObject } from '../objects/open.ts';
import { wantsSummary } from '../preferences/listing.ts';
import {
  foldType,
  type HeldPreference,
  isDefaults,
  isInScope,
  nameKey,
  preferenceNotFound,
  sortByName,
} from '../preferences/preference.ts';
import { asSummary, type Rendered, renderShape, withValue } from '../preferences/render.ts';
import { scopeOf, shapeOf } from '../preferences/shapes.ts';
import { typesOf } from '../preferences/types.ts';
import { inRuns } from '../values/load.ts';
import { sizeOf } from '../values/value.ts';
import { heldIn, readLayers } from './layers.ts';
import type { Layers } from './merge.ts';
import { layersByEntry, mergeLayers, nameOfEntry, winningLayer } from './merge.ts';
import { EFFECTIVE_ROUTES } from './routes.ts';
import { subjectOf } from './subject.ts';

async function readEffective(request: ApiRequest): Promise<Reply> {
  const subject = subjectOf(request);
  const scope = scopeOf(request);
  const pager = new Pager<PageEntry & Rendered>(request);
  const { chain, value: layers } = await openObject(request, request.target.steps, (_, ids) =>
    readLayers(request.session, subject, ids),
  );
  const ids = [ROOT_ID, ...chain.map((object) => object.id)];
  const paths = new Map(ids.map((id, depth) => [id, request.model.pathOf(chain.slice(0, depth))]));
  const describe = ({ address: { associatedId, holder }, preference }: HeldPreference): object => ({
    kind: isDefaults(holder) ? 'default' : 'own',
    group: (isDefaults(holder) && holder.slice(1)) || undefined,
    object: paths.get(associatedId),
    associatedId,
    id: preference.id,
  });
  const layered = heldIn(layers, { type: scope.type });
  const types = typesOf(request.config);
  const addressed = layersByEntry(layered, (type) => types.find(type)?.maxPerOwner === 1).filter((sources) =>
    sources.some(({ preference }) => isInScope(preference, scope)),
  );
  const isSummary = wantsSummary(request);
  const toLoad = (sources: Layers): number =>
    isSummary && sources.length === 1 ? 0 : sources.reduce((sum, { preference }) => sum + sizeOf(preference.value), 0);
  const render = async (all: Layers): Promise<string> => {
    const isSetting = all.length > 1 && types.find(all[0].preference.type)?.isSetting;
    const sources: Layers = isSetting ? [(await winningLayer(request.session, all)).layer] : all;
    const head = `${JSON.stringify(nameOfEntry(sources)).slice(0, -1)},`;
    const frame = { head, tail: `,"sources":${JSON.stringify(sources.map(describe))}` };
    if (toLoad(sources) === 0) return asSummary(frame, sources[0].preference.value);
    const text = await mergeLayers(request.session, sources);
    return isSummary ? asSummary(frame, text) : withValue(frame, text);
  };
  const inOrder = sortByName(addressed.map((sources) => ({ ...nameOfEntry(sources), sources })));
  const wanted = inOrder.filter((entry) => pager.wants(nameKey(entry)));
  const limit = request.parameters.number(LIMIT);
  for (const run of inRuns(wanted.slice(0, limit && limit + 1), ({ sources }) => toLoad(sources))) {
    if (pager.isFull()) break;
    await Promise.all(
      run.map(async (entry) => {
        const json = await render(entry.sources);
        pager.add({ key: nameKey(entry), type: entry.type, json }, Buffer.byteLength(json));
      }),
    );
  }
  const { entries, link } = pager.finish();
  if (shapeOf(scope) === 'one' && entries.length === 0) throw preferenceNotFound();
  const own = layered.filter(({ address }) => !isDefaults(address.holder));
  const spellings = new Map(own.map(({ preference: { type } }) => [foldType(type), type]));
  const body = requireFitting(
    renderShape(shapeOf(scope), entries, spellings),
    'ask an object higher up, or shrink the values merged',
  );
  return { status: 200, body, headers: { Link: link } };
}

export const READ_EFFECTIVE: Served = { routes: EFFECTIVE_ROUTES, handle: readEffective };
