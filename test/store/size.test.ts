import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { bundleForBrowsers } from '../../infra/build/client-package.ts';

const resolveDir = mkdtempSync(join(tmpdir(), 'client-size-'));
beforeAll(() => bundleForBrowsers('esm', resolveDir));
afterAll(() => rmSync(resolveDir, { recursive: true }));

/** As an application's bundler would take the built files. */
async function bundleOf(entries, external) {
  const contents = entries.map((entry) => `export * from './${entry}.js';`).join('');
  const options = { bundle: true, format: 'esm', metafile: true, minify: true, packages: 'external', write: false };
  const { outputFiles, metafile } = await build({ ...options, stdin: { contents, resolveDir }, external });
  const imports = Object.values(metafile.outputs).flatMap((output) => output.imports.map(({ path }) => path));
  return { kilobytes: gzipSync(outputFiles[0].text, { level: 9 }).length / 1024, imports: new Set(imports) };
}

it('the store and the hooks are at most 21 KB without the client', async () => {
  expect((await bundleOf(['store', 'react'], ['./client.js'])).kilobytes).toBeLessThanOrEqual(21);
});

it('with the parts of the client that they use, they are at most 25 KB and import only React', async () => {
  const { kilobytes, imports } = await bundleOf(['store', 'react']);
  expect(imports).toEqual(new Set(['react']));
  expect(kilobytes).toBeLessThanOrEqual(25);
});
