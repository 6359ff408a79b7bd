import { groupBy } from '../../base/collections.ts';
import { type JsonObject, parseStoredObject, stringifyJson } from '../../base/json.ts';
import type { Session } from '../../platform/store/database.ts';
import { type HeldPreference, isDefaults, type Named, nameKey } from '../preferences/preference.ts';
import { isLocked } from '../preferences/setting.ts';
import { inRuns, loadValue } from '../values/load.ts';
import { sizeOf } from '../values/value.ts';

/** Weakest first. */
export type Layers = readonly [HeldPreference, ...HeldPreference[]];

/** Unlike in a merge patch, `null` is a value like any other. */
export function overlay(under: JsonObject, over: JsonObject): JsonObject {
  for (const [key, value] of over) {
    const below = under.get(key);
    under.set(key, value instanceof Map && below instanceof Map ? overlay(below, value) : value);
  }
  return under;
}

/** The layers of each entry. A type that has `isSingle` makes one entry, whatever its layers are called. */
export function layersByEntry(layered: readonly HeldPreference[], isSingle: (type: string) => boolean): Layers[] {
  const keyOf = ({ preference: { type, name } }: HeldPreference): string =>
    nameKey({ type, name: isSingle(type) ? '' : name });
  return [...groupBy(layered, keyOf).values()];
}

/** An entry has the name of its strongest layer. */
export function nameOfEntry([first, ...later]: Layers): Named {
  return { type: first.preference.type, name: (later.at(-1) ?? first).preference.name };
}

/** A setting's layers do not merge. The first locked default wins, or else the strongest layer. */
export async function winningLayer(
  session: Session,
  layers: Layers,
): Promise<{ layer: HeldPreference; locked: boolean }> {
  for (const layer of layers.filter(({ address }) => isDefaults(address.holder))) {
    if (isLocked(await loadValue(session, layer.address, layer.preference.value))) return { layer, locked: true };
  }
  return { layer: layers.at(-1) ?? layers[0], locked: false };
}

/** The JSON text of the layers' values, later over earlier. */
export async function mergeLayers(session: Session, layers: Layers): Promise<string> {
  const load = ({ address, preference }: HeldPreference): Promise<string> =>
    loadValue(session, address, preference.value);
  if (layers.length === 1) return load(layers[0]);
  const merged: JsonObject = new Map();
  for (const run of inRuns(layers, ({ preference }) => sizeOf(preference.value))) {
    for (const text of await Promise.all(run.map(load))) overlay(merged, parseStoredObject(text));
  }
  return stringifyJson(merged);
}
