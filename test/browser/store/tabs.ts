import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { startApi } from '../../support/api.ts';
import { importInto, startIssuer, startNetwork, startSite } from './site.ts';

export const OWN_LOOK = 'broker/preferences/X-ui/look';

/** The service, a site on another origin with the built package, and a second issuer, for one file's tests. */
export function useSite() {
  const rig = {};
  beforeAll(async () => {
    [rig.site, rig.issuer] = [await startSite(), await startIssuer()];
    rig.api = await startApi({ config: { corsOrigins: [rig.site.url], issuers: [rig.issuer.config] } });
  });
  afterAll(() => Promise.all([rig.api?.stop(), rig.site?.stop(), rig.issuer?.stop()]));

  return Object.assign(rig, {
    /** A user whom no other test has. `stored()` gives their `X-ui/look`. */
    async newUser(token = undefined) {
      const given = token ?? (await rig.api.token(crypto.randomUUID(), ['ops']));
      const user = rig.api.bearing(given);
      return { ...user, token: given, stored: async (path = OWN_LOOK) => (await user.get(path)).body.value };
    },
    /** A browser profile with a network of its own. */
    async newBrowser(newPage) {
      const [first, network] = [await newPage(), await startNetwork(rig.api.url)];
      onTestFinished(network.stop);
      const context = first.context();
      const blankTab = async () => {
        const page = await context.newPage();
        await page.goto(rig.site.url);
        return page;
      };
      const openTab = async (token, options = {}) => startStore(await blankTab(), network.url, token, options);
      return { context, network, blankTab, openTab };
    },
  });
}

/**
 * Gives a page `store`, `token` (which its token function returns), `conflicts`, and `watch(name, initial)`, which
 * subscribes to a preference of the type `X-ui` and notes each value in its `shown`.
 */
export async function startStore(page, url, token, options = {}) {
  await importInto(page, '/built/store.js');
  const start = ({ url, token, options: { isAsync, ...options } }) => {
    Object.assign(window, { token, conflicts: [] });
    const onConflict = (conflict) => window.conflicts.push(conflict);
    const tokenOf = isAsync ? async () => window.token : () => window.token;
    window.store = createStore({ url, token: tokenOf, WebSocket: null, retries: 0, onConflict, ...options });
    window.watch = (name, initial = {}) => {
      const preference = window.store.preference('broker', 'X-ui', name, { initial });
      preference.shown = [preference.get().value];
      preference.subscribe(() => preference.shown.push(preference.get().value));
      return preference;
    };
  };
  await page.evaluate(start, { url, token, options });
  return page;
}

/** Subscribes to `X-ui/look` as `look`, and waits for a status. */
export async function watchLook(page, initial = {}, status = 'ready') {
  await page.evaluate((initial) => void Object.assign(window, { look: window.watch('look', initial) }), initial);
  await expect.poll(() => page.evaluate(() => look.get().status)).toBe(status);
  return page;
}

export const stateIn = (page) => page.evaluate(() => ({ ...look.get(), error: look.get().error?.code }));

export const storageOf = (page) => page.evaluate(() => ({ ...localStorage }));

/** An interceptor that holds the first request that `matches` until `release()`, before or after the service sees it. */
export function holding(matches, when) {
  const hold = {};
  const released = new Promise((resolve) => (hold.release = resolve));
  onTestFinished(() => hold.release());
  hold.reached = new Promise((reach) => {
    hold.intercept = async (request, forward) => {
      if (hold.request || !matches(request)) return forward();
      hold.request = request;
      const response = when === 'after' ? await forward() : undefined;
      reach();
      await released;
      return response ?? forward();
    };
  });
  return hold;
}
