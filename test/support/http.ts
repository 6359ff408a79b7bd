import { Agent, request } from 'node:http';

/**
 * Drops an idle socket before a server with a time limit does, which would reset a request sent at that moment. Only an
 * agent with a timeout heeds a server's `Keep-Alive`. It never ends a request.
 */
const agent = new Agent({ keepAlive: true, timeout: 30_000 });

/** Sends the path exactly as given, which `fetch` would not. A string or Buffer body goes as it is; any other as JSON. */
export function send(url, method, path, { body = undefined, headers = {} } = {}) {
  const payload = body === undefined || typeof body === 'string' || Buffer.isBuffer(body) ? body : JSON.stringify(body);
  const length = payload === undefined ? {} : { 'Content-Length': Buffer.byteLength(payload) };
  return new Promise((resolve, reject) => {
    const { hostname, port } = new URL(url);
    const options = { hostname, port, method, path, agent, headers: { ...length, ...headers } };
    const outgoing = request(options, (response) => {
      const pieces = [];
      response.on('data', (piece) => pieces.push(piece)).on('error', reject);
      response.on('end', () => {
        const text = Buffer.concat(pieces).toString();
        const isJson = text !== '' && /^application\/(problem\+)?json/.test(response.headers['content-type'] ?? '');
        resolve({
          status: response.statusCode,
          headers: response.headers,
          text,
          body: isJson ? JSON.parse(text) : text,
        });
      });
    });
    outgoing.on('error', reject).end(payload);
  });
}

export const nextLink = (response) => /^<(.*)>; rel="next"$/.exec(response.headers.link ?? '')?.[1];
