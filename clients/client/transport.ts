import { type ErrorFields, PreferencesError } from './errors.ts';
import { delayAfter, type Failure, networkFailure, refusal, unexpectedResponse } from './failures.ts';
import { parseJson, stringifyJson } from './json.ts';
import type { Conditions } from './types.ts';
import { type CallBack, type Scope, untilAborted, WriteOrder } from './write-order.ts';

export interface ClientOptions {
  /** Where the service is, with any stage or base path, and without `/api`. */
  readonly url: string | URL;
  /** A JWT, or a function that is asked for one before each request. */
  readonly token: string | (() => string | Promise<string>);
  /** Further tries, made only where they are safe. @default 3 */
  readonly retries?: number;
  /** For each try. @default 35000, just over API Gateway's own limit */
  readonly timeoutMs?: number;
  readonly fetch?: (url: string, init: RequestInit) => Promise<Response>;
}

export type Parameters = Readonly<Record<string, string | number | boolean | readonly string[] | undefined>>;

export interface Call {
  readonly method: 'GET' | 'PUT' | 'POST' | 'PATCH' | 'DELETE';
  /** Below `/api/latest/`, and percent-encoded. */
  readonly path: string;
  readonly parameters?: Parameters;
  readonly body?: string;
  readonly contentType?: string;
  readonly conditions?: Conditions;
  /** For a GET: a revision, which gets a 304 if it is current. */
  readonly unless?: string;
  /** For a POST that changes nothing, or that does no harm twice. */
  readonly effect?: 'none' | 'repeatable';
  /** In a browser, the request goes on after its page has closed. */
  readonly keepalive?: boolean;
  /** The answer may be of any type, and is wanted as bytes too. */
  readonly isFile?: boolean;
  /** Is given the headers of a refusal before it is thrown. */
  readonly onRefusal?: (headers: Headers) => void;
}

export class Answer {
  constructor(
    readonly status: number,
    readonly headers: Headers,
    readonly text: string,
    private readonly ifUnreadable: ErrorFields,
    readonly bytes?: Uint8Array,
  ) {}

  json<T>(): T {
    try {
      return parseJson<T>(this.text);
    } catch {
      throw new PreferencesError(this.ifUnreadable);
    }
  }
}

/** A write is made up at once, so that the caller may change its arguments while it waits for its turn. */
export function writeCall(
  method: Call['method'],
  path: string,
  input: unknown,
  conditions?: Conditions,
  parameters?: Parameters,
): Call {
  return {
    method,
    path,
    parameters,
    body: method === 'DELETE' ? undefined : stringifyJson(input),
    conditions: { ...conditions },
  };
}

function entityTag(given: string): string {
  // A proxy that compresses makes a tag weak.
  const tag = given.replace(/^W\//, '');
  return tag === '*' || tag.startsWith('"') ? tag : `"${tag}"`;
}

export function queryString(parameters: Parameters): string {
  const given = Object.entries(parameters).filter(([, value]) => value !== undefined && value !== false);
  return new URLSearchParams(
    given.flatMap(([name, value]) => [value].flat().map((one) => [name, String(one)])),
  ).toString();
}

const isWrite = ({ method, effect }: Call): boolean => method !== 'GET' && effect !== 'none';

/** A condition that the first write would have spoilt keeps a second from landing on top of it, or of a later one. */
function isRepeatable(call: Call): boolean {
  const { ifMatch = '*', ifAbsent = false } = call.conditions ?? {};
  return !isWrite(call) || call.effect === 'repeatable' || ifAbsent || ifMatch !== '*';
}

/** Sends requests to one service, and repeats those that are safe to repeat. */
export class Transport {
  private readonly base: URL;

  constructor(
    readonly options: ClientOptions,
    private readonly signal?: AbortSignal,
    private readonly order = new WriteOrder(),
  ) {
    this.base = new URL(options.url, globalThis.location?.href);
    if (!/^https?:$/.test(this.base.protocol) || this.base.username || this.base.password) {
      throw new TypeError('The URL must start with http:// or https://, and hold no user name or password.');
    }
  }

  /** Its writes keep their order with this one's. */
  withSignal(signal: AbortSignal): Transport {
    return new Transport(this.options, signal, this.order);
  }

  /** A write's place in the order is that of this call, so nothing may be awaited before it. */
  inTurn<T>(scope: Scope, write: (callBack: CallBack) => Promise<T>): Promise<T> {
    return this.order.enqueue(scope, write, this.signal);
  }

  get<T>(path: string, parameters?: Parameters): Promise<T> {
    return this.json({ method: 'GET', path, parameters });
  }

  /** Sends a write in its turn, and gives its JSON. */
  write<T>(scope: Scope, call: Call): Promise<T> {
    return this.inTurn(scope, () => this.json(call));
  }

  async json<T>(call: Call): Promise<T> {
    return (await this.send(call)).json<T>();
  }

  async send(call: Call): Promise<Answer> {
    let inDoubt: ErrorFields | undefined;
    for (let tries = 1; ; tries++) {
      const outcome = await this.attempt(call).catch((error: unknown) => {
        throw inDoubt ? new PreferencesError(inDoubt) : error;
      });
      if (outcome instanceof Answer) return outcome;
      // From here on a refusal, a 412 above all, may be the echo of this very write, so the doubt is what is reported.
      if (outcome.isUncertain && isWrite(call)) inDoubt ??= { ...outcome.fields, mayHaveApplied: true };
      const mayRetry = outcome.isTransient && tries <= (this.options.retries ?? 3) && (!inDoubt || isRepeatable(call));
      const delay = mayRetry ? delayAfter(outcome, tries) : undefined;
      if (delay === undefined) {
        if (outcome.headers) call.onRefusal?.(outcome.headers);
        throw new PreferencesError(inDoubt ?? outcome.fields);
      }
      await this.pause(delay);
    }
  }

  /** Ends early on an abort, which the next request then reports. */
  pause(milliseconds: number): Promise<void> {
    let timer: ReturnType<typeof setTimeout>;
    const elapsed = new Promise((resolve) => {
      timer = setTimeout(resolve, milliseconds);
    });
    return untilAborted(elapsed, this.signal).then(() => clearTimeout(timer));
  }

  private async attempt(call: Call): Promise<Answer | Failure> {
    const { origin } = this.base;
    const { timeoutMs = 35_000, fetch: send = fetch } = this.options;
    const [url, headers] = [this.urlOf(call), await this.headersOf(call)];
    if (this.signal?.aborted) return this.abortion(false);
    const controller = new AbortController();
    const abort = (): void => controller.abort();
    const timer = setTimeout(abort, timeoutMs);
    this.signal?.addEventListener('abort', abort);
    try {
      const { method, body, keepalive } = call;
      const { signal } = controller;
      const response = await send(url, { method, headers, body, keepalive, redirect: 'manual', signal });
      const { status } = response;
      const bytes = call.isFile ? new Uint8Array(await response.arrayBuffer()) : undefined;
      const text = bytes ? new TextDecoder().decode(bytes) : await response.text();
      const isOurFile = call.isFile && response.headers.has('X-Request-Id');
      const isPage = !isOurFile && response.headers.get('Content-Type')?.startsWith('text/html');
      if ((!response.ok && status !== 304) || isPage) return refusal(response, text, origin);
      const ifUnreadable = { ...unexpectedResponse(status, origin), mayHaveApplied: isWrite(call) };
      return new Answer(status, response.headers, text, ifUnreadable, bytes);
    } catch (error) {
      if (this.signal?.aborted) return this.abortion(true);
      if (!controller.signal.aborted) return networkFailure(error, origin, call.body);
      const detail = `No answer from ${origin} within ${timeoutMs} ms.`;
      return { fields: { code: 'timeout', detail }, isTransient: true, isUncertain: true };
    } finally {
      clearTimeout(timer);
      this.signal?.removeEventListener('abort', abort);
    }
  }

  private abortion(isUncertain: boolean): Failure {
    const fields = { code: 'aborted', detail: 'The request was aborted.', cause: this.signal?.reason } as const;
    return { fields, isTransient: false, isUncertain };
  }

  private urlOf({ path, parameters = {} }: Call): string {
    const query = queryString(parameters);
    const root = `${this.base.origin}${this.base.pathname.replace(/\/+$/, '')}/api/latest`;
    return `${root}${path && `/${path}`}${query && `?${query}`}`;
  }

  private async headersOf({ body, contentType, conditions, unless }: Call): Promise<Headers> {
    const { token: source } = this.options;
    const token = String((typeof source === 'function' ? await source() : source) ?? '').trim();
    // Headers would refuse it too, but in a message that quotes it.
    if (!/^[!-~]+$/.test(token)) {
      throw new PreferencesError({ code: 'token-missing', detail: 'The token is empty, or holds more than a JWT.' });
    }
    const headers = new Headers({ Authorization: `Bearer ${token}` });
    // Over HTTPS Node would name Brotli first, which API Gateway answers uncompressed.
    if (globalThis.process?.versions?.node) headers.set('Accept-Encoding', 'gzip');
    if (body !== undefined) headers.set('Content-Type', contentType ?? 'application/json');
    if (conditions?.ifMatch !== undefined) headers.set('If-Match', entityTag(conditions.ifMatch));
    if (conditions?.ifAbsent) headers.set('If-None-Match', '*');
    if (unless !== undefined) headers.set('If-None-Match', entityTag(unless));
    return headers;
  }
}
