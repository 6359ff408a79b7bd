import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { packageRoot } from '../../../infra/common/package-root.ts';
import { closeServer, listenOnLoopback } from '../../../infra/local/base/loopback.ts';
import { send } from '../../support/http.ts';
import { newKey, sign, startProvider } from '../../support/provider.ts';

export const BUILT = join(packageRoot(), 'dist', 'client-package', 'esm');
const PAGE = '<!doctype html><title>Store</title><link rel="icon" href="data:,"><div id="root"></div>';

/** An application's own origin: an empty page, and at `/<name>/` the files of each folder in `folders`. */
export async function startSite(folders = { built: BUILT }) {
  const server = createServer(async ({ url }, response) => {
    const [, name, file] = /^\/(\w+)\/([\w-]+\.js)$/.exec(url) ?? [];
    if (!folders[name]) return response.writeHead(200, { 'Content-Type': 'text/html' }).end(PAGE);
    const headers = { 'Content-Type': 'text/javascript', 'Cache-Control': 'max-age=3600' };
    return response.writeHead(200, headers).end(await readFile(join(folders[name], file)));
  });
  return { url: await listenOnLoopback(server, 0), folders, stop: () => closeServer(server) };
}

/** An issuer whose users are named by the claim `uid`. All its tokens have the same `sub`. */
export async function startIssuer() {
  const provider = await startProvider();
  const key = await newKey('ES256');
  provider.keys.push(key);
  return {
    config: { domain: 'corp', issuer: provider.url, audience: 'app', userClaim: 'uid' },
    token: (uid, expiresAt = Date.now() + 6 * 3_600_000) =>
      sign({ iss: provider.url, aud: 'app', sub: 'one person', uid, exp: Math.ceil(expiresAt / 1000) }, key),
    stop: provider.stop,
  };
}

/**
 * Stands between a browser and the service, where preflights show too. `intercept(request, forward)` gives the response
 * to a POST, or nothing to hang up.
 */
export async function startNetwork(serviceUrl) {
  const travelling = new Set();
  const network = { requests: [], isOnline: true, intercept: (_request, forward) => forward() };
  const relay = async (incoming, outgoing) => {
    const { host: _host, 'content-length': _length, 'accept-encoding': _encoding, ...headers } = incoming.headers;
    const body = String(await buffer(incoming));
    const request = { method: incoming.method, path: incoming.url, body };
    const forward = async () => {
      request.response = await send(serviceUrl, request.method, request.path, { headers, body: body || undefined });
      return request.response;
    };
    if (network.isOnline) network.requests.push(request);
    const response =
      network.isOnline && (await (request.method === 'OPTIONS' ? forward() : network.intercept(request, forward)));
    // A failure is a response that is cut short, because Chromium sends a request again if the connection ends before any response.
    if (response) outgoing.writeHead(response.status, response.headers).end(response.text);
    else incoming.socket.end('HTTP/1.1 502 Bad Gateway\r\nContent-Length: 1\r\n\r\n');
  };
  const server = createServer((incoming, outgoing) => {
    // A closing page cuts its requests short.
    const relaying = relay(incoming, outgoing).catch(() => incoming.socket.destroy());
    travelling.add(relaying);
    relaying.then(() => travelling.delete(relaying));
  });
  return Object.assign(network, {
    url: await listenOnLoopback(server, 0),
    /** Resolves once no request is on its way. */
    async idle() {
      while (travelling.size > 0) await Promise.all(travelling);
    },
    stop: () => closeServer(server),
  });
}

export const hasWrites = ({ method, body }) => method === 'POST' && JSON.parse(body).writes?.length > 0;

/** Makes a module's exports globals of a page. As text, since the test runner would rewrite `import()` in a function. */
export const importInto = (page, path) =>
  page.evaluate(`import('${path}').then((exports) => void Object.assign(window, exports))`);
