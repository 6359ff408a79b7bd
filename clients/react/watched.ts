import { useInsertionEffect, useMemo, useSyncExternalStore } from 'react';
import { stringifyJson } from '../client/index.ts';

/** `null` or `undefined` in place of a name makes a hook wait: it reads nothing, and gives its initial value. */
export type NameOrWaiting = string | null | undefined;

export function isGiven(name: NameOrWaiting): name is string {
  return name !== null && name !== undefined;
}

interface Source<State> {
  get(): State;
  subscribe(listener: () => void): () => void;
}

interface Rendered<State, Handle> {
  readonly state: State;
  /** The state is not the store's, but the one that a server renders. */
  readonly isFirst: boolean;
  /** Asks the store on first use. */
  readonly handle?: () => Handle;
}

const doNothing = (): void => {};

/**
 * A server, and a browser while it hydrates, render `firstState` and ask the store for nothing. `ask` is called again
 * when `args` change, which are compared as JSON so that they may be written in place.
 */
export function useWatched<State, Handle extends Source<State>>(
  store: object,
  args: unknown[],
  firstState: () => State,
  ask: ((first: State) => Handle) | undefined,
): Rendered<State, Handle> {
  const { subscribe, get, getFirst, handle } = useMemo(() => {
    const first = firstState();
    const getFirst = (): State => first;
    if (!ask) return { subscribe: () => doNothing, get: getFirst, getFirst };
    let asked: Handle | undefined;
    const handle = (): Handle => {
      asked ??= ask(first);
      return asked;
    };
    return {
      subscribe: (listener: () => void) => handle().subscribe(listener),
      get: () => handle().get(),
      getFirst,
      handle,
    };
  }, [store, stringifyJson(args)]);
  const state = useSyncExternalStore(subscribe, get, getFirst);
  return { state, isFirst: state === getFirst(), handle };
}

/** Functions that keep their identity for as long as `address` is the same, and act on what was rendered last. */
export function useActions<State, Handle, Actions>(
  address: unknown[],
  rendered: Rendered<State, Handle>,
  actionsOf: (latest: () => Rendered<State, Handle>) => Actions,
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
