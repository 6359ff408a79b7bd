import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { seeded } from '../../../reliability/rig/faults.ts';
import { Ledger } from './ledger.ts';
import { Profile } from './profile.ts';

/** The two have the same `iss` and `sub`. */
const USERS = ['alice', 'bob'];
const CLOCK_HOURS = [0, 3, -5];
const TABS = 2;
const NAMES = ['preference', 'setting'];

/** Each action, and how often it is taken. Returning false means that it did not apply. */
const ACTIONS = {
  change: [40, (round, profile) => round.change(profile, [round.pick(profile.runningTabs)])],
  'simultaneous changes': [
    14,
    (round, profile) => profile.runningTabs.length > 1 && round.change(profile, profile.runningTabs),
  ],
  wait: [14, (round) => sleep(round.luck() * 150)],
  flush: [6, (round, profile) => round.flush(profile, round.pick(profile.runningTabs))],
  reload: [4, (round, profile) => round.leave(profile, (tab) => profile.load(tab))],
  close: [3, (round, profile) => round.leave(profile, (tab) => profile.close(tab).then(() => profile.openTab()))],
  crash: [
    2,
    (round, profile) =>
      round.leave(profile, async (tab) => {
        await tab.page.evaluate(() => app.muteClosing());
        await profile.load(tab);
      }),
  ],
  stall: [2, (round, profile) => profile.runningTabs.length > 1 && profile.stall(round.pick(profile.runningTabs))],
  resume: [4, (_, profile) => profile.runningTabs.length < TABS && profile.resumeAll()],
  offline: [2, (_, profile) => profile.network.isOnline && profile.setOnline(false)],
  online: [6, (_, profile) => !profile.network.isOnline && profile.setOnline(true)],
  'user switch': [
    3,
    (round, profile) => profile.signIn(round.pick(['alice', 'alice', 'bob', 'guest']), round.luck() < 0.5),
  ],
  'full storage': [1, (_, profile) => !profile.isFull && profile.setFull(true)],
  'storage freed': [6, (_, profile) => profile.isFull && profile.setFull(false)],
};
const WEIGHTED = Object.entries(ACTIONS).flatMap(([name, [weight]]) => Array(weight).fill(name));

export const EVENTS = [...Object.keys(ACTIONS), 'lost request', 'lost reply', 'slow reply', 'late request'];

/** Only ends a hang. */
const STUCK_MS = 240_000;

async function unlessStuck(what, work) {
  const waiting = new AbortController();
  const giveUp = sleep(STUCK_MS, undefined, waiting).then(() => assert.fail(`Stuck: ${what} does not end`));
  return Promise.race([work, giveUp]).finally(() => waiting.abort());
}

/** New users in new browser profiles make changes under faults, until the ledger checks them all. */
export class Round {
  ledger = new Ledger();
  pageErrors = [];
  /** Each action and request, for finding the cause of a failure. */
  journal = [];
  tokens = { guest: null };

  /** `rig` has `api`, `site`, `issuer`, `browser` and `count`. A seed fixes the actions, but not the timing. */
  constructor(rig, seed) {
    Object.assign(this, rig, { seed, luck: seeded(seed), networkLuck: seeded(-seed) });
    this.pick = (choices) => choices[Math.floor(this.luck() * choices.length)];
    this.suffix = `-${crypto.randomUUID()}`;
  }

  note(entry) {
    this.journal.push({ at: Date.now(), ...entry });
  }

  noteRecord(record) {
    this.ledger.noteRecord(record, (holder) => USERS.find((user) => holder === `corp:${user}${this.suffix}`));
  }

  async play(changes) {
    for (const user of USERS) this.tokens[user] = await this.issuer.token(user + this.suffix);
    const profiles = [];
    try {
      for (const [index, hours] of CLOCK_HOURS.entries()) profiles.push(await Profile.start(this, `b${index}`, hours));
      for (const profile of profiles) while (profile.tabs.length < TABS) await profile.openTab();
      for (let step = 1; this.ledger.changes.length < changes; step++) {
        const [profile, action] = [this.pick(profiles), this.pick(WEIGHTED)];
        this.note({ action, browser: profile.name, user: profile.user });
        if ((await unlessStuck(action, ACTIONS[action][1](this, profile))) !== false) this.count(action);
        if (step % 20 === 0) await this.#collectReports(profiles);
      }
      return await unlessStuck('the last flush', this.#finish(profiles));
    } finally {
      for (const profile of profiles) await profile.stop();
    }
  }

  async change(profile, tabs) {
    const { user } = profile;
    const newChange = (tab) => {
      const kind = this.pick(['key', 'append', 'count', 'shared', 'shared']);
      const key = { shared: this.pick(['a', 'b']), count: `${user}~${tab.id}` }[kind];
      const change = { id: `${user}~${this.ledger.changes.length}`, kind, key, name: this.pick(NAMES), user };
      this.ledger.changes.push(
        Object.assign(change, { browser: profile.name, page: tab.id, isMemoryOnly: profile.isFull }),
      );
      return change;
    };
    const batches = tabs.map((tab) => Array.from({ length: 1 + Math.floor(this.luck() * 3) }, () => newChange(tab)));
    this.note({ changes: batches.flat() });
    const from = Date.now();
    const at = tabs.length > 1 ? from + 15 : 0;
    const results = await Promise.all(
      tabs.map(({ page }, index) => page.evaluate(([changes, at]) => app.change(changes, at), [batches[index], at])),
    );
    for (const [index, { hasResponse, usersShown }] of results.entries()) {
      const hasUnknownClock = profile.clockHours !== 0 && !hasResponse;
      for (const change of batches[index]) Object.assign(change, { from, to: Date.now(), hasUnknownClock });
      const strangers = usersShown.filter((shown) => shown !== user);
      assert.deepEqual(strangers, [], `Another user: ${user} was shown what ${strangers} made`);
      if (profile.isFull) tabs[index].hasMemoryOnlyChanges = true;
    }
  }

  /** Where a flush resolves, the tab's changes must be stored by then. */
  async flush(profile, tab) {
    const made = this.ledger.changes.filter(({ page, user }) => page === tab.id && user === profile.user);
    if ((await tab.page.evaluate(() => app.flush())) !== 'saved') return false;
    assert.ok(profile.user !== 'guest' || made.length === 0, "Lost: a guest's flush resolved");
    await this.api.drain();
    this.ledger.assertStored(made, 'when flush() resolved');
    return true;
  }

  /** A change for which the storage had no room lives only in its tab, so that tab stays open. */
  async leave(profile, action) {
    const tab = this.pick(profile.runningTabs);
    if (tab.hasMemoryOnlyChanges || profile.isFull) return false;
    if (this.luck() < 0.7) await this.change(profile, [tab]);
    return action(tab);
  }

  async #collectReports(profiles) {
    for (const profile of profiles) this.ledger.reports.push(...(await profile.takeReports()));
  }

  async #finish(profiles) {
    await Promise.all(profiles.map((profile) => profile.flushAll(USERS)));
    await Promise.all(profiles.map(({ network }) => network.idle()));
    await this.api.drain();
    await this.#collectReports(profiles);
    const endings = this.ledger.check();
    for (const user of USERS) {
      for (const profile of profiles) await this.#assertShowsStored(profile, user);
    }
    assert.deepEqual(this.pageErrors, []);
    return endings;
  }

  async #assertShowsStored(profile, user) {
    await profile.signIn(user);
    const expected = NAMES.map((name) => [this.ledger.latest({ user, name }), 'ready']);
    for (const { page } of profile.tabs) {
      let shown;
      // A read can time out on a busy machine.
      for (let tries = 0; tries < 20 && !shown?.every(([, status]) => status === 'ready'); tries++) {
        shown = Object.values(await page.evaluate(() => app.read())).map(({ value, status }) => [value, status]);
      }
      assert.deepEqual(shown, expected, 'Stale: a page does not show what is stored');
    }
  }
}
