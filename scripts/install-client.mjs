import { execSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const BUILT = fileURLToPath(new URL('../dist/client-package', import.meta.url));

/** Installs what a folder's package.json lists, and the built client from its tarball, as an application would. */
export function installWithClient(folder) {
  const packed = mkdtempSync(join(tmpdir(), 'client-package-'));
  try {
    const [{ filename }] = JSON.parse(execSync(`npm pack --json --pack-destination "${packed}"`, { cwd: BUILT }));
    // npm would keep an older build of the same version.
    rmSync(join(folder, 'node_modules', 'serverless-preferences-client'), { recursive: true, force: true });
    const flags = '--prefix . --no-save --no-audit --no-fund --prefer-offline --include=dev';
    execSync(`npm install ${flags} "${join(packed, filename)}"`, { cwd: folder, stdio: ['ignore', 2, 2] });
  } finally {
    rmSync(packed, { recursive: true });
  }
}
