/** The service's codes come first. Those from `conflict` on are the client's and the store's. Later releases may add more. */
export type ErrorCode =
  | 'bad-path'
  | 'bad-parameter'
  | 'bad-encoding'
  | 'bad-json'
  | 'bad-query'
  | 'query-too-large'
  | 'response-too-large'
  | 'token-missing'
  | 'token-invalid'
  | 'forbidden'
  | 'groups-overage'
  | 'wrong-user'
  | 'route-not-found'
  | 'object-not-found'
  | 'preference-not-found'
  | 'report-not-found'
  | 'report-failed'
  | 'method-not-allowed'
  | 'already-exists'
  | 'too-many-of-type'
  | 'ambiguous'
  | 'transfer-unfinished'
  | 'precondition-failed'
  | 'precondition-required'
  | 'body-too-large'
  | 'set-too-large'
  | 'too-many-entries'
  | 'attributes-too-large'
  | 'invalid-field'
  | 'unknown-field'
  | 'unknown-type'
  | 'duplicate'
  | 'not-in-group'
  | 'not-enabled'
  | 'contention'
  | 'internal'
  | 'keys-unavailable'
  | 'store-unavailable'
  | 'index-building'
  | 'unsupported-format'
  | 'gateway-refused'
  | 'throttled'
  | 'unavailable'
  | 'conflict'
  | 'locked'
  | 'newer-version'
  | 'invalid-value'
  | 'network'
  | 'timeout'
  | 'aborted'
  | 'unexpected-response';

export interface ErrorFields {
  readonly code: ErrorCode;
  readonly detail: string;
  readonly status?: number;
  readonly pointer?: string;
  readonly requestId?: string;
  readonly candidates?: readonly { id: string; owner: string }[];
  readonly parameter?: string;
  readonly position?: number;
  readonly challenge?: string;
  readonly mayHaveApplied?: boolean;
  readonly cause?: unknown;
}

/** Every failed request. The message says what to change. */
export class PreferencesError extends Error {
  override readonly name = 'PreferencesError';
  readonly code: ErrorCode;
  /** 0 where no answer came. */
  readonly status: number;
  /** True for a write whose outcome is unknown: read to find out. Otherwise nothing was changed. */
  readonly mayHaveApplied: boolean;
  /** JSON Pointer to the field at fault. */
  readonly pointer?: string;
  readonly requestId?: string;
  /** For `ambiguous`. */
  readonly candidates?: ErrorFields['candidates'];
  /** For `bad-query`: the clause, and the place in it. */
  readonly parameter?: string;
  readonly position?: number;
  /** For a 401: the `WWW-Authenticate` header, under whichever name the gateway passed it on. */
  readonly challenge?: string;

  constructor(fields: ErrorFields) {
    super(fields.detail, fields.cause === undefined ? undefined : { cause: fields.cause });
    this.code = fields.code;
    this.status = fields.status ?? 0;
    this.mayHaveApplied = fields.mayHaveApplied ?? false;
    this.pointer = fields.pointer;
    this.requestId = fields.requestId;
    this.candidates = fields.candidates;
    this.parameter = fields.parameter;
    this.position = fields.position;
    this.challenge = fields.challenge;
  }
}

/** Whether `error` is a failed request, and if codes are given, one with any of them. */
export function isPreferencesError(error: unknown, ...codes: ErrorCode[]): error is PreferencesError {
  return error instanceof PreferencesError && (codes.length === 0 || codes.includes(error.code));
}

/** Turns "no such preference" into undefined. A missing object stays an error. */
export async function unlessMissing<T>(reading: Promise<T>): Promise<T | undefined> {
  try {
    return await reading;
  } catch (error) {
    if (isPreferencesError(error, 'preference-not-found')) return undefined;
    throw error;
  }
}
