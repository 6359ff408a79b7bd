import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { build } from 'esbuild';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { installWithClient } from '../../../scripts/install-client.mjs';
import { blocksOf, pointedAt, ROOT, run } from '../../package/examples.ts';
import { ok, startApi } from '../../support/api.ts';
import { describeInBrowser, field } from '../browser.ts';
import { startSite } from '../store/site.ts';

/** The frameworks are in this folder's package.json, so that the project's own install does without them. */
const HERE = import.meta.dirname;
const require = createRequire(join(HERE, 'package.json'));
const FILES = ['Theme.vue', 'Theme.svelte', 'layout.ts', 'move-theme.ts', 'backend.ts'];
const recipes = blocksOf('docs/recipes.md', 'vue', 'svelte', 'ts').map(({ code }) => code);

const PREFERENCES = `import { createClient } from 'serverless-preferences-client';
  import { createStore } from 'serverless-preferences-client/store';
  declare const service: { url: string; token: () => string };
  export const [store, client] = [createStore(service), createClient(service)];`;

let [api, site, folder] = [];
beforeAll(async () => {
  installWithClient(HERE);
  site = await startSite();
  api = await startApi({ config: { corsOrigins: [site.url], readers: { 'dev:mailer': ['setting'] } } });
  folder = mkdtempSync(join(HERE, 'node_modules', '.recipes-'));
  const withClientPackage = (code) => code.replace('serverless-preferences/client', 'serverless-preferences-client');
  for (const [index, file] of FILES.entries()) {
    writeFileSync(join(folder, file), withClientPackage(pointedAt(api.url, recipes[index])));
  }
  writeFileSync(join(folder, 'preferences.ts'), PREFERENCES);
  writeFileSync(join(folder, 'package.json'), '{"type": "module"}');
}, 900_000);
afterAll(async () => {
  await Promise.all([api?.stop(), site?.stop()]);
  if (folder) rmSync(folder, { recursive: true });
});

/** Each framework's own compiler. */
const components = {
  name: 'components',
  setup(bundler) {
    bundler.onLoad({ filter: /\.vue$/ }, () => {
      const { compileScript, parse } = require('vue/compiler-sfc');
      return { contents: compileScript(parse(recipes[0]).descriptor, { id: 'theme', inlineTemplate: true }).content };
    });
    bundler.onLoad({ filter: /\.svelte$/ }, () => ({
      contents: require('svelte/compiler').compile(recipes[1], {}).js.code,
    }));
  },
};

async function newUser() {
  const name = crypto.randomUUID();
  const [user, path] = [api.as(name), (setting) => `broker/preferences/setting/${setting}`];
  return {
    name,
    token: await api.token(name),
    save: async (setting, value) => ok(await user.put(path(setting), { value: { value } })),
    stored: (setting) => expect.poll(async () => (await user.get(path(setting))).body.value?.value),
  };
}

it('are each at most 15 lines, and those in TypeScript type-check', async () => {
  expect(recipes).toHaveLength(FILES.length);
  for (const code of recipes) expect(code.trimEnd().split('\n').length).toBeLessThanOrEqual(15);
  const files = FILES.filter((file) => file.endsWith('.ts'));
  writeFileSync(
    join(folder, 'tsconfig.json'),
    JSON.stringify({ extends: join(ROOT, 'tsconfig.json'), files, include: [] }),
  );
  expect(await run(folder, [join(ROOT, 'node_modules/.bin/tsc')])).toBe('');
});

it("a backend reads a user's setting, their group's default, or its own fallback", async () => {
  const [alice, bob] = [await newUser(), await newUser()];
  await alice.save('language', 'fr');
  ok(await api.admin.put('broker/defaultpreferences/setting/language?group=berlin', { value: { value: 'de' } }));
  const asked = JSON.stringify([
    [alice.name, ['berlin']],
    [bob.name, ['berlin']],
    [bob.name, []],
  ]);
  const program = `import { languageOf } from './backend.ts'; for (const user of ${asked}) console.log(await languageOf(...user));`;
  const outfile = join(folder, 'backend.mjs');
  await build({
    stdin: { contents: program, resolveDir: folder },
    bundle: true,
    format: 'esm',
    packages: 'external',
    outfile,
  });
  expect(await run(folder, [process.execPath, outfile], { PREFS_TOKEN: await api.token('backend', ['mailer']) })).toBe(
    'fr\nde\nen\n',
  );
});

describeInBrowser('the recipes', ({ newPage }) => {
  async function open({ token }, main) {
    const contents = `import { store } from './preferences.ts'; window.store = store; ${main}`;
    const options = { bundle: true, write: false, plugins: [components], tsconfigRaw: {}, logLevel: 'error' };
    const { outputFiles } = await build({ ...options, stdin: { contents, resolveDir: folder } });
    const page = await newPage();
    await page.goto(site.url);
    await page.evaluate(
      ([url, token]) => void Object.assign(window, { token, service: { url, token: () => window.token } }),
      [api.url, token],
    );
    await page.addScriptTag({ content: outputFiles[0].text });
    await page.evaluate(() => store.refresh());
    return page;
  }

  it.each([
    ['Vue', "import { createApp } from 'vue'; import Theme from './Theme.vue'; createApp(Theme).mount('#root');"],
    ['Svelte', "import { mount } from 'svelte'; import Theme from './Theme.svelte'; mount(Theme, { target: root });"],
  ])('%s shows a setting, saves it and follows another device', async (framework, main) => {
    const alice = await newUser();
    await alice.save('dark', true);
    const page = await open(alice, main);
    const isChecked = () => expect.poll(() => field(page, 'Dark theme').isChecked());
    await isChecked().toBe(true);
    await field(page, 'Dark theme').uncheck();
    await alice.stored('dark').toBe(false);
    await alice.save('dark', true);
    await isChecked().toBe(true);
    if (framework === 'Vue') return;

    for (const size of [16, 18]) {
      await field(page, 'Font size').fill(String(size));
      await page.getByText(`Dark, ${size}px`).waitFor();
      await alice.stored('font').toEqual({ size });
    }
    await page.evaluate(() => store.setting('font', {}).reset());
    await page.getByText('Dark, 14px').waitFor();
  });

  it("zustand's state is saved without its actions, follows another device, and resets on signing out", async () => {
    const alice = await newUser();
    await alice.save('layout', { sidebar: false, width: 300 });
    const page = await open(alice, "import { useLayout } from './layout.ts'; window.layout = useLayout;");
    const state = () => expect.poll(() => page.evaluate(() => JSON.parse(JSON.stringify(layout.getState()))));
    await state().toEqual({ sidebar: false, width: 300 });
    await page.evaluate(() => layout.setState({ width: 320, toggle() {} }));
    await alice.stored('layout').toEqual({ sidebar: false, width: 320 });
    await alice.save('layout', { sidebar: true, width: 320 });
    await state().toEqual({ sidebar: true, width: 320 });
    expect(await page.evaluate(() => store.signOut())).toBe(0);
    await state().toEqual({ sidebar: true, width: 240 });
    await alice.stored('layout').toEqual({ sidebar: true, width: 320 });
  });

  it("a value moves out of localStorage once the service has it, and never over another device's", async () => {
    const alice = await newUser();
    const page = await open(alice, "import { moveTheme } from './move-theme.ts'; window.moveTheme = moveTheme;");
    const move = (theme, token) =>
      page.evaluate(
        async ([theme, token]) => {
          window.token = token;
          localStorage.setItem('theme', theme);
          await moveTheme().catch(() => {});
          return localStorage.getItem('theme');
        },
        [theme, token],
      );
    expect([await move('dark', 'expired'), await move('dark', alice.token), await move('sepia', alice.token)]).toEqual([
      'dark',
      null,
      null,
    ]);
    await alice.stored('theme').toBe('dark');
  });
});
