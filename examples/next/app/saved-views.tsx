'use client';

import { type ReactElement, useState } from 'react';
import { usePreferenceList, useSetting } from 'serverless-preferences-client/react';
import { INITIAL_GRID } from './grid-state';
import { client } from './preferences';

const { preferences } = client.object('app');

export function SavedViews({ user }: { user: string }): ReactElement {
  const [{ sorting, columnFilters, columnVisibility }, setGrid] = useSetting('grid', INITIAL_GRID);
  const views = usePreferenceList('app', 'view', { shared: true });
  const [problem, setProblem] = useState('');

  /** A list is read by the store and written through the client. */
  async function write(request: Promise<unknown>): Promise<void> {
    try {
      await request;
      setProblem('');
      await views.refresh();
    } catch (error) {
      setProblem(error instanceof Error ? error.message : String(error));
    }
  }

  const save = (form: FormData): Promise<void> =>
    write(
      preferences.create('view', String(form.get('name')), { value: { sorting, columnFilters, columnVisibility } }),
    );
  const share = (name: string, isShared: boolean): Promise<void> =>
    write(preferences.patch('view', name, { visibilityList: isShared ? ['team'] : [] }));

  return (
    <section aria-label="Saved views">
      <h2>Saved views</h2>
      <form action={save}>
        <input name="name" aria-label="Name of the view" placeholder="Name" required />
        <button type="submit">Save view</button>
      </form>
      {problem && <p role="alert">{problem}</p>}
      <ul>
        {views.value.map(({ id, name, value, owner, visibilityList }) => (
          <li key={id} className="row">
            <button type="button" className="link" onClick={() => setGrid({ ...INITIAL_GRID, ...value })}>
              {name}
            </button>
            {owner === `dev:${user}` ? (
              <>
                <button type="button" onClick={() => share(name, visibilityList.length === 0)}>
                  {visibilityList.length === 0 ? 'Share' : 'Unshare'}
                </button>
                <button type="button" onClick={() => write(preferences.deleteById(id))}>
                  Delete
                </button>
              </>
            ) : (
              `shared by ${owner}`
            )}
          </li>
        ))}
      </ul>
    </section>
  );
}
