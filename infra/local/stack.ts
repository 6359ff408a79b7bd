import { mkdirSync } from 'node:fs';
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { FUNCTIONS } from '../../functions/lists/manifest.ts';
import type { Telemetry } from '../../shared/base/telemetry.ts';
import { loadReports } from '../../shared/features/reports/load.ts';
import { checkConfig } from '../../shared/platform/config/check.ts';
import { COGNITO_DOMAIN, type Config, DEV_DOMAIN } from '../../shared/platform/config/config.ts';
import type { TableNames } from '../../shared/platform/store/tables.ts';
import { closeServer, listenOnLoopback } from './base/loopback.ts';
import { codeOf, StartError } from './base/start-error.ts';
import { createDevIssuer, withDevIssuer } from './dev/dev-issuer.ts';
import { tableNames } from './engine/tables.ts';
import { type EventOptions, LocalEvents } from './events/local-events.ts';
import { type Front, type Pages, serveRequest } from './gateway/front.ts';
import { loggingRefusedOrigins } from './gateway/refused-origins.ts';
import { createFunctions, type FunctionOptions, type LocalFunctions } from './lambda/functions.ts';
import { LocalLive } from './live/local-live.ts';
import { embeddedBackend, externalBackend } from './streams/backend.ts';
import { Background, type RecordInterceptor } from './streams/background.ts';

/** How long stopping waits for the streams, whose records are lost with the process. */
const DRAIN_ON_STOP_MS = 3000;
/** Enough for a token with 200 groups, which Node's default is not. */
const HEADER_BYTES = 64 * 1024;

export interface StackOptions
  extends EventOptions,
    Partial<Pick<FunctionOptions, 'now' | 'telemetry' | 'instrument' | 'timeoutMs'>> {
  readonly config?: unknown;
  /** @default a free one */
  readonly port?: number;
  /** @default nothing is kept */
  readonly dataDir?: string;
  /** @default dynalite, in this process */
  readonly dynamodbEndpoint?: string;
  readonly tablePrefix?: string;
  readonly pages?: Pages;
  readonly interceptRecords?: RecordInterceptor;
}

/** The whole system on one machine. */
export interface Stack {
  readonly url: string;
  /** With the dev issuer added. */
  readonly config: Config;
  readonly dynamodbEndpoint: string;
  readonly tables: TableNames;
  readonly functions: LocalFunctions;
  readonly live: LocalLive;
  token(user: string, groups?: readonly string[]): Promise<string>;
  drain(): Promise<void>;
  /** Runs one whole pass. */
  sweep(): Promise<void>;
  stop(): Promise<void>;
}

const SILENCE: Telemetry = { log: () => {}, count: () => {} };

export async function startStack(options: StackOptions = {}): Promise<Stack> {
  // The default pool's groups match no one here, but a file written for a deployment must start too.
  const given = checkConfig(options.config === undefined ? {} : options.config, [DEV_DOMAIN, COGNITO_DOMAIN]);
  const checked = options.amqp ? { ...given, events: given.events ?? {} } : given;
  await loadReports(checked);
  const undo: (() => unknown)[] = [];
  let stopping: Promise<void> | undefined;
  const stop = (): Promise<void> => {
    stopping ??= (async () => {
      for (const step of undo.toReversed()) await step();
    })();
    return stopping;
  };

  // The port comes first, since the issuer's key set is at it. A request that comes early waits.
  const server = createServer({ maxHeaderSize: HEADER_BYTES });
  const url = await listenOnLoopback(server, options.port ?? 0);
  const live = new LocalLive(server, url, options.now);
  const started = startBehind(withDevIssuer(checked, url), options, live, undo);
  const front = started.then((parts) => parts.front);
  server.on('request', (request, response) => serveRequest(front, request, response));
  try {
    await front;
  } catch (error) {
    await closeServer(server);
    await stop();
    throw error;
  }
  undo.push(
    () => closeServer(server),
    () => live.stop(),
  );
  return { url, stop, live, ...(await started).stack };
}

async function startBehind(
  config: Config,
  options: StackOptions,
  live: LocalLive,
  undo: (() => unknown)[],
): Promise<{ front: Front; stack: Omit<Stack, 'url' | 'stop' | 'live'> }> {
  const { dataDir, dynamodbEndpoint, now = Date.now, instrument, timeoutMs } = options;
  let listener = options.telemetry ?? SILENCE;
  const telemetry: Telemetry = {
    log: (...line) => listener.log(...line),
    count: (...metric) => listener.count(...metric),
  };
  if (dataDir !== undefined) makeFolder(dataDir);
  const tables = tableNames(options.tablePrefix);
  const backend = await (dynamodbEndpoint
    ? externalBackend(tables, dynamodbEndpoint)
    : embeddedBackend(tables, dataDir));
  undo.push(backend.stop);
  const issuer = await createDevIssuer(now, dataDir);
  const events = config.events && new LocalEvents(options, telemetry);
  const functions = createFunctions({
    config,
    bus: events,
    endpoint: backend.endpoint,
    tables,
    now,
    telemetry,
    live,
    instrument,
    timeoutMs,
  });
  undo.push(() => events?.stop());
  await events?.start(functions.resend);
  const background = new Background(backend, functions, telemetry);
  undo.push(async () => {
    await Promise.race([background.drain().catch(() => {}), sleep(DRAIN_ON_STOP_MS, null, { ref: false })]);
    // What fails from here on does so because it is being stopped.
    listener = SILENCE;
    functions.stop();
    await background.abandon();
  });
  await background.start(options.interceptRecords);
  const invoke: Front['invoke'] = async (event) => {
    if (!FUNCTIONS.get.methods.includes(event.httpMethod)) await background.letCatchUp();
    return functions.api(event);
  };
  return {
    front: { issuer, events, pages: options.pages, invoke: loggingRefusedOrigins(invoke, telemetry) },
    stack: {
      config,
      dynamodbEndpoint: backend.endpoint,
      tables,
      functions,
      token: (user, groups = []) => issuer.token(user, groups),
      drain: () => background.drain().then(() => live.idle()),
      sweep: () => background.sweep(true),
    },
  };
}

function makeFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
  } catch (error) {
    throw new StartError(`The data folder ${folder} can't be made (${codeOf(error)}); choose another with --data.`);
  }
}
