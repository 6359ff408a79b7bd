import { isPreferencesError, type Json, type PreferencesError, type SyncAddress } from '../client/index.ts';
import { type Change, keyOf } from './change.ts';
import { applyEdits, type Edit, editsBetween } from './edits.ts';
import type { Effect, View } from './effect.ts';
import { isArray, isEqual, memberOf, type Value } from './json-values.ts';
import { isPending, type Owner } from './owner.ts';
import { type Recorder, rememberingLast } from './recorder.ts';
import type { Replica } from './replica.ts';
import { recordSettingEffect, recordSettingReset } from './setting-effect.ts';
import {
  type Definition,
  lockedError,
  newerVersionError,
  read,
  VALUE_PATH,
  versionOf,
  winnerOf,
  write,
} from './setting-value.ts';
import { attempt } from './storage.ts';

/** The value that a subscriber was last given. */
export interface Shown {
  readonly json: Value;
  readonly loaded: boolean;
  /** Undefined for a snapshot of another user's. */
  readonly owner?: Owner;
}

/** Turns the calls of one setting's `set` and `reset` into changes. */
export class SettingWriter {
  readonly #replica: Replica;
  readonly #recorder: Recorder;
  readonly #address: SyncAddress;
  readonly #definition: Definition;

  constructor(replica: Replica, recorder: Recorder, address: SyncAddress, definition: Definition) {
    this.#replica = replica;
    this.#recorder = recorder;
    this.#address = address;
    this.#definition = definition;
  }

  set(value: unknown, shown?: Shown): void {
    const [recorder, definition] = [this.#recorder, this.#definition];
    const json = write(definition, value);
    this.#changeUnlessRefused((view) => {
      if (shown) return this.#addDifference(view, shown, json);
      const intent = recorder.hasSubscribers ? 'shown' : 'exact';
      return recorder.add(recordSettingEffect(definition, view, read(definition, winnerOf(view)), json, intent));
    });
  }

  update(updater: (current: unknown) => unknown): void {
    const [recorder, definition] = [this.#recorder, this.#definition];
    const resultFor = rememberingLast((stored) => {
      const reading = read(definition, stored);
      return { reading, json: write(definition, updater(reading.value)) };
    });
    const run = (view: View): Effect => {
      const { reading, json } = resultFor(winnerOf(view));
      return recordSettingEffect(definition, view, reading, json, recorder.isGuest ? 'shown' : 'updater');
    };
    // Where the function throws on a later value, or that value can't be read, the recorded effect is merged.
    const rerun = (view: View): Effect | undefined => {
      const effect = view.locked ? undefined : attempt(() => run(view));
      return effect?.overPlaceholder ? undefined : effect;
    };
    this.#changeUnlessRefused((view) => recorder.add(run(view), rerun));
  }

  reset(): void {
    const [recorder, definition] = [this.#recorder, this.#definition];
    recorder.change(() => {
      const view = recorder.view();
      if (versionOf(view.own) > definition.version) return this.#refuse(newerVersionError(definition.name));
      return recorder.add(recordSettingReset(definition, view));
    });
  }

  /**
   * The store may have moved on from what was shown: another tab has made a change, or someone else has signed in. So
   * the change is only what differs from the shown value.
   */
  #addDifference(current: View, shown: Shown, json: Json): Change | undefined {
    const view = shown.loaded || current.isPlaceholder ? current : { isPlaceholder: true };
    const reading = read(this.#definition, winnerOf(view));
    const rebased = (): Value => {
      const edits = this.#withoutAnothersItems(editsBetween(shown.json, json, VALUE_PATH), shown);
      return memberOf(applyEdits({ value: reading.json }, edits), 'value');
    };
    const next = isEqual(shown.json, reading.json) ? json : rebased();
    if (next === undefined) return undefined;
    return this.#recorder.add(recordSettingEffect(this.#definition, view, reading, next, 'shown'));
  }

  /** A changed array is set whole, so it would take the previous user's items to the next. */
  #withoutAnothersItems(edits: readonly Edit[], { owner }: Shown): readonly Edit[] {
    const replica = this.#replica;
    if (owner && (isPending(owner) || replica.identity.resolve(owner) === replica.account.owner)) return edits;
    const lost = edits.filter(({ value }) => isArray(value)).map(({ path }) => ({ path: path.slice(1) }));
    // Afterwards, since adding a change clears the last one's error.
    if (lost.length > 0) {
      queueMicrotask(() => {
        replica.reportConflict(this.#address, 'placeholder', lost);
        replica.emit();
      });
    }
    return edits.filter(({ value }) => !isArray(value));
  }

  #changeUnlessRefused(add: (view: View) => Change | undefined): void {
    const { name, version } = this.#definition;
    this.#recorder.change(() => {
      const view = this.#recorder.view();
      if (view.locked) return this.#refuse(lockedError(name));
      return versionOf(winnerOf(view)) > version ? this.#refuse(newerVersionError(name)) : add(view);
    });
  }

  #refuse(error: PreferencesError): undefined {
    const known = this.#replica.account.known(keyOf(this.#address));
    // A component that sets the value on each rendering must not get a new state each time.
    if (!isPreferencesError(known.changeError, error.code)) known.changeError = error;
    return undefined;
  }
}
