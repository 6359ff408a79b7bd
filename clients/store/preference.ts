import type { Json, JsonObject, SyncAddress } from '../client/index.ts';
import { type Change, keyOf } from './change.ts';
import { type Edit, editsOfPatch, RESET } from './edits.ts';
import { type Effect, recordEffect, type View, valueShown } from './effect.ts';
import { copyOf, isEqual, isObject, type Value } from './json-values.ts';
import type { Rerun } from './outbox.ts';
import { callSafely } from './replica.ts';
import { attempt } from './storage.ts';
import type { State, Watched } from './types.ts';
import { type Engine, watch } from './watch.ts';

type Shown = Pick<State<unknown>, 'loaded'>;

export interface PreferenceHandle extends Watched<Value> {
  set(patch: unknown, shown?: Shown): void;
  reset(): void;
}

export function openPreference(engine: Engine, address: SyncAddress, initial: Json): PreferenceHandle {
  const { replica, scheduler } = engine;
  const key = keyOf(address);

  function currentView(): View {
    const { account } = replica;
    const state = account.known(key).entry?.state;
    const own = replica.ownValue(key);
    return { saved: state?.own, own, inherited: state?.inherited, isPlaceholder: !state && account.owner !== 'guest' };
  }

  function add(effect: Effect, rerun?: Rerun): Change | undefined {
    const { account, outbox, clock } = replica;
    const { owner } = account;
    account.known(key).changeError = undefined;
    // A guest's values meet no other device's, so there the result is all that counts.
    const isUpdater = rerun !== undefined && owner !== 'guest';
    if (effect.edits.length === 0 && !isUpdater) return undefined;
    const id = { writer: outbox.writerFor(owner, key), sequence: outbox.nextSequence() };
    const change: Change = { ...effect, ...clock.stamp(), ...id, owner, address, key, isUpdater, state: 'waiting' };
    outbox.add(change, isUpdater ? rerun : undefined);
    return change;
  }

  function addPatch(edits: readonly Edit[], shown?: Shown): Change | undefined {
    const isShown = shown?.loaded !== undefined || Boolean(replica.followed.get(key)?.subscribers);
    const view = currentView();
    // While React hydrates, it renders `initial` even though the store has the cached value.
    const seen = shown?.loaded === false && !view.isPlaceholder ? { isPlaceholder: true } : view;
    return add(recordEffect(edits, initial, seen, isShown ? 'shown' : 'exact'));
  }

  function addUpdater(editsFor: (shown: Value) => Edit[]): Change | undefined {
    const isGuest = replica.account.owner === 'guest';
    const run = (view: View): Effect =>
      recordEffect(editsFor(valueShown(initial, view)), initial, view, isGuest ? 'shown' : 'updater');
    // A function that throws on a later value leaves its recorded effect to be merged.
    return add(run(currentView()), (view) => attempt(() => run({ ...view, isPlaceholder: false })));
  }

  function change(make: () => Change | undefined): void {
    replica.identity.check();
    record(make);
  }

  function record(make: () => Change | undefined): void {
    const { identity, outbox } = replica;
    engine.pullOncePerTick();
    const made = make();
    if (made) scheduler.sendSoon();
    identity.whenAnswered((wasSomeoneElse) => {
      if (wasSomeoneElse) {
        // It is made again, not moved, since it was worked out from the previous user's value.
        if (made) outbox.remove(made);
        callSafely(() => record(make));
      } else if (made) outbox.dropOverwrittenBy(made, replica.flushedUpTo);
    });
    replica.emit();
  }

  return {
    ...watch(engine, key, { kind: 'value', ...address }, () => valueShown(initial, currentView())),
    set(patch, shown) {
      if (typeof patch === 'function') {
        const editsFor = rememberingLast((value) => editsOfPatch(asPatch(patch(copyOf(value)))));
        change(() => addUpdater(editsFor));
      } else {
        const edits = editsOfPatch(asPatch(patch));
        change(() => addPatch(edits, shown));
      }
    },
    reset: () => change(() => add(recordEffect([RESET], initial, currentView(), 'exact'))),
  };
}

function asPatch(given: unknown): JsonObject {
  const patch = copyOf(given);
  if (isObject(patch)) return patch;
  throw new TypeError('A patch must be an object, or a function that returns one.');
}

/** The application's function runs once for each different value, however often the changes are merged. */
function rememberingLast(editsFor: (value: Value) => Edit[]): (value: Value) => Edit[] {
  let last: { value: Value; edits: Edit[] } | undefined;
  return (value) => {
    if (!last || !isEqual(last.value, value)) last = { value, edits: editsFor(value) };
    return last.edits;
  };
}
