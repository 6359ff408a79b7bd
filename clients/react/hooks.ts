import {
  createContext,
  createElement,
  type ReactElement,
  type ReactNode,
  useContext,
  useInsertionEffect,
  useMemo,
  useSyncExternalStore,
} from 'react';
import { stringifyJson, type TypeName, type ValueOf } from '../client/index.ts';
import type {
  Listed,
  ListOptions,
  PatchOrUpdater,
  PreferenceOptions,
  PreferencesStore,
  State,
  StoredList,
  ValueFor,
  Watched,
} from '../store/types.ts';

/** To type the hooks by your own types, add `types: MyTypes` to this with `declare module`. */
// biome-ignore lint/suspicious/noEmptyInterface: only an interface can be added to
export interface Register {}
type Types = Register extends { types: infer Declared } ? Declared : Record<never, never>;

export interface PreferenceControls extends Omit<State<unknown>, 'value'> {
  reset(): void;
}

export type ListState<Item> = State<readonly Item[]> & Pick<StoredList<Item>, 'refresh'>;

/** The hooks need neither of these, so a test's stand-in for a store may lack them. */
type ProvidedStore = Omit<PreferencesStore<Types>, 'refresh' | 'signOut'>;

const StoreContext = createContext<ProvidedStore | undefined>(undefined);

/** It never closes the store: that is for whoever made it. */
export function PreferencesProvider(props: { store: ProvidedStore; children?: ReactNode }): ReactElement {
  return createElement(StoreContext.Provider, { value: props.store }, props.children);
}

/** `null` or `undefined` in place of a name makes a hook wait: it reads nothing, and gives its initial value. */
type NameOrWaiting = string | null | undefined;

const doNothing = (): void => {};

function useStore(): ProvidedStore {
  const store = useContext(StoreContext);
  if (!store) throw new Error('A preferences hook needs a PreferencesProvider above it.');
  return store;
}

interface Rendered<Value, Handle> {
  readonly state: State<Value>;
  /** Asks the store on first use. */
  readonly handle?: () => Handle;
}

/**
 * A server, and a browser while it hydrates, render `first` and ask the store for nothing. `ask` is called again when
 * `args` change, which are compared as JSON so that they may be written in place.
 */
function useWatched<Value, Handle extends Watched<Value>>(
  store: ProvidedStore,
  args: unknown[],
  first: Value,
  ask: (() => Handle) | undefined,
): Rendered<Value, Handle> {
  const { subscribe, get, getFirst, handle } = useMemo(() => {
    const waiting: State<Value> = { value: first, status: 'loading', loaded: false, signedOut: false };
    const getFirst = (): State<Value> => waiting;
    if (!ask) return { subscribe: () => doNothing, get: getFirst, getFirst };
    let asked: Handle | undefined;
    const handle = (): Handle => {
      asked ??= ask();
      return asked;
    };
    return {
      subscribe: (listener: () => void) => handle().subscribe(listener),
      get: () => handle().get(),
      getFirst,
      handle,
    };
  }, [store, stringifyJson(args)]);
  return { state: useSyncExternalStore(subscribe, get, getFirst), handle };
}

/** Functions that keep their identity for as long as `address` is the same, and act on what was rendered last. */
function useActions<Value, Handle, Actions>(
  address: unknown[],
  rendered: Rendered<Value, Handle>,
  actionsOf: (latest: () => Rendered<Value, Handle>) => Actions,
): Actions {
  const { latest, actions } = useMemo(() => {
    const latest = { rendered };
    return { latest, actions: actionsOf(() => latest.rendered) };
  }, address);
  // This kind of effect runs before those of any child, which may call an action as it mounts.
  useInsertionEffect(() => {
    latest.rendered = rendered;
  });
  return actions;
}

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
  const store = useStore();
  const ask = isGiven(object) && isGiven(name) ? () => store.preference(object, type, name, options) : undefined;
  const rendered = useWatched(store, [object, type, name, options], options?.initial ?? {}, ask);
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
  const store = useStore();
  const none: readonly Listed<ValueOf<Types, T>, Summary>[] = [];
  const ask = isGiven(object) ? () => store.list(object, type, options) : undefined;
  const rendered = useWatched(store, [object, type, options], none, ask);
  const actions = useActions([store, object, type, options?.shared, options?.summary], rendered, (latest) => ({
    refresh: async () => latest().handle?.().refresh(),
  }));
  return { ...rendered.state, ...actions };
}

function isGiven(name: NameOrWaiting): name is string {
  return name !== null && name !== undefined;
}
