import type { TypeName, ValueOf } from '../client/index.ts';
import type {
  Listed,
  ListOptions,
  PatchOrUpdater,
  PreferenceOptions,
  State,
  StoredList,
  ValueFor,
} from '../store/index.ts';
import { type Types, useProvided } from './provider.ts';
import { isGiven, type NameOrWaiting, useActions, useWatched } from './watched.ts';

export interface PreferenceControls extends Omit<State<unknown>, 'value'> {
  reset(): void;
}

export type ListState<Item> = State<readonly Item[]> & Pick<StoredList<Item>, 'refresh'>;

/**
 * Like `useState`, with a merge patch for an update. `object` is an object's path.
 *
 * @example
 * const [look, setLook] = usePreference('broker', 'X-ui', 'look', { initial: { mode: 'light' } });
 * setLook({ mode: 'dark' });
 */
export function usePreference<T extends TypeName<Types>, Initial extends object = ValueOf<unknown, string>>(
  object: NameOrWaiting,
  type: T,
  name: NameOrWaiting,
  options?: PreferenceOptions<ValueFor<Types, T, Initial>>,
): [
  value: ValueFor<Types, T, Initial>,
  set: (patch: PatchOrUpdater<ValueFor<Types, T, Initial>>) => void,
  controls: PreferenceControls,
];
export function usePreference(
  object: NameOrWaiting,
  type: string,
  name: NameOrWaiting,
  options?: PreferenceOptions<object>,
): unknown[] {
  const { store } = useProvided();
  const ask = isGiven(object) && isGiven(name) ? () => store.preference(object, type, name, options) : undefined;
  const rendered = useWatched(store, [object, type, name, options], () => waiting(options?.initial ?? {}), ask);
  const { set, reset } = useActions([store, object, type, name], rendered, (latest) => ({
    set: (patch: object) => latest().handle?.().set(patch, latest().state),
    reset: () => latest().handle?.().reset(),
  }));
  const { value, ...controls } = rendered.state;
  return [value, set, { ...controls, reset }];
}

/**
 * The user's own preferences of one type, and with `shared` those that others share with them.
 *
 * @example
 * const { value: queries } = usePreferenceList('broker', 'query', { shared: true });
 */
export function usePreferenceList<T extends TypeName<Types>, Summary extends boolean = false>(
  object: NameOrWaiting,
  type: T,
  options?: ListOptions<Summary>,
): ListState<Listed<ValueOf<Types, T>, Summary>> {
  const { store } = useProvided();
  const none: readonly Listed<ValueOf<Types, T>, Summary>[] = [];
  const ask = isGiven(object) ? () => store.list(object, type, options) : undefined;
  const rendered = useWatched(store, [object, type, options], () => waiting(none), ask);
  const actions = useActions([store, object, type, options?.shared, options?.summary], rendered, (latest) => ({
    refresh: async () => latest().handle?.().refresh(),
  }));
  return { ...rendered.state, ...actions };
}

function waiting<Value>(value: Value): State<Value> {
  return { value, status: 'loading', loaded: false, signedOut: false };
}
