// Installs and builds the Next.js example, and serves it on loopback beside the real service with its data in memory.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { startPreferences } from 'serverless-preferences/testing';
import { installWithClient } from './install-client.mjs';

const dir = fileURLToPath(new URL('../examples/next/', import.meta.url));
installWithClient(dir);
const require = createRequire(join(dir, 'package.json'));

const server = createServer().listen(Number(process.env.PORT ?? 3002), '127.0.0.1');
await once(server, 'listening');
const { address: hostname, port } = server.address();
const origin = `http://${hostname}:${port}`;
const service = await startPreferences({ config: { model: { app: {} }, types: { view: {} }, corsOrigins: [origin] } });

Object.assign(process.env, {
  NEXT_PUBLIC_PREFS_URL: service.url,
  NEXT_TELEMETRY_DISABLED: '1',
  NODE_ENV: 'production',
});
execFileSync(process.execPath, [require.resolve('next/dist/bin/next'), 'build'], { cwd: dir, stdio: ['ignore', 2, 2] });
const app = require('next')({ dir, hostname, port });
await app.prepare();
server.on('request', app.getRequestHandler());
console.log(`The example is running at ${origin}`);
