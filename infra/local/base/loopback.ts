import { once } from 'node:events';
import type { IncomingMessage, Server } from 'node:http';
import { codeOf, StartError } from './start-error.ts';

/**
 * Resolves to the server's URL. Only clients end its sockets: when a stopped process resumes, Node's time limits would
 * fire before the waiting requests are read, and a client that is cut off can't tell whether its write arrived.
 */
export async function listenOnLoopback(server: Server, port: number): Promise<string> {
  server.keepAliveTimeout = 0;
  server.headersTimeout = 0;
  server.requestTimeout = 0;
  try {
    await once(server.listen(port, '127.0.0.1'), 'listening');
  } catch (error) {
    const why = codeOf(error) === 'EADDRINUSE' ? 'is in use' : `can't be opened (${codeOf(error)})`;
    throw new StartError(`Port ${port} ${why}; choose another with --port.`);
  }
  const address = server.address();
  return `http://127.0.0.1:${typeof address === 'object' ? address?.port : port}`;
}

/** False for a page of another origin, and for one whose own name was pointed at this machine (DNS rebinding). */
export function isFromHere({ headers, socket }: IncomingMessage): boolean {
  const port = socket.localPort === 80 ? '' : `:${socket.localPort}`;
  const hosts = [`127.0.0.1${port}`, `localhost${port}`];
  const { host = '', origin } = headers;
  return (
    hosts.includes(host.toLowerCase()) && (origin === undefined || hosts.some((own) => origin === `http://${own}`))
  );
}

export function closeServer(server: Server): Promise<void> {
  return new Promise((resolve) => {
    server.close(() => resolve());
    server.closeAllConnections();
  });
}
