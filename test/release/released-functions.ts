import { fork } from 'node:child_process';
import { once } from 'node:events';
import { cp, mkdtemp, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { listenOnLoopback } from '../../infra/local/base/loopback.ts';
import { proxyEvent, readRequest, sendResult } from '../../infra/local/gateway/gateway.ts';
import { nextLink, send } from '../support/http.ts';
import { OFFLINE } from './programs.ts';

const RUNTIME = fileURLToPath(new URL('released-runtime.mjs', import.meta.url));
export const TIMEOUT_MS = 28_000;

/** Give `interceptRecords` to `startApi`, and its stream's records wait until a test says whose function gets them. */
export function holdStream() {
  const held = [];
  return {
    interceptRecords: (record, deliver) => void held.push({ record, deliver }),
    /** Removes the waiting records, and gives them. */
    take: async (api) => {
      await api.drain();
      return held.splice(0).map(({ record }) => record);
    },
    /** Today's function handles them, and all that follows from them. */
    run: async (api) => {
      for (await api.drain(); held.length > 0; await api.drain()) {
        for (const { record, deliver } of held.splice(0)) deliver(record);
      }
    },
  };
}

/**
 * Runs the bundles of a `releasedBuild` on the tables, dev issuer and clock of `api`, behind a `url` of their own.
 * `config` replaces settings of the stack's, for those that the release does not know.
 */
export async function startReleased(build, api, { config = {}, endpoint = api.dynamodbEndpoint } = {}) {
  const functions = await copyAdmittingDevIssuer(build.functions);
  const env = {
    ...OFFLINE,
    AWS_ENDPOINT_URL: endpoint,
    PREFERENCES_TABLE: api.tables.preferences,
    OBJECTS_TABLE: api.tables.objects,
    PREFERENCES_CONFIG: JSON.stringify({ ...(await settingsKnownTo(build, api.config)), ...config }),
  };
  const runtime = startRuntime(functions, env);
  const invoke = (id, event) => runtime.ask({ id, event, now: api.now() });
  const server = createServer(async (request, response) => {
    try {
      const event = proxyEvent(await readRequest(request));
      const id = ['HEAD', 'OPTIONS'].includes(event.httpMethod) ? 'get' : event.httpMethod.toLowerCase();
      sendResult(response, await invoke(id, event));
    } catch (error) {
      response.writeHead(502).end(String(error));
    }
  });
  const url = await listenOnLoopback(server, 0);
  const as = (user, groups = []) => userOf(url, () => api.token(user, groups));
  const purge = (event) => invoke('purge', event);
  return {
    url,
    as,
    admin: as('admin', ['admins']),
    superUser: as('root', ['superusers']),
    /** One invocation each. */
    functions: {
      purge,
      keys: (event) => invoke('keys', event),
      sweep: (event) => invoke('sweep', event),
      statistics: (event) => invoke('statistics', event),
    },
    output: runtime.output,
    /** Uses up time of the invocations under way. */
    leap: (leapMs) => runtime.ask({ leapMs }),
    /** The release's function handles the records of a `holdStream`, and all that follows from them. */
    runStream: async (stream) => {
      for (let Records = await stream.take(api); Records.length > 0; Records = await stream.take(api)) {
        const { batchItemFailures } = await purge({ Records });
        if (batchItemFailures.length > 0) throw new Error(`The release failed on records:\n${runtime.output()}`);
      }
    },
    /** One whole pass. Resolves to the number of items that it failed on. */
    sweep: async () => {
      let failures = 0;
      for (let result; !result?.complete; failures += result.failures)
        result = await invoke('sweep', { force: !result });
      return failures;
    },
    stop: async () => {
      server.close().closeAllConnections();
      await runtime.stop();
      await rm(functions, { recursive: true });
    },
  };
}

/** Deployed functions refuse an issuer whose domain is "dev". That one reserved word is all that the copy changes. */
async function copyAdmittingDevIssuer(functions) {
  const copy = await mkdtemp(join(tmpdir(), 'released-functions-'));
  await cp(functions, copy, { recursive: true });
  for (const file of (await readdir(copy, { recursive: true })).filter((name) => name.endsWith('.mjs'))) {
    const parts = (await readFile(join(copy, file), 'utf8')).split('="dev"');
    if (parts.length > 2) throw new Error(`${file} has the word "dev" more than once`);
    if (parts.length === 2) await writeFile(join(copy, file), parts.join('="reserved"'));
  }
  return copy;
}

/** A function refuses to start on a setting that came after it, and a rollback restores the settings too. */
async function settingsKnownTo(build, config) {
  const types = join(build.root, 'dist', 'esm', 'types');
  const files = (await readdir(types, { recursive: true })).filter((name) => name.endsWith('.d.ts'));
  const text = (await Promise.all(files.map((file) => readFile(join(types, file), 'utf8')))).join('');
  const [declaration] = /^export interface PreferencesConfig \{.*?^\}/ms.exec(text);
  return Object.fromEntries(Object.entries(config).filter(([name]) => declaration.includes(` ${name}?:`)));
}

function startRuntime(functions, env) {
  const options = { env, execArgv: [], silent: true };
  const child = fork(RUNTIME, [functions, String(TIMEOUT_MS)], options);
  const closed = once(child, 'close');
  const waiting = new Map();
  let [output, calls] = ['', 0];
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text) => {
      output += text;
    });
  }
  child.on('message', ({ call, ...reply }) => waiting.get(call)(reply));
  return {
    output: () => output,
    ask: async (message) => {
      const call = ++calls;
      const reply = new Promise((resolve) => waiting.set(call, resolve));
      child.send({ call, ...message });
      const { result, error } = await Promise.race([reply, closed.then(() => ({ error: `It ended:\n${output}` }))]);
      waiting.delete(call);
      if (error) throw new Error(error);
      return result;
    },
    stop: () => child.kill() && closed,
  };
}

/** Like `api.as`. A path without a leading slash is below `/api/latest/`. */
export function userOf(url, tokenOf) {
  const call = async (method, path, body, headers = {}) => {
    const token = await tokenOf();
    const authorization = token === undefined ? {} : { Authorization: `Bearer ${token}` };
    const target = path.startsWith('/') ? path : `/api/latest/${path}`;
    return send(url, method, target, { body, headers: { ...authorization, ...headers } });
  };
  const withBody = (method) => (path, body, headers) => call(method, path, body, headers);
  const withoutBody = (method) => (path, headers) => call(method, path, undefined, headers);
  return {
    call,
    get: withoutBody('GET'),
    delete: withoutBody('DELETE'),
    put: withBody('PUT'),
    post: withBody('POST'),
    patch: withBody('PATCH'),
    pages: async (path) => {
      const pages = [await call('GET', path)];
      while (nextLink(pages.at(-1))) pages.push(await call('GET', nextLink(pages.at(-1))));
      return pages;
    },
  };
}
