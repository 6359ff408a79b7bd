import assert from 'node:assert/strict';
import { preferencesIn } from '../../../reliability/rig/items.ts';

/** What the pages may misjudge the service's clock by, for a change that wins. */
const CLOCK_SLACK_MS = 25;

const EMPTY = { list: [], keys: {}, counts: {}, shared: {} };
const userIn = (id) => id.split('~')[0];

/**
 * Every change that a page accepted, every report that a page got, and every version that the service stored, which is
 * read from the table's stream. It shares no code with the store.
 *
 * A change has `id`, `user`, `browser`, `page`, `name`, `kind` and `key`, and was made between `from` and `to`.
 */
export class Ledger {
  changes = [];
  reports = [];
  /** By user and name: `{ value, at }`, oldest first. */
  #versions = new Map();

  /** `userOf` maps the service's name for a set's holder to the ledger's. */
  noteRecord({ dynamodb: { NewImage: set } }, userOf) {
    const user = set?.itemKey.S.startsWith('set#') && userOf(set.holder.S);
    if (!user) return;
    const body = { plain: set.plain?.S, deflated: set.deflated && Buffer.from(set.deflated.B, 'base64') };
    for (const { name, value, lastUpdatedDate: at } of preferencesIn(body)) {
      const versions = this.#versions.get(`${user} ${name}`) ?? [];
      if (versions.at(-1)?.at !== at)
        versions.push({ value: name === 'setting' ? value.value : { ...EMPTY, ...value }, at });
      this.#versions.set(`${user} ${name}`, versions);
    }
  }

  versionsOf({ user, name }) {
    return this.#versions.get(`${user} ${name}`) ?? [];
  }

  latest(of) {
    return this.versionsOf(of).at(-1)?.value ?? EMPTY;
  }

  /** For changes that nothing else touches, so that they can't lose. */
  assertStored(changes, when) {
    for (const change of changes) {
      const { list, keys, counts } = this.latest(change);
      const { kind, id, key } = change;
      if (kind === 'key') assert.ok(keys[id], `Lost: ${id} is not stored ${when}`);
      if (kind === 'append') assert.ok(list.includes(id), `Lost: ${id} is not in the list ${when}`);
      if (kind !== 'count') continue;
      const made = changes.filter((other) => other.key === key && other.name === change.name).length;
      assert.ok(counts[key] >= made, `Lost: ${key} has counted ${counts[key]} of ${made} ${when}`);
    }
  }

  /** Once all has been flushed. Returns how the changes of shared keys ended. */
  check() {
    const ofUsers = this.changes.filter(({ user }) => user !== 'guest');
    for (const [owner, versions] of this.#versions) this.#checkVersions(owner.split(' '), versions);
    this.assertStored(ofUsers, 'at the end');
    const endings = { saved: 0, replaced: 0, reported: 0 };
    const shared = ofUsers.filter(({ kind }) => kind === 'shared');
    for (const change of shared) endings[this.#endingOf(change, shared)]++;
    for (const { lost } of this.reports) for (const loss of lost) this.#checkReport(loss);
    return endings;
  }

  #find(id) {
    return this.changes.find((change) => change.id === id);
  }

  #checkVersions([user, name], versions) {
    const strangers =
      JSON.stringify(versions)
        .match(/\b[a-z]+(?=~)/g)
        ?.filter((named) => named !== user) ?? [];
    assert.equal(strangers.length, 0, `Another user: a change by ${strangers[0]} was stored for ${user}`);
    const { list, counts, shared } = versions.at(-1).value;
    assert.equal(new Set(list).size, list.length, 'Twice: an item is in the list more than once');
    for (const [key, count] of Object.entries(counts)) {
      const made = this.changes.filter((change) => change.key === key && change.name === name).length;
      assert.ok(count <= made, `Twice: ${key} has counted ${count} of ${made}`);
    }
    for (const key of Object.keys(shared)) {
      const steps = versions.filter(({ value }, index) => value.shared[key] !== versions[index - 1]?.value.shared[key]);
      this.#checkOrder(steps.map(({ value, at }) => ({ ...this.#find(value.shared[key]), storedAt: at })));
    }
  }

  /** `stored` has the changes of one key in the order in which the service stored them. */
  #checkOrder(stored) {
    assert.equal(new Set(stored.map(({ id }) => id)).size, stored.length, 'Twice: an overwritten value came back');
    for (const [index, change] of stored.entries()) {
      const before = stored[index - 1];
      if (!before || (change.browser === before.browser && change.to >= before.from)) continue;
      if (sharesStorage(change, before)) {
        assert.fail(`Out of order: ${change.id} was made before ${before.id} and stored after it`);
      } else if (!change.hasUnknownClock) {
        const late = before.storedAt - change.to;
        assert.ok(
          late < CLOCK_SLACK_MS,
          `Undone: ${change.id} overwrote ${before.id}, stored ${late} ms after it was made`,
        );
      }
    }
  }

  #endingOf(change, shared) {
    const { id, key } = change;
    if (this.versionsOf(change).some(({ value }) => value.shared[key] === id)) return 'saved';
    if (this.reports.some(({ lost }) => lost.some(({ value }) => value === id))) return 'reported';
    const replaces = (other) =>
      other !== change &&
      other.to >= change.from &&
      ['user', 'browser', 'name', 'key'].every((field) => other[field] === change[field]);
    // The browser's own later change of the key has to be accounted for in its turn.
    const later = shared.filter(replaces).filter((other) => other.from > change.to || !other.isExcused);
    assert.ok(later.length > 0, `Lost: ${id} was neither saved nor reported`);
    change.isExcused = true;
    return 'replaced';
  }

  #checkReport({ path, value, stored }) {
    assert.equal(path[0], 'shared', `Conflict: a change to ${path.join('.')} lost, though nothing else touches that`);
    assert.equal(userIn(value), userIn(stored ?? value), `Another user: ${value} met ${stored}`);
    const isOwnBrowser = stored && sharesStorage(this.#find(value), this.#find(stored));
    assert.ok(!isOwnBrowser, `Conflict: ${value} lost to ${stored} of the same browser`);
  }
}

/** Tabs learn of each other's changes through the storage, so while that is full they are like separate browsers. */
function sharesStorage(a, b) {
  return a.page === b.page || (a.browser === b.browser && !a.isMemoryOnly && !b.isMemoryOnly);
}
