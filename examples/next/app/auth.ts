// Stands in for your identity provider. The session is a cookie with any name in it, and everyone is in one group.
import { cookies } from 'next/headers';

export const SESSION_COOKIE = 'user';

export async function currentUser(): Promise<string | undefined> {
  return (await cookies()).get(SESSION_COOKIE)?.value || undefined;
}

export async function accessToken(): Promise<string | null> {
  const user = await currentUser();
  if (!user) return null;
  const body = JSON.stringify({ user, groups: ['team'] });
  const response = await fetch(`${process.env.NEXT_PUBLIC_PREFS_URL}/dev/token`, { method: 'POST', body });
  return (await response.json()).token ?? null;
}
