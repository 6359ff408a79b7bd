import type { SyncAddress } from '../client/index.ts';
import { type Change, keyOf } from './change.ts';
import type { Effect, View } from './effect.ts';
import { isEqual, type Value } from './json-values.ts';
import type { Rerun } from './outbox.ts';
import { callSafely } from './replica.ts';
import type { Engine } from './watch.ts';

/** Puts the changes to one preference or setting into the outbox, for the user who made them. */
export class Recorder {
  readonly #engine: Engine;
  readonly #address: SyncAddress;
  readonly #key: string;

  constructor(engine: Engine, address: SyncAddress) {
    this.#engine = engine;
    this.#address = address;
    this.#key = keyOf(address);
  }

  get isGuest(): boolean {
    return this.#engine.replica.account.owner === 'guest';
  }

  get hasSubscribers(): boolean {
    return Boolean(this.#engine.replica.followed.get(this.#key)?.subscribers);
  }

  view(): View {
    const { replica } = this.#engine;
    const state = replica.account.known(this.#key).entry?.state;
    const { own: saved, inherited, locked } = state ?? {};
    return { saved, own: replica.ownValue(this.#key), inherited, locked, isPlaceholder: !state && !this.isGuest };
  }

  /** Calls `make`, which calls `add`. It calls it again if the token then shows that someone else had signed in. */
  change(make: () => Change | undefined): void {
    this.#engine.replica.identity.check();
    this.#record(make);
  }

  add(effect: Effect, rerun?: Rerun): Change | undefined {
    const { account, outbox, clock } = this.#engine.replica;
    const { owner } = account;
    const [address, key] = [this.#address, this.#key];
    account.known(key).changeError = undefined;
    // A guest's values meet no other device's, so there the result is all that counts.
    const isUpdater = rerun !== undefined && !this.isGuest;
    if (effect.edits.length === 0 && !isUpdater) return undefined;
    const id = { writer: outbox.writerFor(owner, key), sequence: outbox.nextSequence() };
    const change: Change = { ...effect, ...clock.stamp(), ...id, owner, address, key, isUpdater, state: 'waiting' };
    outbox.add(change, isUpdater ? rerun : undefined);
    return change;
  }

  #record(make: () => Change | undefined): void {
    const { replica, scheduler, pullOncePerTick } = this.#engine;
    const { identity, outbox } = replica;
    pullOncePerTick();
    const made = make();
    if (made) scheduler.sendSoon();
    identity.whenAnswered((wasSomeoneElse) => {
      if (wasSomeoneElse) {
        // It is made again, not moved, since it was worked out from the previous user's value.
        if (made) outbox.remove(made);
        callSafely(() => this.#record(make));
      } else if (made) outbox.dropOverwrittenBy(made, replica.flushedUpTo);
    });
    replica.emit();
  }
}

/** The application's function runs once for each different value, however often the changes are merged. */
export function rememberingLast<Result>(run: (value: Value) => Result): (value: Value) => Result {
  let last: { value: Value; result: Result } | undefined;
  return (value) => {
    if (!last || !isEqual(last.value, value)) last = { value, result: run(value) };
    return last.result;
  };
}
