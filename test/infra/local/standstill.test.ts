import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { expect, it, onTestFinished } from 'vitest';
import { closeServer, listenOnLoopback } from '../../../infra/local/base/loopback.ts';
import { startApi } from '../../support/api.ts';
import { send } from '../../support/http.ts';

const HEAD = 'PUT / HTTP/1.1\r\nHost: here\r\n';
const WHOLE = `${HEAD}Content-Length: 2\r\n\r\nab`;
/** Node's own limits, made short. It adds a second to the first. */
const LIMITS = { keepAliveTimeout: 100, headersTimeout: 500, requestTimeout: 500, connectionsCheckingInterval: 50 };
const STANDSTILL_MS = 1300;

it.each([
  ['a request on an idle socket', 0],
  ['the rest of its headers', HEAD.length],
  ['the rest of its body', WHOLE.length - 1],
])('answers when the process has stood still with %s unread', async (_, sentBefore) => {
  const server = createServer(LIMITS, (request, response) => request.resume().on('end', () => response.end()));
  const { hostname, port } = new URL(await listenOnLoopback(server, 0));
  onTestFinished(() => closeServer(server));
  const socket = connect({ host: hostname, port: Number(port), noDelay: true });
  const status = async () => String((await once(socket, 'data'))[0]).split(' ')[1];
  socket.write(WHOLE);
  expect(await status()).toBe('200');

  socket.write(WHOLE.slice(0, sentBefore));
  await sleep(20);
  // From here the next thing to run is the timers, before any socket is read.
  await nextTurn();
  socket.write(WHOLE.slice(sentBefore));
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, STANDSTILL_MS);
  expect(await status()).toBe('200');
});

it('puts no time limit on the idle sockets of the runner', async () => {
  const api = await startApi();
  onTestFinished(api.stop);
  const { headers } = await send(api.url, 'GET', '/openapi.json');
  expect([headers.connection, headers['keep-alive']]).toEqual(['keep-alive', undefined]);
});
