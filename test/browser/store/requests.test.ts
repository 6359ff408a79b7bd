import { expect, it } from 'vitest';
import { ASSUMED, VISIT } from '../../bench/measures/prices.ts';
import { describeInBrowser } from '../browser.ts';
import { importInto } from './site.ts';
import { useSite } from './tabs.ts';

const rig = useSite();
const STEP_SECONDS = 10;
const CHANGES_AT_SECONDS = [300, 800, 1400];

/** Runs in the page: ten values and a shared list. `activity` counts what has been sent and not yet answered. */
function openPage([url, token, hasNotices]) {
  const activity = { pending: 0, pings: 0, notices: 0, subscriptions: 0 };
  const countedFetch = async (...request) => {
    activity.pending++;
    const response = await fetch(...request);
    const text = await response.text();
    activity.pending--;
    return { ok: response.ok, status: response.status, headers: response.headers, text: async () => text };
  };
  class CountedSocket extends WebSocket {
    constructor(...args) {
      super(...args);
      this.addEventListener('message', ({ data }) => {
        const { type } = JSON.parse(data);
        if (type === 'changed') activity.notices++;
        else activity.pending--;
        if (type === 'subscribed') activity.subscriptions++;
      });
    }
    send(text) {
      activity.pending++;
      if (text.includes('ping')) activity.pings++;
      super.send(text);
    }
  }
  const store = createStore({ url, token, fetch: countedFetch, WebSocket: hasNotices ? CountedSocket : null });
  const values = Array.from({ length: 10 }, (_, index) => store.preference('broker', 'X-ui', `value ${index}`));
  const list = store.list('broker', 'query', { shared: true });
  for (const watched of [...values, list]) watched.subscribe(() => {});
  Object.assign(window, { activity, values, list });
}

describeInBrowser("a page's requests, preflights included,", ({ newPage }) => {
  it.each([
    { notices: 'off', atLoad: 2, inVisit: 11, priced: VISIT.withoutNotices, pings: 0 },
    { notices: 'on', atLoad: 3, inVisit: 6, priced: VISIT.withNotices, pings: VISIT.pings },
  ])('are $atLoad at load, 1 for a change and $inVisit in 30 minutes, with notices $notices', async (expected) => {
    const [alice, bob, browser] = [await rig.newUser(), await rig.newUser(), await rig.newBrowser(newPage)];
    const hasNotices = expected.notices === 'on';
    await bob.put('broker/preferences/query/Shared', { value: {}, visibilityList: ['ops'] });
    await alice.put('broker/preferences/X-ui/value%200', { value: { width: 1 } });
    await rig.api.drain();
    const page = await browser.blankTab();
    await page.clock.install();
    await page.clock.pauseAt(Date.now() + 60_000);
    await importInto(page, '/built/store.js');
    const { requests } = browser.network;
    const activity = (name) => expect.poll(() => page.evaluate((name) => activity[name], name), { interval: 5 });
    /** Moves the page's time on, and waits for the answers to what it sent. */
    const pass = async (ms) => {
      await page.clock.runFor(ms);
      await activity('pending').toBe(0);
    };

    await page.evaluate(openPage, [browser.network.url, alice.token, hasNotices]);
    await pass(10);
    await activity('subscriptions').toBe(hasNotices ? 1 : 0);
    await pass(10);
    expect(requests).toHaveLength(expected.atLoad);
    expect(await page.evaluate(() => [values[0].get().value, list.get().value.length > 0])).toEqual([
      { width: 1 },
      true,
    ]);

    for (let seconds = STEP_SECONDS; seconds <= ASSUMED.pages.minutes * 60; seconds += STEP_SECONDS) {
      await pass(STEP_SECONDS * 1000);
      const turn = CHANGES_AT_SECONDS.indexOf(seconds);
      if (turn < 0) continue;
      const before = requests.length;
      await page.evaluate((turn) => values[turn].set({ width: 200 }), turn);
      await pass(200);
      await activity('notices').toBe(hasNotices ? turn + 1 : 0);
      await pass(200);
      expect([requests.length - before, await page.evaluate((turn) => values[turn].get().status, turn)]).toEqual([
        1,
        'ready',
      ]);
    }

    expect(requests).toHaveLength(expected.inVisit);
    const { preflight, load, reread } = expected.priced;
    expect(requests.filter(({ method }) => method === 'OPTIONS')).toHaveLength(preflight);
    expect(preflight + load + reread + CHANGES_AT_SECONDS.length).toBe(expected.inVisit);
    await activity('pings').toBe(expected.pings);
  });
});
