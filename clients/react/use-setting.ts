import {
  type PlainOptions,
  type SchemaOptions,
  type SettingState,
  type StoredSetting,
  settingFrom,
  type ValueOrUpdater,
  type Watched,
} from '../store/index.ts';
import { useProvided } from './provider.ts';
import { isGiven, type NameOrWaiting, useActions, useWatched } from './watched.ts';

export interface SettingControls extends Omit<SettingState<unknown>, 'value'> {
  /** Removes the user's own value on this object, so that the inherited one shows. */
  reset(): void;
}

export type UseSetting<Value> = [value: Value, set: (next: ValueOrUpdater<Value>) => void, controls: SettingControls];

type Handle = Pick<StoredSetting<unknown>, 'get' | 'set' | 'reset'> & Pick<Watched<unknown>, 'subscribe'>;

/**
 * Like `useState`, but the value is saved for the user and follows them to their other tabs and devices. It may be any
 * JSON. `initial`, `schema` and `migrate` are taken from the first rendering with this name and object.
 *
 * @example
 * const [dark, setDark] = useSetting('dark', false);
 * const [columns, setColumns, { reset }] = useSetting('columns', ['name'], { object: `board/${id}` });
 */
export function useSetting<Value>(
  name: NameOrWaiting,
  initial: NoInfer<Value>,
  options: SchemaOptions<Value>,
): UseSetting<Value>;
export function useSetting<Value>(
  name: NameOrWaiting,
  initial: Value,
  options?: PlainOptions<Value>,
): UseSetting<Value>;
export function useSetting(
  name: NameOrWaiting,
  initial: unknown,
  options: PlainOptions<unknown> = {},
): UseSetting<unknown> {
  const { store, snapshot } = useProvided();
  const object = 'object' in options ? (options.object ?? null) : '';

  const open = (given: string, hydrated: unknown): Handle => {
    if (!store.setting) throw new TypeError('useSetting needs a store that createStore made.');
    if (snapshot) store.hydrate?.(snapshot);
    const setting = store.setting(given, initial, { ...options, hydrated });
    return { ...setting, subscribe: setting.subscribeToState };
  };
  const ask = isGiven(name) && object !== null ? (first: SettingState<unknown>) => open(name, first.value) : undefined;
  const firstState = (): SettingState<unknown> => settingFrom(snapshot, name, initial, options);
  const rendered = useWatched(store, [name, object, options.version], firstState, ask);

  const { set, reset } = useActions([store, name, object], rendered, (latest) => ({
    set(next: unknown): void {
      const { handle, state, isFirst } = latest();
      handle?.().set(next, { ...state, fromServer: isFirst });
    },
    reset: () => latest().handle?.().reset(),
  }));
  const { value, ...controls } = rendered.state;
  return [value, set, { ...controls, reset }];
}
