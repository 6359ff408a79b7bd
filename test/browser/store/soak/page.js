// The application in each of the soak's tabs. Everything that it stores has its user's name in it.
import { createStore } from '/built/store.js';

const INITIAL = { list: [], keys: {}, counts: {}, shared: {} };
const NAMES = ['preference', 'setting'];

let store;
let token;
let preferences;
let reports = 0;

/** In a cookie, which outlives the tab and needs no room in `localStorage`. */
function report(pageId, { name, lost }) {
  // biome-ignore lint/suspicious/noDocumentCookie: it has to be written at once, before the tab can close
  document.cookie = `report-${pageId}-${reports++}=${encodeURIComponent(JSON.stringify({ name, lost }))}`;
}

/** The users whose names are in what the page shows. */
function usersShown() {
  const text = JSON.stringify(Object.values(preferences).map((preference) => preference.get().value));
  return [...new Set(text.match(/\b[a-z]+(?=~)/g))];
}

const CHANGES = {
  key: (id) => ({ keys: { [id]: true } }),
  shared: (id, key) => ({ shared: { [key]: id } }),
  append:
    (id) =>
    ({ list }) => ({ list: [...list, id] }),
  count:
    (_id, key) =>
    ({ counts }) => ({ counts: { [key]: (counts[key] ?? 0) + 1 } }),
};

/** A setting takes the whole new value, so this applies each patch first. */
function patchable(setting) {
  const patched = (value, patch) => {
    const [[key, part]] = Object.entries(patch);
    return { ...value, [key]: Array.isArray(part) ? part : { ...value[key], ...part } };
  };
  const set = (patch) =>
    setting.set(
      typeof patch === 'function' ? (value) => patched(value, patch(value)) : patched(setting.get().value, patch),
    );
  return { ...setting, set };
}

export const app = {
  hasResponse: false,
  start({ pageId, isAsync, token: first, ...options }) {
    token = first;
    store = createStore({
      ...options,
      token: isAsync ? async () => token : () => token,
      onConflict: (conflict) => report(pageId, conflict),
      fetch: async (...request) => {
        const response = await fetch(...request);
        app.hasResponse ||= response.ok;
        return response;
      },
    });
    preferences = {
      preference: store.preference('broker', 'X-soak', 'preference', { initial: INITIAL }),
      setting: patchable(store.setting('setting', INITIAL)),
    };
    for (const preference of Object.values(preferences)) preference.subscribe(() => {});
  },
  /** Waits for the moment `at`, by a clock that is right, so that several tabs act at once. */
  async change(changes, at = 0) {
    const now = () => performance.timeOrigin + performance.now();
    const { hasResponse } = app;
    while (now() < at);
    for (const { kind, name, id, key } of changes) preferences[name].set(CHANGES[kind](id, key));
    // Until a token promise that is fulfilled already has been looked at.
    for (let turn = 0; turn < 20; turn++) await undefined;
    return { hasResponse, usersShown: usersShown() };
  },
  signIn(next, tellsStore) {
    token = next;
    if (tellsStore) store.refresh();
  },
  flush: () =>
    store.flush().then(
      () => 'saved',
      (error) => error.code ?? String(error),
    ),
  async read() {
    await store.refresh();
    return Object.fromEntries(NAMES.map((name) => [name, preferences[name].get()]));
  },
  /** The store hears of no closing, as when a tab crashes. */
  muteClosing() {
    for (const type of ['pagehide', 'visibilitychange']) {
      addEventListener(type, (event) => event.stopImmediatePropagation(), { capture: true });
    }
  },
  fillStorage() {
    for (let size = 2 ** 22, piece = 0; size >= 16; piece++) {
      try {
        localStorage.setItem(`filler ${Math.random()} ${piece}`, 'x'.repeat(size));
      } catch {
        size /= 2;
      }
    }
  },
  emptyStorage() {
    for (const key of Object.keys(localStorage)) if (key.startsWith('filler')) localStorage.removeItem(key);
  },
};
