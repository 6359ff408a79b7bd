import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, it, onTestFinished } from 'vitest';
import { closeServer, listenOnLoopback } from '../../infra/local/base/loopback.ts';
import { send } from './http.ts';

it("drops an idle socket by the server's Keep-Alive, so that no request meets the server's own close", async () => {
  // This server only announces a timeout, so any close is the client's.
  const server = createServer((_, response) => response.setHeader('Keep-Alive', 'timeout=2').end());
  const url = await listenOnLoopback(server, 0);
  onTestFinished(() => closeServer(server));
  const [[socket]] = await Promise.all([once(server, 'connection'), send(url, 'GET', '/')]);
  await expect.poll(() => socket.readableEnded).toBe(true);
});
