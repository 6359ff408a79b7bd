'use client';

import type { ReactElement } from 'react';
import { useSetting } from 'serverless-preferences-client/react';
import { store } from './preferences';

async function signOut(form: HTMLFormElement): Promise<void> {
  // First, while there is still a token to save the last changes with.
  await store.signOut();
  form.submit();
}

export function Header({ user }: { user?: string }): ReactElement {
  const [dark, setDark, { locked, reset }] = useSetting('dark', false);
  return (
    <header>
      <h1>Tasks</h1>
      <label>
        <input type="checkbox" checked={dark} disabled={locked} onChange={({ target }) => setDark(target.checked)} />
        Dark theme
      </label>
      <button type="button" onClick={reset}>
        Default theme
      </button>
      {user ? (
        <form
          method="post"
          action="/session"
          onSubmit={(event) => {
            event.preventDefault();
            signOut(event.currentTarget);
          }}
        >
          {user} <button type="submit">Sign out</button>
        </form>
      ) : (
        <form method="post" action="/session">
          <input name="user" aria-label="User" placeholder="Any name" required />
          <button type="submit">Sign in</button>
        </form>
      )}
    </header>
  );
}
