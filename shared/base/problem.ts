/** Every error that a client can meet: its stable code, HTTP status and title. */
export const PROBLEMS = {
  'bad-path': [400, 'Unreadable path'],
  'bad-parameter': [400, 'Bad query parameter'],
  'bad-encoding': [400, 'Unreadable text encoding'],
  'bad-json': [400, 'Unreadable JSON'],
  'bad-query': [400, 'Bad query'],
  'query-too-large': [400, 'Query examines too much'],
  'response-too-large': [400, 'Answer too large'],
  'token-missing': [401, 'Token needed'],
  'token-invalid': [401, 'Token refused'],
  forbidden: [403, 'Not allowed'],
  'groups-overage': [403, 'Token carries no groups'],
  'wrong-user': [403, 'Made for another user'],
  'route-not-found': [404, 'No such route'],
  'object-not-found': [404, 'No such object'],
  'preference-not-found': [404, 'No such preference'],
  'report-not-found': [404, 'No such report'],
  'method-not-allowed': [405, 'Method not allowed'],
  'already-exists': [409, 'Already exists'],
  'too-many-of-type': [409, 'Too many of this type'],
  ambiguous: [409, 'Several preferences match'],
  'transfer-unfinished': [409, 'A transfer is under way'],
  'precondition-failed': [412, 'Precondition failed'],
  'body-too-large': [413, 'Request body too large'],
  'set-too-large': [413, 'Too many or too large preferences'],
  'too-many-entries': [413, 'Too many entries'],
  'attributes-too-large': [413, 'Attributes too large'],
  'invalid-field': [422, 'Invalid field'],
  'unknown-field': [422, 'Unknown field'],
  'unknown-type': [422, 'Unknown preference type'],
  duplicate: [422, 'Given twice'],
  'not-in-group': [422, 'Not a member of the group'],
  'not-enabled': [422, 'Turned off in the configuration'],
  'precondition-required': [428, 'Precondition required'],
  contention: [429, 'Too many writes at once'],
  internal: [500, 'Internal error'],
  'report-failed': [500, 'Report failed'],
  'keys-unavailable': [503, 'Signing keys unavailable'],
  'store-unavailable': [503, 'Database unavailable'],
  'index-building': [503, 'Index being built'],
  'not-attempted': [503, 'Out of time'],
  'unsupported-format': [503, 'Stored in a newer format'],
  // Given by API Gateway itself.
  'gateway-refused': [400, 'Refused by the gateway'],
  throttled: [429, 'Too many requests'],
  unavailable: [503, 'Service unavailable'],
} as const;

export type ProblemCode = keyof typeof PROBLEMS;

export interface ProblemExtras {
  /** JSON Pointer to the field of the request body that is at fault. */
  readonly pointer?: string;
  /** Further members of the problem document. */
  readonly members?: Readonly<Record<string, unknown>>;
  readonly headers?: Readonly<Record<string, string>>;
  /** What went wrong underneath: for the log, never for the client. */
  readonly reason?: string;
}

/** The message is the `detail` that the client reads. It may quote their input, so it is never logged. */
export class Problem extends Error {
  override readonly name = 'Problem';
  readonly status: number;
  readonly title: string;

  constructor(
    readonly code: ProblemCode,
    detail: string,
    readonly extras: ProblemExtras = {},
  ) {
    super(detail);
    [this.status, this.title] = PROBLEMS[code];
  }
}

export function invalidField(pointer: string, detail: string): Problem {
  return new Problem('invalid-field', detail, { pointer });
}

/** Extends a JSON Pointer (RFC 6901) by one step. */
export function pointerTo(parent: string, step: string | number): string {
  return `${parent}/${String(step).replaceAll('~', '~0').replaceAll('/', '~1')}`;
}

/** Users' text inside a message: quoted, escaped, and cut short. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 80 ? `${text.slice(0, 80)}…` : text);
}
