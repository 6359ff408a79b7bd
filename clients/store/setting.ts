import { isPreferencesError, type SyncAddress } from '../client/index.ts';
import { keyOf } from './change.ts';
import { isEqual, memberOf, type Value } from './json-values.ts';
import type { Owner } from './owner.ts';
import { Recorder } from './recorder.ts';
import type { Followed } from './replica.ts';
import { keepingUnchanged, type ValueAndJson } from './setting-json.ts';
import type { RenderedSetting, SettingOptions, SettingState, StoredSetting } from './setting-types.ts';
import { addressOf, type Definition, define, type Reading, read, winnerOf } from './setting-value.ts';
import { SettingWriter, type Shown } from './setting-writer.ts';
import { stateIn } from './snapshot.ts';
import type { Watched } from './state.ts';
import { attempt } from './storage.ts';
import { type Engine, subscribeTo, watch } from './watch.ts';

export function openSetting(
  engine: Engine,
  name: string,
  initial: unknown,
  options?: SettingOptions<unknown>,
): StoredSetting<unknown> {
  const address = addressOf(name, options);
  const definition = define(name, initial, options);
  if (!address) return waitingSetting(stateIn(undefined, address, definition));
  const setting = new Setting(engine, address, definition, options?.hydrated);
  // As functions that need no `this`.
  return {
    get: () => setting.get(),
    set: (next, rendered) => setting.set(next, rendered),
    reset: () => setting.reset(),
    subscribe(listener) {
      const unsubscribe = setting.subscribe(
        () => setting.get().value,
        () => listener(setting.get().value),
      );
      listener(setting.get().value);
      return unsubscribe;
    },
    subscribeToState: (listener) => setting.subscribe(() => setting.get(), listener),
  };
}

function waitingSetting(state: SettingState<unknown>): StoredSetting<unknown> {
  const doNothing = (): void => {};
  const subscribe = (listener: (value: unknown) => void): (() => void) => {
    listener(state.value);
    return doNothing;
  };
  return { get: () => state, set: doNothing, reset: doNothing, subscribe, subscribeToState: () => doNothing };
}

const STATE_FIELDS = ['value', 'status', 'error', 'loaded', 'locked', 'signedOut'] as const;

/** Turns what the store has of a setting into the state that the application sees. */
class Setting {
  readonly #engine: Engine;
  readonly #key: string;
  readonly #read: Followed['read'];
  readonly #definition: Definition;
  readonly #writer: SettingWriter;
  readonly #subscriptions = new Set<object>();
  /** Its value is `{stored, locked}`, where `stored` is the layer that wins. */
  readonly #winner: Watched<Value>;
  #shown?: { readonly stored: Value; readonly reading: Reading };
  #ownerShown?: Owner;
  #hydrated?: ValueAndJson;
  #state?: SettingState<unknown>;

  constructor(engine: Engine, address: SyncAddress, definition: Definition, hydrated: unknown) {
    const { replica } = engine;
    this.#engine = engine;
    this.#key = keyOf(address);
    this.#read = { kind: 'value', ...address };
    this.#definition = definition;
    if (hydrated !== undefined) this.#hydrated = { value: hydrated, json: definition.toJson(hydrated) };
    const recorder = new Recorder(engine, address);
    this.#writer = new SettingWriter(replica, recorder, address, definition);
    this.#winner = watch(engine, this.#key, this.#read, () => {
      const view = recorder.view();
      return { stored: winnerOf(view), locked: view.locked };
    });
    // Changes from an earlier visit may have been merged before there was a function to migrate with.
    replica.settingReaders.set(this.#key, definition);
    replica.account.known(this.#key).merged = undefined;
  }

  get(): SettingState<unknown> {
    const { account } = this.#engine.replica;
    const known = account.known(this.#key);
    this.#ownerShown = account.owner;
    if (!known.entry?.state?.locked && isPreferencesError(known.changeError, 'locked')) known.changeError = undefined;
    const { value: winner, status, error, loaded = false, signedOut = false } = this.#winner.get();
    const reading = this.#readingOf(memberOf(winner, 'stored'));
    const next: SettingState<unknown> = {
      value: reading.value,
      status: reading.error ? 'error' : status,
      error: error && status === 'error' ? error : (reading.error ?? error),
      loaded,
      locked: memberOf(winner, 'locked') === true,
      signedOut,
    };
    if (!this.#state || STATE_FIELDS.some((field) => next[field] !== this.#state?.[field])) this.#state = next;
    return this.#state;
  }

  subscribe(get: () => unknown, listener: () => void): () => void {
    const unsubscribe = subscribeTo(this.#engine, this.#key, this.#read, get, listener);
    const subscription = {};
    this.#subscriptions.add(subscription);
    return () => {
      this.#subscriptions.delete(subscription);
      unsubscribe();
    };
  }

  set(next: unknown, rendered?: RenderedSetting<unknown>): void {
    const shown = this.#lastShown(rendered);
    this.#dropIfChangedInPlace();
    if (typeof next === 'function') this.#writer.update((current) => next(current));
    else this.#writer.set(next, shown);
  }

  reset(): void {
    this.#writer.reset();
  }

  /** What the application worked its new value out from, as far as that is known. */
  #lastShown(rendered?: RenderedSetting<unknown>): Shown | undefined {
    const { account } = this.#engine.replica;
    // While React hydrates, it renders `initial` or the snapshot's value even though the store has a newer one.
    if (rendered?.fromServer) {
      const json = rendered.value === undefined ? undefined : this.#definition.toJson(rendered.value);
      const isAnothers = rendered.loaded && !account.known(this.#key).fromSnapshot;
      return { json, loaded: rendered.loaded, owner: isAnothers ? undefined : account.owner };
    }
    if (!rendered && this.#subscriptions.size === 0) return undefined;
    if (!this.#shown) this.get();
    const loaded = rendered?.loaded !== false && this.#state?.loaded === true;
    return { json: this.#shown?.reading.json, loaded, owner: this.#ownerShown };
  }

  #readingOf(stored: Value): Reading {
    if (this.#shown && isEqual(this.#shown.stored, stored)) return this.#shown.reading;
    const previous = this.#shown?.reading ?? this.#hydrated;
    const fresh = read(this.#definition, stored);
    const reading = previous ? { ...fresh, value: keepingUnchanged(previous, fresh) } : fresh;
    this.#hydrated = undefined;
    this.#shown = { stored, reading };
    return reading;
  }

  /** Svelte changes the value that it was given, and then sets it. If that is refused, the change must not go on showing. */
  #dropIfChangedInPlace(): void {
    const reading = this.#shown?.reading;
    const json = attempt(() => this.#definition.toJson(reading?.value));
    if (!isEqual(json, reading?.json)) this.#shown = undefined;
  }
}
