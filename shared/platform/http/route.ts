import type { Json } from '../../base/json.ts';
import type { Context } from '../auth/context.ts';
import type { Config } from '../config/config.ts';
import type { Model, Step } from '../config/model.ts';
import type { Parameter, Parameters } from './parameters.ts';

export type Method = 'GET' | 'PUT' | 'POST' | 'PATCH' | 'DELETE';

export interface ApiRequest extends Context {
  readonly requestId: string;
  readonly target: Target;
  readonly parameters: Parameters;
  /** See `Runtime`. */
  readonly liveUrl?: string;
  /** By its name in lower case. */
  header(name: string): string | undefined;
  text(): string;
  /** `check` may refuse the body early: see `parseCheckedJson`. */
  json(check?: (plain: unknown) => void): Json;
  /** The path at which the client reaches an object, with any stage or base path. */
  urlOf(steps: readonly Step[]): string;
  /** A `Link` header to the page after this position. */
  linkTo(after: string): string;
  /** Has the request logged as an admin's action, however it ends. */
  audit(action: string, subject: string): void;
}

export interface Reply {
  readonly status: number;
  readonly body: string;
  /** For bytes, which need not be text. */
  readonly isBase64?: boolean;
  readonly headers?: Readonly<Record<string, string | undefined>>;
}

/** The `path` of the routes on an object's parent URI, where the last name is left off. */
export const COLLECTION = '..';

/** The `path` of the route on `/api/latest` itself. */
export const API_ROOT = '/';

/** Whether a route is on no object. Its `path` then starts with a slash, and follows `/api/latest` directly. */
export function isServiceWide(path: string): boolean {
  return path.startsWith('/');
}

/** What a URL below `/api` addresses. */
export interface Target {
  /** The object; for a collection, its parent. */
  readonly steps: readonly Step[];
  /** What stands for `{type}` and `{name}` in the route's path, in normal form. */
  readonly type?: string;
  readonly name?: string;
  /** Of a collection, or what stands for `{category}`. */
  readonly category?: string;
  /** What stands for `{id}`, in lower case. */
  readonly id?: string;
}

/** `/api/latest/{name}/{an object's names}/…` stands for that object's route. */
export interface Alias {
  readonly name: string;
  /** Undefined where the model has nothing like it. */
  categoryIn(model: Model): string | undefined;
}

/** One operation, declared once for its handler and the OpenAPI document. */
export interface Route {
  readonly method: Method;
  /** The template below the object, such as `preferences/{type}`. */
  readonly path: string;
  /** Where it exists, if not on every object. */
  readonly on?: 'root' | 'below-root';
  readonly aliases?: readonly Alias[];
  readonly summary: string;
  readonly parameters: readonly Parameter[];
  /** The body is one of these schemas of the OpenAPI document. */
  readonly accepts?: readonly string[];
  readonly bodyIsOptional?: boolean;
  readonly returns: readonly string[];
  /** Other answers, each for requests that have all of its parameters. The first that applies counts. */
  readonly variants?: readonly { readonly given: readonly Parameter[]; readonly returns: string }[];
  /** It runs an installation's own code, so a 500 is no fault of the service's. */
  readonly runsPlugIn?: boolean;
  /** @default [200] */
  readonly statuses?: readonly number[];
  /** It addresses no one thing, and so takes no `If-Match` and gives no `ETag`. */
  readonly isUnversioned?: boolean;
}

export type Handler = (request: ApiRequest) => Promise<Reply>;

/** Routes and the code that answers them. A function's entry file is a list of these. */
export interface Served {
  readonly routes: readonly Route[];
  readonly handle: Handler;
}

/** Every function's routes. It is loaded only to describe the API, or to explain a request that fits no route. */
export interface Catalog {
  readonly routes: readonly Route[];
  document(model: Model, config: Config, basePath: string): object;
}
