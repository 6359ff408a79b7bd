import type { Metadata } from 'next';
import type { ReactElement, ReactNode } from 'react';
import { loadSnapshot } from 'serverless-preferences-client/store';
import { accessToken } from './auth';
import { Document } from './document';
import './style.css';

export const metadata: Metadata = { title: 'Tasks', icons: 'data:,' };

export default async function Layout({ children }: { children: ReactNode }): Promise<ReactElement> {
  const service = { url: process.env.NEXT_PUBLIC_PREFS_URL ?? '', token: await accessToken() };
  // Without a snapshot the page still works, and gets its settings a moment later.
  const snapshot = await loadSnapshot({ ...service, timeoutMs: 2000, retries: 0 }).catch(() => undefined);
  return <Document snapshot={snapshot}>{children}</Document>;
}
