import { readFile } from 'node:fs/promises';
import { join, relative } from 'node:path';
import { build } from 'esbuild';
import { packageRoot } from '../../../../infra/common/package-root.ts';

export const STORE = join(packageRoot(), 'clients', 'store');

/** All changes in one item, which each tab reads and writes back. */
const ONE_LIST = `const list = () => storage.read<Record<string, Change>>('prefs.v2 list') ?? {};
  const put = (key, change) => storage.write('prefs.v2 list', { ...list(), [key]: change });
  this.#storage = {
    keys: () => Object.keys(list()).filter((key) => list()[key]),
    read: (key) => list()[key],
    write: put,
    remove: (key) => put(key, undefined),
  };`;

/** Mistakes that the soak must notice. Each edit is a file of the store, the text that it replaces, and with what. */
export const PLANTED = {
  'Tabs share one list of changes, and take one that is missing for saved': [
    ['outbox.ts', 'this.#storage = storage;', ONE_LIST],
    ['outbox.ts', 'if (this.isOwn(held.change))', 'if (false)'],
  ],
  'Changes are kept only in memory': [['outbox.ts', 'let isStored = write();', 'return false; let isStored;']],
  'A request that fails is taken for saved': [
    [
      'results.ts',
      'if (writes.length > 0 || !account.writing)',
      'for (const { changes } of writes) replica.acknowledge(changes); if (false)',
    ],
  ],
  'A change that is sent again gets a new id': [
    [
      'batch.ts',
      'changes: Object.fromEntries(lastOfWriter),',
      'changes: { [Math.random().toString(36).slice(2)]: 1 },',
    ],
  ],
  'The last change to arrive wins': [['merge.ts', 'change.madeAt >= stored.changedAt', 'true']],
  'The last change to a setting wins': [['setting-merge.ts', 'madeAt >= stored.changedAt', 'true']],
  'A change to a setting replaces its whole value': [
    ['setting-writer.ts', "reading, next, 'shown')", "reading, next, 'exact')"],
  ],
  "The page's clock is trusted": [
    ['clock.ts', 'return madeAt + Math.min(offset, clockOffset ?? offset);', 'return madeAt;'],
  ],
  'A change that loses is not reported': [['batch.ts', 'if (lost.length > 0) reportLosses', 'if (false) reportLosses']],
  "A closed tab's array replaces the stored one": [['effect.ts', 'replayOnArray(from, value, array)', 'value']],
  'Users are told apart by `iss` and `sub`': [
    ['identity.ts', 'const values = paths.map(', "const values = [['iss'], ['sub']].map("],
  ],
  "A guest's changes go to the next user": [
    [
      'replica.ts',
      '(owner) => identity.resolve(owner)',
      "(owner) => (owner === 'guest' ? identity.owner : identity.resolve(owner))",
    ],
  ],
};

/** Writes `store.js` with one fault in it. */
export async function buildWith(edits, outdir) {
  const plant = async ({ path }) => {
    const source = await readFile(path, 'utf8');
    const here = edits.filter(([file]) => file === relative(STORE, path));
    return {
      loader: 'ts',
      contents: here.reduce((text, [, right, wrong]) => text.replace(right, () => wrong), source),
    };
  };
  const plugins = [{ name: 'plant', setup: (bundler) => bundler.onLoad({ filter: /\.ts$/ }, plant) }];
  await build({ entryPoints: { store: join(STORE, 'index.ts') }, bundle: true, format: 'esm', outdir, plugins });
}
