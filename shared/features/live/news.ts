import { uniqueBy } from '../../base/collections.ts';
import type { Config } from '../../platform/config/config.ts';
import type { Step } from '../../platform/config/model.ts';
import type { Change } from '../../platform/stream/change.ts';
import { decodeObject } from '../objects/items.ts';
import { isDefaults, type Preference } from '../preferences/preference.ts';
import { decodeSet, noSet, type PreferenceSet, SET_KINDS } from '../preferences/sets.ts';
import { lastChangeOf } from '../preferences/sync-log.ts';
import { type Audience, audienceKey, audiencesOf } from '../sharing/audiences.ts';
import { audienceDigest } from './keys.ts';
import { pseudonymOf } from './subscriber.ts';

/** Whom one write may concern. It names no user and no preference. */
export type News = {
  /** See `audienceDigest`. */
  readonly audiences: readonly string[];
} & (
  | {
      /** An owner's own and defaults count on all below the object too; what colleagues see counts on it alone. */
      readonly kind: 'own' | 'defaults' | 'shared' | 'supervised';
      readonly objectId: string;
      /** For a write through `_sync`: the id of its last change. */
      readonly change?: string;
    }
  | { readonly kind: 'object'; readonly parentId: string; readonly step: Step }
);

export interface NotifyEvent {
  readonly news: readonly News[];
}

/** Starts the notify function, and does not wait for it. */
export type Notifier = (event: NotifyEvent) => Promise<void>;

function keysOf(audiences: readonly Audience[]): string[] {
  const keyOf = ({ kind, name }: Audience): string =>
    audienceDigest({ kind, name: kind === 'user' ? pseudonymOf(name) : name });
  // A bulk write may name the same audience thousands of times, and each digest takes a hash or two.
  return uniqueBy(audiences, audienceKey).map(keyOf);
}

function groups(names: readonly string[]): string[] {
  return keysOf(names.map((name) => ({ kind: 'group', name })));
}

function anyone({ issuers }: Config): string[] {
  return keysOf(issuers.map(({ domain }) => ({ kind: 'everyone', name: domain })));
}

export function newsOf(config: Config, change: Change): News[] {
  if (change.kind === 'object') return objectNews(config, change);
  if (!SET_KINDS.includes(change.kind) || !change.after) return [];
  const after = decodeSet(change.after);
  return setNews(config, change.before ? decodeSet(change.before) : noSet(after.address), after);
}

/** The versions in `set` that `other` lacks. */
function onlyIn(set: PreferenceSet, other: PreferenceSet): Preference[] {
  const revisions = new Map(other.preferences.map(({ id, revision }) => [id, revision]));
  return set.preferences.filter(({ id, revision }) => revisions.get(id) !== revision);
}

function setNews(config: Config, before: PreferenceSet, after: PreferenceSet): News[] {
  const { address } = after;
  const { associatedId: objectId, holder } = address;
  const versions = [...onlyIn(before, after), ...onlyIn(after, before)];
  if (versions.length === 0) return [];
  if (isDefaults(holder)) {
    const group = holder.slice(1);
    return [{ kind: 'defaults', objectId, audiences: group ? groups([group]) : anyone(config) }];
  }
  const readers = versions.flatMap((preference) => audiencesOf(config, { address, preference }));
  const change = lastChangeOf(after);
  return [
    { kind: 'own', objectId, change, audiences: keysOf([{ kind: 'user', name: holder }]) },
    { kind: 'shared', objectId, change, audiences: keysOf(readers) },
    { kind: 'supervised', objectId, change, audiences: groups(config.superUsers) },
  ];
}

function objectNews(config: Config, change: Change): News[] {
  const [before, after] = [change.before, change.after].map((item) => item && decodeObject(item));
  const object = after ?? before;
  if (!object) return [];
  const audiences = before && after ? admittedOtherwise(config, before.accessList, after.accessList) : anyone(config);
  const step = { category: object.category, name: object.name };
  return [{ kind: 'object', parentId: change.key.partition, step, audiences }];
}

/** Those whom one access list may admit and the other not. */
function admittedOtherwise(config: Config, before: readonly string[], after: readonly string[]): string[] {
  if ((before.length === 0) !== (after.length === 0)) return anyone(config);
  return groups([...before, ...after].filter((group) => before.includes(group) !== after.includes(group)));
}
