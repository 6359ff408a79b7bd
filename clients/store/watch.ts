import { statusOf } from './errors.ts';
import { isEqual, type Value } from './json-values.ts';
import type { Followed, Replica } from './replica.ts';
import type { Scheduler } from './scheduler.ts';
import type { State, Status, Watched } from './state.ts';

/** What a store's handles work with. */
export interface Engine {
  readonly replica: Replica;
  readonly scheduler: Scheduler;
  /** Starts keeping a preference or list current, unless that is so already. */
  follow(key: string, read: Followed['read']): Followed;
  /** Other tabs' writes show only between tasks, so a run of changes needs one look at the storage. */
  pullOncePerTick(): void;
}

/** `get` and `subscribe` for one preference or list. `currentValue` is called only when what it rests on has changed. */
export function watch(engine: Engine, key: string, read: Followed['read'], currentValue: () => Value): Watched<Value> {
  const { replica } = engine;
  let state: State<Value> | undefined;
  let inputs: readonly unknown[] = [];
  // A handle that never gets a subscriber is kept current until the store closes.
  const first = engine.follow(key, read);
  first.hasHadSubscribers = first.subscribers > 0;

  function get(): State<Value> {
    const { account } = replica;
    const known = account.known(key);
    const changes = replica.changes(key);
    const before = inputs;
    inputs = [account, known.entry, ...changes];
    const isSame = state && inputs.length === before.length && inputs.every((input, at) => input === before[at]);
    const fresh = isSame ? state?.value : currentValue();
    const signedOut = account.owner === 'guest';
    const failure = known.changeError ?? (changes.length > 0 ? account.writeFailure : undefined) ?? known.readError;
    const error = signedOut ? undefined : failure;
    const next: State<Value> = {
      value: state && isEqual(fresh, state.value) ? state.value : fresh,
      status: error ? statusOf(error) : statusWithoutError(changes.length > 0, signedOut, known.isConfirmed),
      error,
      loaded: signedOut || known.entry !== undefined,
      signedOut,
    };
    if (!state || STATE_FIELDS.some((field) => next[field] !== state?.[field])) state = next;
    return state;
  }

  return { get, subscribe: (listener) => subscribeTo(engine, key, read, get, listener) };
}

/** Follows a preference or list, and calls `listener` whenever `get` gives something else than before. */
export function subscribeTo(
  { replica, scheduler, follow }: Engine,
  key: string,
  read: Followed['read'],
  get: () => unknown,
  listener: () => void,
): () => void {
  const followed = follow(key, read);
  followed.subscribers++;
  followed.hasHadSubscribers = true;
  let told = get();
  const tell = (): void => {
    if (Object.is(told, get())) return;
    told = get();
    listener();
  };
  replica.listeners.add(tell);
  return () => {
    if (replica.listeners.delete(tell) && --followed.subscribers === 0) scheduler.wake();
  };
}

const STATE_FIELDS = ['value', 'status', 'error', 'loaded', 'signedOut'] as const;

/** A guest's changes are never saved, so they never make the status `ready`. */
function statusWithoutError(hasChanges: boolean, signedOut: boolean, isConfirmed = false): Status {
  if (hasChanges) return signedOut ? 'offline' : 'saving';
  return isConfirmed || signedOut ? 'ready' : 'loading';
}
