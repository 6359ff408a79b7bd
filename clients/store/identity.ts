import type { SyncResponse } from '../client/index.ts';
import type { Cache } from './cache.ts';
import { randomId } from './change.ts';
import { memberOf, type Value } from './json-values.ts';
import { claimsOf, isPending, type Owner, ownerWithClaims, unverifiedClaimsOf } from './owner.ts';
import type { SnapshotCaller } from './setting-types.ts';
import type { StoreConfig, Token } from './types.ts';

type ClaimPaths = SyncResponse['identityClaims'];

/**
 * Gets true if the token function's promise was fulfilled from the start, and shows that someone else had signed in. A
 * change that was made in the moment before that could be seen is then filed under the wrong owner.
 */
type OnAnswer = (wasSomeoneElse: boolean) => void;

const STILL_PENDING: unique symbol = Symbol();

/** A token, and whose it is thought to be. */
export interface Credentials {
  readonly token: string;
  readonly owner: Owner;
  /** The owner by the token's claims alone. */
  readonly bearer: Owner;
}

/** Follows the token function, and tells from each token whose data to show. */
export class Identity {
  /** Whose data is shown. */
  owner: Owner;
  /** The last owner who was not a guest. */
  lastSignedIn: Owner;
  /** The owner of changes that are made before the first token, unless `user` leads to someone. */
  readonly pendingOwner: Owner;
  hasAnswered = false;

  readonly #source: StoreConfig['token'];
  readonly #alias?: string;
  readonly #cache: Cache;
  readonly #onToken: () => void;
  /** The same facts as in the cache, for when there is no storage. */
  readonly #facts = new Map<string, unknown>();
  #current?: Omit<Credentials, 'owner'>;
  #signedOutToken?: string;
  #asked = 0;
  #answered = 0;
  #waiting: { turn: number; onAnswer: OnAnswer }[] = [];

  constructor(source: StoreConfig['token'], alias: string | undefined, cache: Cache, onToken: () => void) {
    this.#source = source;
    this.#alias = alias;
    this.#cache = cache;
    this.#onToken = onToken;
    this.pendingOwner = `pending ${alias ?? ''}`;
    this.owner = (alias && this.#recall<Owner>(`alias ${alias}`)) || this.pendingOwner;
    this.lastSignedIn = this.owner;
  }

  /** From the last token, for a page that can't wait for a new one. */
  get credentials(): Credentials | undefined {
    return this.#current && { ...this.#current, owner: this.owner };
  }

  /** Calls the token function. If that gives a token and not a promise, `owner` follows before this returns. */
  ask(): Promise<void> {
    const turn = ++this.#asked;
    return new Promise((resolve, reject) => {
      // A later call's token also ends this wait, in case this promise never settles.
      this.#waiting.push({ turn, onAnswer: () => resolve() });
      this.#call(turn).catch((error: unknown) => {
        reject(error);
        this.#finish(turn, false);
      });
    });
  }

  /** Asks for the token unless that is under way. The next request asks again, and reports a failure. */
  check(): void {
    if (this.#answered === this.#asked) this.ask().catch(() => {});
  }

  /** Calls back once the latest call of the token function has been answered, which may be at once. */
  whenAnswered(onAnswer: OnAnswer): void {
    if (this.#answered === this.#asked) onAnswer(false);
    else this.#waiting.push({ turn: this.#asked, onAnswer });
  }

  /** The user whom the service has named for these claims, if it has. */
  resolve(owner: Owner): Owner {
    const claims = claimsOf(owner);
    if (!claims) return owner;
    const paths = this.#recall<ClaimPaths>(`issuer ${claims.iss}`);
    return this.#recall<Owner>(userFact(owner, paths)) ?? owner;
  }

  /** Takes note of whom the service named for a token. */
  learn({ bearer }: Credentials, response: SyncResponse): Owner {
    const named = this.#rememberUser(bearer, response);
    if (this.#alias && !this.#recall(`alias ${this.#alias}`)) this.#remember(`alias ${this.#alias}`, named);
    this.update();
    return named;
  }

  /** Takes note of whom a server rendered the page for. Until the first token has come, that user is the one shown. */
  learnFromSnapshot(caller: SnapshotCaller): Owner {
    const named = this.#rememberUser(ownerWithClaims(caller.claims), caller);
    if (isPending(this.owner)) this.#show(named);
    this.update();
    return named;
  }

  /** Follows what this tab or another has learnt about the present token. */
  update(): void {
    if (this.#current) this.#show(this.resolve(this.#current.bearer));
  }

  /** The present token counts as none, until the token function gives something else or `allowAnyToken` is called. */
  signOut(): void {
    this.#signedOutToken = this.#current?.token;
    this.#accept(undefined);
  }

  allowAnyToken(): void {
    this.#signedOutToken = undefined;
  }

  async #call(turn: number): Promise<void> {
    const before = this.owner;
    const given = typeof this.#source === 'function' ? this.#source() : this.#source;
    const isPromise = typeof given === 'object' && given !== null;
    // Of two promises that are both fulfilled, the first wins the race.
    const atOnce = isPromise ? await Promise.race([given, STILL_PENDING] as const) : given;
    const token = atOnce === STILL_PENDING ? await given : atOnce;
    // A token that was slow in coming must not bring the previous user back.
    if (turn > this.#answered) {
      if (token !== this.#signedOutToken) this.allowAnyToken();
      this.#accept(token === this.#signedOutToken ? undefined : token);
    }
    const wasFulfilled = isPromise && atOnce !== STILL_PENDING;
    this.#finish(turn, wasFulfilled && !isPending(before) && this.resolve(before) !== this.owner);
  }

  #finish(turn: number, wasSomeoneElse: boolean): void {
    this.#answered = Math.max(this.#answered, turn);
    const due = this.#waiting.filter((waiter) => waiter.turn <= turn);
    this.#waiting = this.#waiting.filter((waiter) => waiter.turn > turn);
    for (const waiter of due) waiter.onAnswer(wasSomeoneElse && waiter.turn === turn);
  }

  #accept(token: Token): void {
    if (this.hasAnswered && (token || undefined) === this.#current?.token) return;
    // A token that is no JWT shares no claims with any other.
    const bearerOf = (jwt: string): Owner => ownerWithClaims(unverifiedClaimsOf(jwt) ?? { opaque: randomId() });
    this.#current = token ? { token, bearer: bearerOf(token) } : undefined;
    this.#show(this.#current ? this.resolve(this.#current.bearer) : 'guest');
    this.#onToken();
    this.hasAnswered = true;
  }

  #rememberUser(bearer: Owner, { user, identityClaims }: Pick<SyncResponse, 'user' | 'identityClaims'>): Owner {
    const named: Owner = `user ${user}`;
    this.#remember(`issuer ${claimsOf(bearer)?.iss}`, identityClaims);
    this.#remember(userFact(bearer, identityClaims), named);
    return named;
  }

  #show(owner: Owner): void {
    this.owner = owner;
    if (owner !== 'guest') this.lastSignedIn = owner;
  }

  #recall<T>(name: string): T | undefined;
  #recall(name: string): unknown {
    const fact = this.#facts.get(name) ?? this.#cache.read(name);
    if (fact !== undefined) this.#facts.set(name, fact);
    return fact;
  }

  #remember(name: string, fact: ClaimPaths | Owner): void {
    this.#facts.set(name, fact);
    this.#cache.writeLasting(name, fact);
  }
}

/** The name under which a token's user is remembered: its identity claims, or else all of its claims. */
function userFact(bearer: Owner, paths: ClaimPaths = []): string {
  const claims = claimsOf(bearer);
  const values = paths.map((path) => path.reduce<Value>(memberOf, claims));
  const isComplete = values.length > 0 && values.every((value) => typeof value === 'string');
  return `bearer ${isComplete ? JSON.stringify([paths, values]) : bearer}`;
}
