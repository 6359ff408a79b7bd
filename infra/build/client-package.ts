import { copyFile, cp, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { type BuildOptions, build, type Plugin } from 'esbuild';
import { packageRoot } from '../common/package-root.ts';

const ROOT = packageRoot();
const DIST = join(ROOT, 'dist');
const PACKAGE = join(DIST, 'client-package');
const FORMATS = ['esm', 'cjs'] as const;

export const BROWSER_ENTRIES = {
  client: 'clients/client/index.ts',
  store: 'clients/store/index.ts',
  react: 'clients/react/index.ts',
};

/** The entries import each other. With a client of its own, the store would not know the application's errors and numbers. */
const sharedEntries: Plugin = {
  name: 'shared-entries',
  setup: (bundler) =>
    bundler.onResolve({ filter: /^\.\.\/(client|store)\/index\.ts$/ }, ({ path }) => ({
      path: `./${path.split('/')[1]}.js`,
      external: true,
    })),
};

/** Writes `client.js`, `store.js` and `react.js`. */
export async function bundleForBrowsers(format: (typeof FORMATS)[number], outdir: string): Promise<void> {
  const { client, store, react } = BROWSER_ENTRIES;
  const options: BuildOptions = {
    absWorkingDir: ROOT,
    bundle: true,
    external: ['react'],
    format,
    logLevel: 'warning',
    outdir,
    platform: format === 'esm' ? 'neutral' : 'node',
    plugins: [sharedEntries],
    target: 'es2022',
    // Leaves out the declarations of fields that a constructor sets anyway.
    tsconfigRaw: { compilerOptions: { useDefineForClassFields: false } },
  };
  await build({ ...options, entryPoints: { client, store } });
  // Tells a framework with server components that these are not.
  await build({ ...options, entryPoints: { react }, banner: { js: '"use client";' } });
}

const typesOf = (format: string, entry: keyof typeof BROWSER_ENTRIES): string =>
  `./${format}/types/${BROWSER_ENTRIES[entry].replace(/\.ts$/, '.d.ts')}`;

function exportOf(entry: keyof typeof BROWSER_ENTRIES): object {
  const [esm, cjs] = FORMATS.map((format) => ({ types: typesOf(format, entry), default: `./${format}/${entry}.js` }));
  return { import: esm, require: cjs };
}

const README = `# serverless-preferences-client

The client, the store and the React hooks of serverless-preferences, with no dependencies.

| Import | From |
|---|---|
| \`createClient\` | \`serverless-preferences-client\` |
| \`createStore\`, \`loadSnapshot\`, \`settingFrom\` | \`serverless-preferences-client/store\` |
| \`PreferencesProvider\`, \`useSetting\`, \`usePreference\`, \`usePreferenceList\` | \`serverless-preferences-client/react\` |

The manual is \`docs/settings.md\`, \`docs/store.md\` and \`docs/client.md\` in the package \`serverless-preferences\`.
`;

/** Makes dist/client-package out of dist/esm and dist/cjs. */
export async function writeClientPackage(): Promise<void> {
  const { version, license, peerDependencies } = JSON.parse(await readFile(join(ROOT, 'package.json'), 'utf8'));
  const manifest = {
    name: 'serverless-preferences-client',
    version,
    description: 'The client, the store and the React hooks of serverless-preferences',
    license,
    type: 'module',
    sideEffects: false,
    // These three are for tools that do not read `exports`.
    main: './cjs/client.js',
    types: typesOf('cjs', 'client'),
    typesVersions: { '*': { store: [typesOf('cjs', 'store')], react: [typesOf('cjs', 'react')] } },
    exports: {
      '.': exportOf('client'),
      './store': exportOf('store'),
      './react': exportOf('react'),
      './package.json': './package.json',
    },
    peerDependencies: { react: peerDependencies.react },
    peerDependenciesMeta: { react: { optional: true } },
  };
  await rm(PACKAGE, { recursive: true, force: true });
  await mkdir(PACKAGE);
  const parts = [...Object.keys(BROWSER_ENTRIES).map((entry) => `${entry}.js`), 'types/clients'];
  for (const part of [...FORMATS.flatMap((format) => parts.map((name) => join(format, name))), 'cjs/package.json']) {
    await cp(join(DIST, part), join(PACKAGE, part), { recursive: true });
  }
  await copyFile(join(ROOT, 'LICENSE'), join(PACKAGE, 'LICENSE'));
  await writeFile(join(PACKAGE, 'README.md'), README);
  await writeFile(join(PACKAGE, 'package.json'), `${JSON.stringify(manifest, null, 2)}\n`);
}
