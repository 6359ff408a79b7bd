'use client';

import type { ReactElement, ReactNode } from 'react';
import { PreferencesProvider, useSetting } from 'serverless-preferences-client/react';
import type { Snapshot } from 'serverless-preferences-client/store';
import { store } from './preferences';

export function Document({ snapshot, children }: { snapshot?: Snapshot; children: ReactNode }): ReactElement {
  return (
    <PreferencesProvider store={store} snapshot={snapshot}>
      <Html>{children}</Html>
    </PreferencesProvider>
  );
}

function Html({ children }: { children: ReactNode }): ReactElement {
  const [dark] = useSetting('dark', false);
  return (
    <html lang="en" data-theme={dark ? 'dark' : 'light'}>
      <body>{children}</body>
    </html>
  );
}
