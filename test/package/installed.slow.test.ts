import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { CORE_FUNCTION_IDS } from '../../functions/lists/manifest.ts';
import { executablePath, launch } from '../browser/chromium.ts';
import { blocksOf, ROOT, run } from './examples.ts';
import { startReader, stepsOf } from './reader.ts';

/** These need the npm registry, so outside CI they must be asked for. */
const WANTED = (process.env.PACKAGE_TEST ?? (process.env.CI === 'true' ? 'tarball,git' : '')).split(',');
const INSTALL_MS = 1_800_000;

/** How to tell the guide's block for each origin. */
const ORIGINS = { tarball: 'npm pack', git: 'git+file:' };
const NEEDS_AWS = /^npx cdk bootstrap.*\nnpx cdk deploy\n$/;
const STEPS = stepsOf('docs/guide.md');

const versionOf = (name) => JSON.parse(readFileSync(join(ROOT, 'node_modules', name, 'package.json'), 'utf8')).version;

/** As a fresh clone would be if the working tree were committed: nothing installed, nothing built. */
async function cloneInto(folder) {
  const files = await run(ROOT, ['git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard']);
  for (const file of files.split('\0').filter((file) => file && existsSync(join(ROOT, file)))) {
    cpSync(join(ROOT, file), join(folder, file));
  }
  const git = ['git', '-c', 'user.name=test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgSign=false'];
  for (const args of [['init'], ['add', '.'], ['commit', '-m', 'Copy']]) await run(folder, [...git, ...args]);
}

for (const origin of Object.keys(ORIGINS)) {
  describe.runIf(WANTED.includes(origin))(
    `the package, installed outside the checkout (PACKAGE_TEST=${origin})`,
    () => {
      let scratch;
      let reader;
      const followed = [];
      const inApp = (...path) => join(reader.cwd, ...path);
      const command = (args, env) => run(reader.cwd, args, { ...reader.env, ...env });
      const prefs = (token, ...args) => command([inApp('node_modules/.bin/prefs'), ...args], { PREFS_TOKEN: token });

      const isForAnotherOrigin = (code) =>
        Object.entries(ORIGINS).some(([name, mark]) => name !== origin && code.includes(mark));

      /** A test that does all that the guide's step says, and then checks what came of it. */
      function step(title, check) {
        it(`guide: ${title}`, { timeout: INSTALL_MS }, async () => {
          for (const block of STEPS.find((one) => one.title === title).blocks) {
            if (!isForAnotherOrigin(block.code) && !NEEDS_AWS.test(block.code)) await reader.follow(block);
          }
          followed.push(title);
          await check();
        });
      }

      function expectFunctionsIn(template, ids) {
        const { Resources } = JSON.parse(readFileSync(inApp(template), 'utf8'));
        const descriptions = Object.values(Resources).map(({ Properties }) => Properties?.Description);
        for (const id of ids) expect(descriptions).toContain(`serverless-preferences: ${id}`);
      }

      beforeAll(async () => {
        scratch = mkdtempSync(join(tmpdir(), 'prefs-package-'));
        await cloneInto(join(scratch, 'clone'));
        reader = await startReader(join(scratch, 'clone'), scratch);
      });
      afterAll(async () => {
        await reader?.stop();
        rmSync(scratch, { recursive: true });
      });

      step('1. Install', () => {
        const { dependencies } = JSON.parse(readFileSync(inApp('package.json'), 'utf8'));
        expect(dependencies['serverless-preferences']).toMatch(origin === 'git' ? /^git\+file:/ : /\.tgz$/);
        expect(['aws-cdk-lib', 'esbuild', 'tsx'].filter((name) => existsSync(inApp('node_modules', name)))).toEqual([]);
        const licences = (folder) =>
          readFileSync(inApp('node_modules/serverless-preferences/dist', folder, 'licenses.txt'), 'utf8');
        expect(licences('functions')).toMatch(/^jose .*\(MIT\)\n\n.*License/m);
        expect(licences('console')).toContain('preact');
        // What follows must need nothing of the clone but the origin itself, which later installs may look at again.
        for (const made of ['node_modules', 'dist'])
          rmSync(join(scratch, 'clone', made), { recursive: true, force: true });
      });

      step('2. Run it locally', async () => {
        for (const path of ['/', '/console.js', '/docs', '/docs/swagger-ui-bundle.js', '/openapi.json']) {
          const response = await fetch(reader.serviceUrl + path);
          expect([path, response.status, (await response.text()).length > 100]).toEqual([path, 200, true]);
        }
        expect(existsSync(inApp('.data'))).toBe(true);
      });

      step('3. Save a preference', async () => {
        expect(await prefs(reader.env.PREFS_TOKEN, 'get', 'app', 'view', 'Mine')).toContain('assignee = me');
      });

      step('4. Use one in a page', async () => {
        expect(await (await fetch(`${reader.pageUrl}/page.js`)).text()).toContain(reader.env.PREFS_TOKEN);
      });

      it.skipIf(!executablePath)("the guide's page follows a click in another browser, and keeps it", async () => {
        const browser = await launch();
        onTestFinished(() => browser.close());
        const [first, second] = [await browser.newPage(), await browser.newPage()];
        const button = (page, name) => page.getByRole('button', { name });
        for (const page of [first, second]) {
          page.setDefaultTimeout(120_000);
          await page.goto(reader.pageUrl);
          await button(page, 'light').waitFor();
        }
        await button(first, 'light').click();
        await button(second, 'dark').waitFor();
        await first.reload();
        await button(first, 'dark').waitFor();
        expect(await prefs(reader.env.PREFS_TOKEN, 'settings', 'get', 'dark')).toBe('true\n');
      });

      step('5. Share', async () => {
        const token = reader.env.PREFS_TOKEN;
        expect(await prefs(token, 'query', 'app', 'team', '--select', 'name')).toBe('name\ncore\n');
        await expect(prefs(token, 'get', 'board/core/Q3', 'view', 'Overdue')).rejects.toMatchObject({
          cause: { code: 3 },
        });
      });

      step('6. Deploy', () => {
        expectFunctionsIn('cdk.out/ServerlessPreferences.template.json', [...CORE_FUNCTION_IDS, 'socket', 'notify']);
      });

      it('has followed every step of the guide', () => {
        expect(followed).toEqual(STEPS.map(({ title }) => title));
      });

      it("holds the package for pages, which the store's page packs", async () => {
        await reader.follow(blocksOf('docs/store.md', 'sh')[0]);
        expect(
          readdirSync(reader.cwd).filter((file) => /^serverless-preferences-client-.*\.tgz$/.test(file)),
        ).toHaveLength(1);
      });

      it("starts inside a CommonJS program's own test, and lets it end", async () => {
        writeFileSync(
          inApp('own-test.cjs'),
          `const { createClient } = require('serverless-preferences/client');
        import('serverless-preferences/testing').then(async ({ startPreferences }) => {
          const { url, token, stop } = await startPreferences({ config: { types: { t: { schema: { required: ['a'] } } } } });
          const { preferences } = createClient({ url, token: () => token('alice') }).object('broker');
          await preferences.put('t', 'n', { value: {} }).catch((error) => console.log(error.code));
          await stop();
        });`,
        );
        expect(await command([process.execPath, 'own-test.cjs'])).toBe('invalid-field\n');
      });

      describe('with TypeScript', () => {
        const tsc = (...args) =>
          command([inApp('node_modules/.bin/tsc'), '--strict', '--target', 'es2022', '--types', 'node', ...args]);
        beforeAll(async () => {
          await command([
            'npm',
            'install',
            ...['typescript', '@types/node'].map((name) => `${name}@${versionOf(name)}`),
          ]);
          for (const extension of ['mts', 'cts']) {
            writeFileSync(inApp(`own.${extension}`), blocksOf('docs/deployment.md', 'ts')[0].code);
            cpSync(join(ROOT, 'test/client/typing.ts'), inApp(`typing.${extension}`));
          }
          writeFileSync(inApp('service.mts'), "export { startPreferences } from 'serverless-preferences/testing';");
        }, INSTALL_MS);

        it('type-checks for a bundler, libraries included', async () => {
          expect(
            await tsc('--noEmit', '--module', 'preserve', '--moduleResolution', 'bundler', 'typing.mts', 'service.mts'),
          ).toBe('');
        });

        it('compiles and synthesizes a ten-line app, as an ES module and as CommonJS', async () => {
          await tsc('--module', 'nodenext', 'own.mts', 'own.cts', 'typing.mts', 'typing.cts', 'service.mts');
          for (const file of ['own.mjs', 'own.cjs']) {
            await command([process.execPath, file], { CDK_OUTDIR: `${file}.out` });
            expectFunctionsIn(`${file}.out/ServerlessPreferences.template.json`, CORE_FUNCTION_IDS);
          }
        });
      });
    },
  );
}
