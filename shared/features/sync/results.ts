import { LIMITS } from '../../base/limits.ts';
import { Problem } from '../../base/problem.ts';
import { describeFailure } from '../../base/telemetry.ts';
import { problemReply } from '../../platform/http/respond.ts';
import type { ApiRequest } from '../../platform/http/route.ts';

export const UNCHANGED = '{"status":"unchanged"}';
const DEFERRED = '{"status":"deferred"}';

/** Collects each entry's result as JSON text, and keeps the response within its size. */
export class Results {
  private readonly byEntry = new Map<object, string>();
  private reservedBytes = 0;
  /** Entries that failed through no fault of the caller's, and why. */
  private readonly outages = new Map<object, unknown>();

  constructor(private readonly request: ApiRequest) {}

  /** Whether there is room for this much more. The first to ask always gets it, so that every request makes progress. */
  reserve(bytes: number): boolean {
    if (this.reservedBytes > 0 && this.reservedBytes + bytes > LIMITS.responseBytes) return false;
    this.reservedBytes += bytes;
    return true;
  }

  set(entry: object, json: string): void {
    this.byEntry.set(entry, json);
  }

  fail(entry: object, error: unknown): void {
    this.set(entry, `{"status":"failed","error":${problemReply(error, this.request.requestId).body}}`);
    if (!(error instanceof Problem) || error.status >= 500) this.outages.set(entry, error);
  }

  /** Runs work on behalf of some entries. If it throws, they fail and the others go on. */
  async attempt<T>(entries: readonly object[], work: () => Promise<T>): Promise<T | undefined> {
    try {
      return await work();
    } catch (error) {
      for (const entry of entries) this.fail(entry, error);
      return undefined;
    }
  }

  /** An entry that has no result was left for another request. */
  render(entries: readonly object[]): string {
    return `[${entries.map((entry) => this.byEntry.get(entry) ?? DEFERRED).join(',')}]`;
  }

  /**
   * Where the service has failed every entry, the request fails as a whole, so that the alarm on 5xx responses sees it.
   * Otherwise it is a 200, and the failure needs a log line of its own.
   */
  reportOutages(): void {
    if (this.outages.size === 0) return;
    const [error] = this.outages.values();
    if (this.outages.size === this.byEntry.size) throw error;
    const { requestId, session } = this.request;
    session.database.telemetry.log('error', 'sync entry failed', { requestId, ...describeFailure(error) });
    session.database.telemetry.count('DependencyFailures', 1);
  }
}
