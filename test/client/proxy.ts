import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { closeServer, listenOnLoopback } from '../../infra/local/base/loopback.ts';
import { send } from '../support/http.ts';

export const HANG_UP = Symbol('hang up');

export const problem = (status, code, headers = {}) => ({
  status,
  headers,
  text: JSON.stringify({ status, code, detail: `Injected ${code}.` }),
});

/**
 * Stands between a client and the service for one test. `intercept(request, forward)` gives the answer:
 * `forward()`'s, one of its own, or HANG_UP.
 */
export async function startProxy(target, intercept = (_request, forward) => forward()) {
  const requests = [];
  const server = createServer(async (incoming, outgoing) => {
    // Interceptors read answers as text, so none may be compressed.
    const { host: _host, 'content-length': _length, 'accept-encoding': _encoding, ...headers } = incoming.headers;
    const request = { method: incoming.method, path: incoming.url, headers, body: String(await buffer(incoming)) };
    requests.push(request);
    const forward = ({ path = request.path, body = request.body } = {}) =>
      send(target, request.method, path, { headers, body: body || undefined });
    const answer = await intercept(request, forward);
    if (answer === HANG_UP) return void incoming.socket.destroy();
    const { 'content-length': _stale, ...answerHeaders } = answer.headers ?? {};
    outgoing.writeHead(answer.status, answerHeaders).end(answer.text);
  });
  const url = await listenOnLoopback(server, 0);
  const stop = () => closeServer(server);
  onTestFinished(stop);
  return {
    url,
    requests,
    stop,
    writes: () => requests.filter(({ method }) => method !== 'GET'),
  };
}

/** An interceptor that gives the first write to `fault`, and passes all else on. */
export function onFirstWrite(fault) {
  let isSpent = false;
  return (request, forward) => {
    if (isSpent || request.method === 'GET') return forward();
    isSpent = true;
    return fault(forward);
  };
}
