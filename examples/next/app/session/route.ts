import { cookies } from 'next/headers';
import { SESSION_COOKIE } from '../auth';

/** Signs in as the form's user, or out if it has none. */
export async function POST(request: Request): Promise<Response> {
  const user = String((await request.formData()).get('user') ?? '');
  (await cookies()).set(SESSION_COOKIE, user, { httpOnly: true, sameSite: 'lax' });
  return new Response(null, { status: 303, headers: { Location: '/' } });
}
