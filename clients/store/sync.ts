import {
  type SyncNotDone,
  type SyncReadResult,
  type SyncRequest,
  type SyncResponse,
  sendSync,
} from '../client/index.ts';
import { type Batch, dueReads, type Queues, takeBatch, takeClosingBatch } from './batch.ts';
import { byPreference, type Change, idOf } from './change.ts';
import { asError } from './errors.ts';
import type { Credentials } from './identity.ts';
import { isNamed, isSignedIn, madeFor } from './owner.ts';
import { ReleasedChanges } from './released-changes.ts';
import type { Replica } from './replica.ts';
import { applyAcknowledgements, applyFailure, applyResults, type Summary } from './results.ts';
import { SETTINGS_UNSUPPORTED } from './setting-value.ts';
import type { Takeover } from './takeover.ts';
import type { StoreConfig } from './types.ts';

/** A browser allows 64 KiB for all `keepalive` bodies in flight. The rest is for the request's other fields. */
const KEEPALIVE_BYTES = 60_000;
const REMEMBERED_CHANGES = 500;

/** Sends what is due to the service, and takes in the responses. The scheduler decides when. */
export class Sync {
  /** Where notices are, if the service has them. */
  liveUrl?: string;
  /** The root's path, once the service has given it. */
  root?: string;

  readonly #replica: Replica;
  readonly #takeover: Takeover;
  readonly #released: ReleasedChanges;
  readonly #config: StoreConfig;
  /** Ids of the changes that this page sent last. */
  #sent: string[] = [];
  readonly #closingBatches = new Set<Batch>();

  constructor(replica: Replica, takeover: Takeover, config: StoreConfig) {
    this.#replica = replica;
    this.#takeover = takeover;
    this.#config = config;
    this.#released = new ReleasedChanges(replica, config);
    this.#released.removeCachedValues();
  }

  /** There are unsaved changes that may be this user's, and only a response can tell. They must be saved first. */
  get needsUserName(): boolean {
    const { account, outbox } = this.#replica;
    const mayBeTheirs = ({ owner }: Change): boolean => owner !== account.owner && isSignedIn(owner);
    const isUnnamed = isSignedIn(account.owner) && !isNamed(account.owner);
    return this.#released.areWaiting || (isUnnamed && outbox.all().some(mayBeTheirs));
  }

  /** Whether this page sent a change, and so has no need of a notice about it. */
  hasSent(changeId: string): boolean {
    return this.#sent.includes(changeId);
  }

  hasWork(mayWrite: boolean): boolean {
    const { account } = this.#replica;
    const wantsRead = dueReads(this.#replica).length > 0 || this.needsUserName;
    return (wantsRead && !account.reading) || this.#queues(mayWrite && !account.writing).length > 0;
  }

  /** Sends one request. Undefined if there is nothing to send now. */
  next(mayWrite: boolean): Promise<Summary> | undefined {
    const { account, identity } = this.#replica;
    const { credentials } = identity;
    if (!credentials || !this.hasWork(mayWrite)) return undefined;
    const batch = takeBatch(this.#replica, this.#queues(mayWrite && !account.writing), !account.reading);
    const lane = batch.writes.length > 0 ? 'writing' : 'reading';
    const sending = this.#send(credentials, batch, false).finally(() => {
      account[lane] = undefined;
    });
    account[lane] = sending;
    return sending;
  }

  /**
   * Sends changes in a request that outlives the page. It can't wait for a token, or for a request that is under way,
   * which the browser will cancel. So it uses the last token, and repeats that request's changes.
   */
  sendBeforeClosing(): Promise<Summary> | undefined {
    const { credentials } = this.#replica.identity;
    const inFlight = [...this.#closingBatches].flatMap(({ writes }) => writes);
    const covered = new Set(inFlight.flatMap(({ changes }) => changes.map(idOf)));
    const queues = this.#queues(true, true).filter((queue) => queue.some((change) => !covered.has(idOf(change))));
    if (!credentials || queues.length === 0) return undefined;
    const used = inFlight.reduce((sum, { bytes }) => sum + bytes, 0);
    const batch = takeClosingBatch(this.#replica, queues, KEEPALIVE_BYTES - used);
    if (batch.writes.length === 0) return undefined;
    this.#closingBatches.add(batch);
    return this.#send(credentials, batch, true).finally(() => this.#closingBatches.delete(batch));
  }

  #queues(mayWrite: boolean, isClosing = false): Queues {
    const isHeldBack = isClosing ? this.#released.areWaiting : this.needsUserName;
    if (!mayWrite || isHeldBack || this.#replica.account.owner === 'guest') return [];
    const byKey = byPreference(this.#replica.changes());
    const queues = Array.from(byKey.values(), (changes) => this.#takeover.sendable(changes, isClosing));
    return queues.filter((queue) => queue.length > 0);
  }

  async #send(credentials: Credentials, batch: Batch, keepalive: boolean): Promise<Summary> {
    const replica = this.#replica;
    const { account } = replica;
    const writes = batch.writes.map(({ write }) => write);
    const ids = writes.flatMap(({ changes }) =>
      Object.entries(changes).map(([writer, sequence]) => ({ writer, sequence })),
    );
    this.#sent = [...this.#sent, ...ids.map(idOf)].slice(-REMEMBERED_CHANGES);
    const request = { ...madeFor(credentials.owner), writes, reads: batch.reads.map(({ read }) => read) };
    try {
      const response = await this.#post(credentials, request, keepalive);
      const reads = await this.#withFurtherPages(credentials, batch, response.reads);
      const named = replica.identity.learn(credentials, response);
      replica.pull();
      if (replica.account !== account || account.owner !== named) {
        applyAcknowledgements(replica, batch, response.writes);
        return {};
      }
      this.#released.take(credentials.token, response);
      return applyResults(replica, batch, response.writes, reads);
    } catch (error) {
      return replica.account === account ? applyFailure(replica, batch, asError(error)) : {};
    } finally {
      for (const { key } of batch.reads) account.known(key).isBeingRead = false;
    }
  }

  async #post({ token }: Credentials, request: SyncRequest, keepalive = false): Promise<SyncResponse> {
    const { url, fetch, timeoutMs, retries } = this.#config;
    const sentAt = Date.now();
    const response = await sendSync({ url, token, fetch, timeoutMs, retries }, request, { keepalive });
    this.#replica.clock.observe(response.time, sentAt);
    this.liveUrl = response.live?.url;
    this.root = response.root;
    return response.root === undefined ? withSettingsUnsupported(request, response) : response;
  }

  /** A list of several pages has no `etag`, since that covers only the first. */
  async #withFurtherPages(
    credentials: Credentials,
    batch: Batch,
    results: readonly SyncReadResult[],
  ): Promise<SyncReadResult[]> {
    const whole: SyncReadResult[] = [];
    for (const [index, { read }] of batch.reads.entries()) {
      let result = results[index] ?? { status: 'deferred' };
      while (result.status === 'ok' && result.next !== undefined && read.kind === 'list') {
        const { items = [], next: after } = result;
        const response = await this.#post(credentials, { reads: [{ ...read, after, ifNoneMatch: undefined }] });
        result = response.reads[0] ?? { status: 'deferred' };
        if (result.status === 'ok') result = { ...result, etag: '', items: [...items, ...(result.items ?? [])] };
      }
      whole.push(result);
    }
    return whole;
  }
}

/** A service from before settings refuses their entries as malformed. Their changes should wait for its upgrade. */
function withSettingsUnsupported(request: SyncRequest, response: SyncResponse): SyncResponse {
  const failed: SyncNotDone = { status: 'failed', error: SETTINGS_UNSUPPORTED };
  const isSetting = (entry?: object): boolean => entry !== undefined && 'builtIn' in entry;
  return {
    ...response,
    writes: response.writes.map((result, index) => (isSetting(request.writes?.[index]) ? failed : result)),
    reads: response.reads.map((result, index) => (isSetting(request.reads?.[index]) ? failed : result)),
  };
}
