import type { Json, JsonObject, SyncAddress } from '../client/index.ts';
import { type Change, keyOf } from './change.ts';
import { type Edit, editsOfPatch, RESET } from './edits.ts';
import { type Effect, recordEffect, type View, valueShown } from './effect.ts';
import { copyOf, isObject, type Value } from './json-values.ts';
import { Recorder, rememberingLast } from './recorder.ts';
import type { State, Watched } from './state.ts';
import { attempt } from './storage.ts';
import { type Engine, watch } from './watch.ts';

type Shown = Pick<State<unknown>, 'loaded'>;

export interface PreferenceHandle extends Watched<Value> {
  set(patch: unknown, shown?: Shown): void;
  reset(): void;
}

export function openPreference(engine: Engine, address: SyncAddress, initial: Json): PreferenceHandle {
  const recorder = new Recorder(engine, address);

  function addPatch(edits: readonly Edit[], shown?: Shown): Change | undefined {
    const isShown = shown?.loaded !== undefined || recorder.hasSubscribers;
    const view = recorder.view();
    // While React hydrates, it renders `initial` even though the store has the cached value.
    const seen = shown?.loaded === false && !view.isPlaceholder ? { isPlaceholder: true } : view;
    return recorder.add(recordEffect(edits, initial, seen, isShown ? 'shown' : 'exact'));
  }

  function addUpdater(editsFor: (shown: Value) => Edit[]): Change | undefined {
    const intent = recorder.isGuest ? 'shown' : 'updater';
    const run = (view: View): Effect => recordEffect(editsFor(valueShown(initial, view)), initial, view, intent);
    // A function that throws on a later value leaves its recorded effect to be merged.
    return recorder.add(run(recorder.view()), (view) => attempt(() => run({ ...view, isPlaceholder: false })));
  }

  return {
    ...watch(engine, keyOf(address), { kind: 'value', ...address }, () => valueShown(initial, recorder.view())),
    set(patch, shown) {
      if (typeof patch === 'function') {
        const editsFor = rememberingLast((value) => editsOfPatch(asPatch(patch(copyOf(value)))));
        recorder.change(() => addUpdater(editsFor));
      } else {
        const edits = editsOfPatch(asPatch(patch));
        recorder.change(() => addPatch(edits, shown));
      }
    },
    reset: () => recorder.change(() => recorder.add(recordEffect([RESET], initial, recorder.view(), 'exact'))),
  };
}

function asPatch(given: unknown): JsonObject {
  const patch = copyOf(given);
  if (isObject(patch)) return patch;
  throw new TypeError('A patch must be an object, or a function that returns one.');
}
