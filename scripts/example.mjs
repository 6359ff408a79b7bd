// Installs the built client beside the React example, and starts that.
import { fileURLToPath } from 'node:url';
import { register } from 'tsx/esm/api';
import { installWithClient } from './install-client.mjs';

installWithClient(fileURLToPath(new URL('../examples/react/', import.meta.url)));
register();
await import('../examples/react/server.ts');
