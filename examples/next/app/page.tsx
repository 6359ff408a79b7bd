import type { ReactElement } from 'react';
import { currentUser } from './auth';
import { Grid } from './grid';
import { Header } from './header';
import { Recent } from './recent';
import { SavedViews } from './saved-views';

export default async function Page(): Promise<ReactElement> {
  const user = await currentUser();
  return (
    <>
      <Header user={user} />
      <main>
        <Grid />
        <aside>
          <Recent />
          {user && <SavedViews user={user} />}
        </aside>
      </main>
    </>
  );
}
