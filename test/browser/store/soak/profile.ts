import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { hasWrites, importInto, startNetwork } from '../site.ts';

/** A request that takes longer has timed out for its page, and still arrives. */
const TIMEOUT_MS = 1500;
const FATES = [
  ...Array(14).fill('fine'),
  'lost request',
  'lost reply',
  'lost reply',
  'slow reply',
  'slow reply',
  'late request',
];

let pages = 0;

/** One browser profile, with its own storage, network and clock, and several tabs. */
export class Profile {
  tabs = [];
  user = 'alice';
  isCalm = false;
  isFull = false;

  static async start(round, name, clockHours) {
    const profile = Object.assign(new Profile(), { round, name, clockHours });
    profile.context = await round.browser.newContext();
    profile.context.on('weberror', (error) => round.pageErrors.push(error.error().stack));
    await profile.context.addInitScript(
      `{ const { now } = Date; Date.now = () => now() + ${clockHours} * 3_600_000; }`,
    );
    profile.network = await startNetwork(round.api.url);
    profile.network.intercept = (request, forward) => profile.#relay(request, forward);
    return profile;
  }

  async #relay(request, forward) {
    const { networkLuck, count } = this.round;
    const fate = this.isCalm ? 'fine' : FATES[Math.floor(networkLuck() * FATES.length)];
    if (fate !== 'fine' && hasWrites(request)) count(fate);
    this.round.note({ browser: this.name, fate, request });
    if (fate === 'lost request') return undefined;
    if (fate === 'late request') await sleep(TIMEOUT_MS * (1 + networkLuck()));
    const response = await forward();
    if (fate === 'slow reply') await sleep(TIMEOUT_MS * networkLuck());
    return fate === 'lost reply' ? undefined : response;
  }

  async openTab() {
    const page = await this.context.newPage();
    const tab = { page };
    this.tabs.push(tab);
    await this.load(tab);
  }

  /** Also for a reload. Each page gets options of its own. */
  async load(tab) {
    const { site, pick, tokens } = this.round;
    await tab.page.goto(site.url);
    await importInto(tab.page, '/soak/page.js');
    tab.id = `p${++pages}`;
    await tab.page.evaluate((options) => app.start(options), {
      ...{ pageId: tab.id, url: this.network.url, token: tokens[this.user], timeoutMs: TIMEOUT_MS },
      ...{ isAsync: pick([false, true]), debounceMs: pick([0, 20, 100]), retries: pick([0, 1]) },
      ...pick([{ WebSocket: null, pollMs: 1000 }, {}]),
    });
  }

  async close(tab) {
    this.tabs.splice(this.tabs.indexOf(tab), 1);
    await tab.page.close();
  }

  /** Stops the tab's scripts, with no event to warn it. */
  async stall(tab) {
    tab.stalled = await this.context.newCDPSession(tab.page);
    await tab.stalled.send('Debugger.enable');
    await tab.stalled.send('Debugger.pause');
  }

  async resumeAll() {
    for (const tab of this.tabs.filter(({ stalled }) => stalled)) {
      await tab.stalled.send('Debugger.disable');
      await tab.stalled.detach();
      tab.stalled = undefined;
    }
  }

  get runningTabs() {
    return this.tabs.filter(({ stalled }) => !stalled);
  }

  async setOnline(isOnline) {
    await this.resumeAll();
    this.network.isOnline = isOnline;
    // Not Playwright's offline mode, in which a page could not be reloaded.
    const event = isOnline ? 'online' : 'offline';
    for (const { page } of this.tabs) await page.evaluate((event) => dispatchEvent(new Event(event)), event);
  }

  async signIn(user, tellsStore = true) {
    await this.resumeAll();
    this.user = user;
    const given = [this.round.tokens[user], tellsStore];
    for (const { page } of this.tabs) await page.evaluate((given) => app.signIn(...given), given);
  }

  async setFull(isFull) {
    await this.resumeAll();
    this.isFull = isFull;
    await this.tabs[0].page.evaluate((isFull) => (isFull ? app.fillStorage() : app.emptyStorage()), isFull);
    // Until every tab sees it.
    const isSeen = (isFull) => Object.keys(localStorage).some((key) => key.startsWith('filler')) === isFull;
    for (const { page } of this.tabs) while (!(await page.evaluate(isSeen, isFull))) await sleep(5);
  }

  async takeReports() {
    const cookies = await this.context.cookies();
    for (const { name } of cookies) await this.context.clearCookies({ name });
    return cookies.map(({ value }) => JSON.parse(decodeURIComponent(value)));
  }

  /** Ends the faults, and saves what each user has left here. */
  async flushAll(users) {
    this.isCalm = true;
    await this.setOnline(true);
    await this.setFull(false);
    await this.network.idle();
    for (const user of users) {
      await this.signIn(user);
      await Promise.all(this.tabs.map((tab) => flushAtLast(tab)));
    }
  }

  async stop() {
    await this.context.close();
    await this.network.stop();
  }
}

/** On a busy machine a request can time out without any fault. */
async function flushAtLast({ page, id }) {
  let outcome;
  for (let tries = 0; tries < 20 && outcome !== 'saved'; tries++) outcome = await page.evaluate(() => app.flush());
  assert.equal(outcome, 'saved', `Stuck: the page ${id} can't save its changes`);
}
