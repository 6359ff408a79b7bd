import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { BROWSER_ENTRIES } from '../../infra/build/client-package.ts';
import { useApi } from '../support/api.ts';
import { PATIENT_NODE } from '../support/patience.ts';
import { blocksOf, expectPromisedOutput, pointedAt, ROOT, run } from './examples.ts';

const api = useApi();
const TSX = [process.execPath, ...PATIENT_NODE, '--import', 'tsx'];
/** Without the type check's `paths`, the package's name leads to dist/. */
const AS_BUILT = { TSX_TSCONFIG_PATH: join(ROOT, 'tsconfig.json') };
const SOURCES = { ...BROWSER_ENTRIES, cdk: 'infra/cdk/index.ts', testing: 'infra/local/testing.ts' };

/** The guide is followed as a whole, in installed.slow.test.ts. */
const SCRIPT_PAGES = ['settings', 'client', 'store', 'sync', 'local', 'deployment', 'events'].map(
  (name) => `docs/${name}.md`,
);
const SHELL_PAGES = ['settings', 'cli', 'queries', 'reports'].map((name) => `docs/${name}.md`);

/** A block in JSX is only type-checked; the rest are programs. */
const scripts = ['README.md', ...SCRIPT_PAGES].flatMap((page) =>
  blocksOf(page, 'ts', 'tsx').map(({ language, code }, index) => ({
    code,
    isProgram: language !== 'tsx',
    file: `${page.replace(/\W/g, '-')}-${index + 1}.${language}`,
  })),
);
const shellBlocks = SHELL_PAGES.flatMap((page) => blocksOf(page, 'sh').map(({ code }) => ({ page, code })));

let folder;
beforeAll(() => {
  // Inside the project, so that its packages are found.
  mkdirSync(join(ROOT, '.cache'), { recursive: true });
  folder = mkdtempSync(join(ROOT, '.cache', 'examples-'));
  const write = (file, text, mode) => writeFileSync(join(folder, file), text, { mode });
  const paths = Object.fromEntries(
    Object.entries(SOURCES).map(([name, file]) => [`serverless-preferences/${name}`, [join(ROOT, file)]]),
  );
  const include = [
    '*.ts',
    '*.tsx',
    join(ROOT, 'infra/local/engine/*.d.ts'),
    join(import.meta.dirname, '../client/typing.ts'),
    join(import.meta.dirname, '../store/typing.ts'),
  ];
  write(
    'tsconfig.json',
    JSON.stringify({
      extends: join(ROOT, 'tsconfig.json'),
      compilerOptions: { paths, noUnusedLocals: false, jsxImportSource: 'react' },
      include,
    }),
  );
  write('prefs', `#!/bin/sh\nexec "${process.execPath}" "${join(ROOT, 'dist/esm/prefs.js')}" "$@"\n`, 0o755);
  write('npx', '#!/bin/sh\nexec "$@"\n', 0o755);
  for (const { file, code } of scripts) write(file, pointedAt(api.url, code));
});
afterAll(() => rmSync(folder, { recursive: true }));

describe("the pages' examples", () => {
  it('type-check', async () => {
    expect(await run(folder, [join(ROOT, 'node_modules/.bin/tsc')])).toBe('');
  });

  it.each(scripts.filter(({ isProgram }) => isProgram))('run: $file', async ({ file, code }) => {
    const token = await api.token(file, ['ops']);
    const outdir = join(folder, `${file}.out`);
    const env = { PREFS_URL: api.url, PREFS_TOKEN: token, CDK_OUTDIR: outdir, ...AS_BUILT };
    expectPromisedOutput(code, await run(folder, [...TSX, file], env));
    if (code.includes('new App('))
      expect(readFileSync(join(outdir, 'manifest.json'), 'utf8')).toContain('aws:cloudformation:stack');
  });

  it.each(shellBlocks)('run in a shell: $page', async ({ code }) => {
    const env = { PREFS_URL: api.url, PREFS_TOKEN: undefined, PATH: `${folder}${delimiter}${process.env.PATH}` };
    const script = `${pointedAt(api.url, code)}\necho\nprefs whoami`;
    const stdout = await run(folder, ['bash', '-e', '-c', script], env);
    expectPromisedOutput(code, stdout);
    expect(stdout).toContain('User    dev:alice');
  });
});
