import { join } from 'node:path';
import { build } from 'esbuild';
import { expect } from 'vitest';
import { packageRoot } from '../../../infra/common/package-root.ts';
import { BUILT } from './site.ts';

export const text = (page) => expect.poll(() => page.textContent('#root'));

/** Renders the `App` in `source` with the built package, in strict mode. `hydrates` starts from a server's HTML. */
export async function render(browser, token, source, { hydrates = false, snapshot } = {}) {
  const contents = `import { StrictMode, useEffect, useLayoutEffect, useState } from 'react';
    import { createRoot, hydrateRoot } from 'react-dom/client';
    import { renderToString } from 'react-dom/server';
    import { PreferencesProvider, usePreference, usePreferenceList, useSetting } from ${JSON.stringify(join(BUILT, 'react.js'))};
    import { createStore } from ${JSON.stringify(join(BUILT, 'store.js'))};
    const options = { url: '${browser.network.url}', token: '${token}', WebSocket: null };
    window.conflicts = [];
    window.store = createStore({ ...options, onConflict: (conflict) => conflicts.push(conflict) });
    const snapshot = ${JSON.stringify(snapshot)};
    ${source}
    const page = (store) => <StrictMode><PreferencesProvider store={store} snapshot={snapshot}><App /></PreferencesProvider></StrictMode>;
    const root = document.getElementById('root');
    if (${hydrates}) {
      root.innerHTML = renderToString(page(createStore({ ...options, storage: null })));
      hydrateRoot(root, page(store));
    } else createRoot(root).render(page(store));`;
  const stdin = { contents, resolveDir: packageRoot(), loader: 'jsx' };
  const { outputFiles } = await build({ stdin, tsconfigRaw: {}, jsx: 'automatic', bundle: true, write: false });
  const page = await browser.blankTab();
  await page.addScriptTag({ content: outputFiles[0].text });
  return page;
}
