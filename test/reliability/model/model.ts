import { ROOT } from '../rig/tables.ts';
import { groupsOf, isOwnOrShared, isUser } from './people.ts';

/** Each object's path and its parent's. */
export const PARENTS = {
  broker: undefined,
  'port/p': 'broker',
  'virtualhostnode/n': 'broker',
  'virtualhost/n/h': 'virtualhostnode/n',
  'queue/n/h/a': 'virtualhost/n/h',
  'queue/n/h/b': 'virtualhost/n/h',
};

export const lineage = (path) => (path ? [...lineage(PARENTS[path]), path] : []);

export function merge(under, over) {
  if (typeof under !== 'object' || typeof over !== 'object') return over;
  return { ...under, ...Object.fromEntries(Object.keys(over).map((key) => [key, merge(under[key], over[key])])) };
}

/**
 * What the API should show: objects by path, and one flat list of preferences. A preference's `holder` is its owner,
 * or `defaults` and then any group.
 *
 * The one thing left open is when the background removes a reference. Once its target has gone a reference is `loose`:
 * it may be there or not, and its preference's revision is unknown. That it does go is checked on the tables.
 */
export class Model {
  objects = new Map([['broker', { id: ROOT, attributes: {}, context: {} }]]);
  preferences = [];
  /** Versions that were replaced or deleted. */
  past = [];
  /** Versions that a transfer has taken from their owner. */
  withdrawn = [];
  /** The ids of transferred preferences and of a deleted object's descendants. */
  leftWithoutEvent = new Set();

  setOf(path, holder, from = this.preferences) {
    return from.filter((one) => one.path === path && one.holder === holder);
  }

  /** Every access list from the root down must hold one of the user's groups. */
  admits(user, path) {
    const holds = (list) => list.length === 0 || list.some((group) => groupsOf(user).includes(group));
    const lists = lineage(path).map((above) => this.objects.get(above)?.accessList ?? []);
    return user === 'dev:root' || user === 'dev:admin' || lists.every(holds);
  }

  /** The status of any request by this user on an object that shuts them out, or is gone. */
  refusal(user, path) {
    if (!this.admits(user, path)) return 403;
    return this.objects.has(path) ? undefined : 404;
  }

  visibleTo(user) {
    const isVisible = (one) => (user === 'dev:root' ? isUser(one.holder) : isOwnOrShared(one, user));
    return this.preferences.filter((one) => isVisible(one) && this.admits(user, one.path));
  }

  replaceSet(path, holder, after) {
    const before = this.setOf(path, holder);
    const gone = before.filter(({ id }) => !after.some((one) => one.id === id));
    const replaced = before.filter((one) => !after.includes(one));
    this.past.push(...replaced.map((one) => ({ ...one })));
    this.preferences = [...this.preferences.filter((one) => !before.includes(one)), ...after];
    this.loosen((reference) => gone.some(({ id }) => id === reference.id));
  }

  /** Its versions are not the leaver's any more. Should it come back, a late record may still add one. */
  handOver(one, heir, name) {
    const { id, holder, grants, lastUpdatedBy } = one;
    this.leftWithoutEvent.add(id);
    // A restored reference to something deleted waits only for as long as both have the same owner.
    this.loosen(
      (reference) => one.references.includes(reference) && !this.preferences.some((live) => live.id === reference.id),
    );
    const isOf = (owner) => (version) => version.id === id && version.holder === owner;
    const withdrawn = [one, ...this.past.filter(isOf(holder))].map((version) => ({ ...version, mayBeMissing: true }));
    this.past = [...this.past.filter((version) => !isOf(holder)(version)), ...this.withdrawn.filter(isOf(heir))];
    this.withdrawn = [...this.withdrawn.filter((version) => !isOf(heir)(version)), ...withdrawn];
    this.preferences[this.preferences.indexOf(one)] = {
      ...{ ...one, holder: heir, name, revision: undefined },
      grants: grants.filter(({ user }) => user !== heir),
      lastUpdatedBy: lastUpdatedBy === heir ? undefined : lastUpdatedBy,
    };
  }

  hasMoved({ id }) {
    return this.withdrawn.some((version) => version.id === id);
  }

  erase(user) {
    this.forget(({ holder }) => holder === user);
    for (const one of this.preferences) {
      const grants = one.grants.filter((grant) => grant.user !== user);
      if (grants.length === one.grants.length && one.lastUpdatedBy !== user) continue;
      const lastUpdatedBy = one.lastUpdatedBy === user ? undefined : one.lastUpdatedBy;
      Object.assign(one, { grants, lastUpdatedBy, revision: undefined });
    }
  }

  deleteObject(path) {
    for (const [below, { id }] of this.objects) {
      if (!lineage(below).includes(path)) continue;
      this.objects.delete(below);
      if (below !== path) this.leftWithoutEvent.add(id);
      this.forget((one) => one.path === below);
      this.loosen(({ associatedId }) => associatedId === id);
    }
  }

  /** Removes preferences along with their history. */
  forget(isMeant) {
    const gone = this.preferences.filter(isMeant);
    this.preferences = this.preferences.filter((one) => !isMeant(one));
    this.past = this.past.filter((one) => !isMeant(one));
    this.loosen((reference) => gone.some(({ id }) => id === reference.id));
  }

  loosen(isGone) {
    for (const reference of this.preferences.flatMap(({ references }) => references)) {
      if (isGone(reference)) reference.loose = true;
    }
  }
}
