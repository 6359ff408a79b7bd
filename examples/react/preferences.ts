import { createClient } from 'serverless-preferences-client';
import { createStore } from 'serverless-preferences-client/store';

interface MyTypes {
  view: { filter: string };
}

declare module 'serverless-preferences-client/react' {
  interface Register {
    types: MyTypes;
  }
}

export const user = new URLSearchParams(location.search).get('user') ?? 'alice';

let signedIn: string | undefined;

/** Stands in for your sign-in library. */
async function token(): Promise<string> {
  signedIn ??= await (await fetch(`/token?${new URLSearchParams({ user })}`)).text();
  return signedIn;
}

const url = document.body.dataset.service ?? '';

export const store = createStore<MyTypes>({ url, token, user });
/** For writes that are not a setting's, such as saving and sharing a view. */
export const client = createClient<MyTypes>({ url, token });
