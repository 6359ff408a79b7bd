import { isPreferencesError, type Json, type SyncAddress } from '../client/index.ts';
import { type Change, keyOf } from './change.ts';
import type { Effect, View } from './effect.ts';
import { isEqual, memberOf, type Value } from './json-values.ts';
import { Recorder, rememberingLast } from './recorder.ts';
import type { Followed } from './replica.ts';
import { recordSettingEffect, recordSettingReset } from './setting-effect.ts';
import { keepingUnchanged, type ValueAndJson } from './setting-json.ts';
import type { RenderedSetting, SettingOptions, SettingState, StoredSetting } from './setting-types.ts';
import {
  addressOf,
  type Definition,
  define,
  lockedError,
  newerVersionError,
  type Reading,
  read,
  storedForm,
  versionOf,
  winnerOf,
  write,
} from './setting-value.ts';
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

class Setting {
  readonly #engine: Engine;
  readonly #key: string;
  readonly #read: Followed['read'];
  readonly #definition: Definition;
  readonly #recorder: Recorder;
  /** Its value is `{stored, locked}`, where `stored` is the layer that wins. */
  readonly #winner: Watched<Value>;
  #shown?: { readonly stored: Value; readonly reading: Reading };
  #hydrated?: ValueAndJson;
  #state?: SettingState<unknown>;

  constructor(engine: Engine, address: SyncAddress, definition: Definition, hydrated: unknown) {
    const { replica } = engine;
    this.#engine = engine;
    this.#key = keyOf(address);
    this.#read = { kind: 'value', ...address };
    this.#definition = definition;
    if (hydrated !== undefined) this.#hydrated = { value: hydrated, json: definition.toJson(hydrated) };
    this.#recorder = new Recorder(engine, address);
    this.#winner = watch(engine, this.#key, this.#read, () => {
      const view = this.#recorder.view();
      return { stored: winnerOf(view), locked: view.locked };
    });
    // Changes from an earlier visit may have been merged before there was a function to migrate with.
    replica.settingReaders.set(this.#key, definition);
    replica.account.known(this.#key).merged = undefined;
  }

  get(): SettingState<unknown> {
    const known = this.#engine.replica.account.known(this.#key);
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
    return subscribeTo(this.#engine, this.#key, this.#read, get, listener);
  }

  set(next: unknown, rendered?: RenderedSetting<unknown>): void {
    this.#dropIfChangedInPlace();
    if (typeof next === 'function') {
      const update = rememberingLast((stored) => {
        const reading = read(this.#definition, stored);
        return { reading, json: write(this.#definition, next(reading.value)) };
      });
      this.#changeUnlessRefused(() => this.#addUpdater(update));
    } else {
      const json = write(this.#definition, next);
      this.#changeUnlessRefused(() => this.#addValue(json, rendered));
    }
  }

  reset(): void {
    const recorder = this.#recorder;
    recorder.change(() => {
      const view = recorder.view();
      const isNewer = versionOf(view.own) > this.#definition.version;
      return isNewer ? this.#refuse(newerVersionError) : recorder.add(recordSettingReset(this.#definition, view));
    });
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

  #changeUnlessRefused(add: () => Change | undefined): void {
    this.#recorder.change(() => {
      const view = this.#recorder.view();
      if (view.locked) return this.#refuse(lockedError);
      return versionOf(winnerOf(view)) > this.#definition.version ? this.#refuse(newerVersionError) : add();
    });
  }

  #refuse(errorFor: typeof lockedError): undefined {
    const known = this.#engine.replica.account.known(this.#key);
    const error = errorFor(this.#definition.name);
    // A component that sets the value on each rendering must not get a new state each time.
    if (!isPreferencesError(known.changeError, error.code)) known.changeError = error;
    return undefined;
  }

  #addValue(json: Json, rendered?: RenderedSetting<unknown>): Change | undefined {
    const recorder = this.#recorder;
    const view = this.#viewAsRendered(rendered);
    const intent = rendered?.loaded !== undefined || recorder.hasSubscribers ? 'shown' : 'exact';
    const reading = read(this.#definition, winnerOf(view));
    return recorder.add(recordSettingEffect(this.#definition, view, reading, json, intent));
  }

  /** While React hydrates, it renders `initial` or the snapshot's value even though the store has a newer one. */
  #viewAsRendered(rendered?: RenderedSetting<unknown>): View {
    const view = this.#recorder.view();
    if (rendered?.loaded === false && !view.isPlaceholder) return { isPlaceholder: true };
    if (!rendered?.loaded || !rendered.fromServer) return view;
    const { version, toJson } = this.#definition;
    const stored = rendered.value === undefined ? undefined : storedForm(toJson(rendered.value), version);
    return { saved: stored, own: stored, isPlaceholder: rendered.error !== undefined };
  }

  #addUpdater(update: (stored: Value) => { reading: Reading; json: Json }): Change | undefined {
    const recorder = this.#recorder;
    const intent = recorder.isGuest ? 'shown' : 'updater';
    const run = (view: View): Effect => {
      const { reading, json } = update(winnerOf(view));
      return recordSettingEffect(this.#definition, view, reading, json, intent);
    };
    // Where the function throws on a later value, or that value can't be read, the recorded effect is merged.
    const rerun = (view: View): Effect | undefined => {
      const effect = view.locked ? undefined : attempt(() => run(view));
      return effect?.overPlaceholder ? undefined : effect;
    };
    return recorder.add(run(recorder.view()), rerun);
  }
}
