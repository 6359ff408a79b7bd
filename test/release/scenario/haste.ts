import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { listenOnLoopback } from '../../../infra/local/base/loopback.ts';
import { send } from '../../support/http.ts';

/**
 * Stands before the database. During `inHaste` it gives pages of one item, as DynamoDB may, and calls `leap` at the
 * first. So a release leaves unfinished tasks behind by itself, on little data.
 */
export async function startHaste(database) {
  let haste;
  const server = createServer(async (request, response) => {
    const input = await json(request);
    const isShortened = haste && input.Limit !== undefined;
    const { host: _host, 'content-length': _length, ...headers } = request.headers;
    const reply = await send(database, 'POST', '/', { body: isShortened ? { ...input, Limit: 1 } : input, headers });
    if (isShortened) {
      haste.leapt ??= haste.leap();
      await haste.leapt;
    }
    response.writeHead(reply.status, reply.headers).end(reply.text);
  });
  return {
    endpoint: await listenOnLoopback(server, 0),
    inHaste: async (leap, work) => {
      haste = { leap };
      await work();
      haste = undefined;
    },
    stop: () => server.close().closeAllConnections(),
  };
}
