import { createContext, createElement, type ReactElement, type ReactNode, useContext, useEffect, useMemo } from 'react';
import type { PreferencesStore, Snapshot } from '../store/index.ts';

/** To type the hooks by your own types, add `types: MyTypes` to this with `declare module`. */
// biome-ignore lint/suspicious/noEmptyInterface: only an interface can be added to
export interface Register {}
export type Types = Register extends { types: infer Declared } ? Declared : Record<never, never>;

type Store = PreferencesStore<Types>;

/** A test's stand-in for a store may lack what the hooks under it don't use. */
type ProvidedStore = Omit<Store, 'refresh' | 'signOut' | 'setting' | 'hydrate'> &
  Partial<Pick<Store, 'setting' | 'hydrate'>>;

interface Provided {
  readonly store: ProvidedStore;
  /** From `loadSnapshot`: the settings for the server's HTML and for hydration. */
  readonly snapshot?: Snapshot | undefined;
}

const StoreContext = createContext<Provided | undefined>(undefined);

/**
 * Gives the hooks below it their store. It never closes the store: that is for whoever made it.
 *
 * @example
 * <PreferencesProvider store={store}>
 *   <App />
 * </PreferencesProvider>
 */
export function PreferencesProvider({ store, snapshot, children }: Provided & { children?: ReactNode }): ReactElement {
  // Never while rendering, because a server's store may serve every user's requests.
  useEffect(() => {
    if (snapshot) store.hydrate?.(snapshot);
  }, [store, snapshot]);
  const value = useMemo(() => ({ store, snapshot }), [store, snapshot]);
  return createElement(StoreContext.Provider, { value }, children);
}

export function useProvided(): Provided {
  const provided = useContext(StoreContext);
  if (!provided) throw new Error('A preferences hook needs a PreferencesProvider above it.');
  return provided;
}
