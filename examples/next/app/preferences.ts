import type { TableState } from '@tanstack/react-table';
import { createClient } from 'serverless-preferences-client';
import { createStore } from 'serverless-preferences-client/store';

interface MyTypes {
  view: Pick<TableState, 'sorting' | 'columnFilters' | 'columnVisibility'>;
}

declare module 'serverless-preferences-client/react' {
  interface Register {
    types: MyTypes;
  }
}

const KEEP_TOKEN_MS = 5 * 60_000;
let kept: { token: string | null; at: number } | undefined;

/** The store asks often, so this keeps the token for a while. `null` means that nobody is signed in. */
async function token(): Promise<string | null> {
  if (!kept || Date.now() - kept.at > KEEP_TOKEN_MS)
    kept = { token: await (await fetch('/token')).json(), at: Date.now() };
  return kept.token;
}

const url = process.env.NEXT_PUBLIC_PREFS_URL ?? '';

/** On the server it holds nothing and sends nothing, so all requests can share it. */
export const store = createStore<MyTypes>({ url, token });

/** For what is not a setting, such as saving and sharing a view. */
export const client = createClient<MyTypes>({ url, token: async () => (await token()) ?? '' });
