import { digest } from '../../base/text.ts';
import type { Context } from '../../platform/auth/context.ts';
import type { Step } from '../../platform/config/model.ts';
import { heldIn, readLayers } from '../defaults/layers.ts';
import { type Layers, layersByEntry, mergeLayers, winningLayer } from '../defaults/merge.ts';
import { openObject } from '../objects/open.ts';
import { type HeldPreference, type Named, nameKey, type Preference } from '../preferences/preference.ts';
import type { PreferenceSet } from '../preferences/sets.ts';
import { type AppliedChange, syncLogOf } from '../preferences/sync-log.ts';
import { typesOf } from '../preferences/types.ts';
import { loadValue } from '../values/load.ts';
import { sizeOf } from '../values/value.ts';
import type { ValueAddress } from './entries.ts';

/** The sets that make up the caller's values on one object. */
export interface ObjectSets {
  /** Defaults, and the caller's own sets on ancestors, weakest first. */
  readonly inherited: readonly PreferenceSet[];
  readonly own: PreferenceSet;
}

/** One value as it is stored, before any large part of it is loaded. */
export interface ValueState {
  readonly set: PreferenceSet;
  readonly own?: Preference;
  readonly inherited: readonly HeldPreference[];
  /** Changes with each write or reset of the caller's own preference. */
  readonly version: string;
  /** That preference has been neither written nor reset since this time. */
  readonly changedAt: number;
  readonly applied: readonly AppliedChange[];
}

/** One round trip. A token that only points to its groups gets no group's defaults, and can still write. */
export async function openSets(context: Context, steps: readonly Step[]): Promise<ObjectSets> {
  const { session, rights } = context;
  const subject = { user: rights.caller.user, groups: rights.caller.groups ? rights.groups() : new Set<string>() };
  const { value: layers } = await openObject(context, steps, (_, ids) => readLayers(session, subject, ids));
  const own = layers.at(-1);
  if (!own) throw new TypeError("The layers lack the caller's own set");
  return { inherited: layers.slice(0, -1), own };
}

/** How the sync log names a preference. */
export function logKeyOf(named: Named): string {
  return digest(nameKey(named)).slice(0, 6);
}

export function stateOf({ config }: Context, sets: ObjectSets, address: ValueAddress): ValueState {
  const { type, name, single } = address;
  const hasOneEntry = typesOf(config).find(type)?.maxPerOwner === 1;
  const candidates = heldIn([...sets.inherited, sets.own], { type, name: hasOneEntry || single ? undefined : name });
  const entries = layersByEntry(candidates, () => hasOneEntry);
  const named = entries.find((layers) => layers.some(({ preference }) => preference.name === name));
  return stateOfLayers(sets.own, address, named ?? (single ? entries[0] : undefined) ?? []);
}

export function stateOfLayers(set: PreferenceSet, named: Named, layers: readonly HeldPreference[]): ValueState {
  const own = layers.findLast((held) => held.address === set.address)?.preference;
  const log = syncLogOf(set);
  const logKey = logKeyOf(named);
  return {
    set,
    own,
    inherited: layers.filter(({ preference }) => preference !== own),
    version: own?.revision ?? `none.${log.removedAt}`,
    changedAt: own?.lastUpdatedDate ?? log.removedAt,
    applied: log.applied.filter(({ preference }) => preference === logKey),
  };
}

/** An upper bound on the bytes of its values in a response. */
export function bytesOf({ own, inherited }: ValueState): number {
  return inherited.reduce((sum, { preference }) => sum + sizeOf(preference.value), own ? sizeOf(own.value) : 0);
}

/** Needs no value to be loaded. Writes to the set's other preferences leave it as it is. */
export function etagOf({ version, inherited, applied }: ValueState): string {
  const revisions = inherited.map(({ preference }) => preference.revision);
  return digest(JSON.stringify([version, revisions, applied])).slice(0, 12);
}

/** The state as JSON text. */
export async function renderState(context: Context, state: ValueState): Promise<string> {
  const { set, own, version, changedAt } = state;
  const [weakest, ...stronger] = state.inherited;
  const [ownText, inherited] = await Promise.all([
    own && loadValue(context.session, set.address, own.value),
    weakest && inheritedValue(context, [weakest, ...stronger]),
  ]);
  const applied = Object.fromEntries(state.applied.map(({ writer, sequence }) => [writer, sequence]));
  const { forgottenAt } = syncLogOf(set);
  const facts = JSON.stringify({
    version,
    changedAt,
    applied,
    forgottenAt,
    asOf: set.writtenAt,
    locked: inherited?.locked || undefined,
  });
  const values = `${ownText ? `"own":${ownText},` : ''}${inherited ? `"inherited":${inherited.text},` : ''}`;
  return `{${values}${facts.slice(1)}`;
}

async function inheritedValue(
  { session, config }: Context,
  layers: Layers,
): Promise<{ text: string; locked?: boolean }> {
  if (!typesOf(config).find(layers[0].preference.type)?.isSetting) return { text: await mergeLayers(session, layers) };
  const { layer, locked } = await winningLayer(session, layers);
  return { text: await loadValue(session, layer.address, layer.preference.value), locked };
}
