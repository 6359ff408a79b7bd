import { accessToken } from '../auth';

export async function GET(): Promise<Response> {
  return Response.json(await accessToken(), { headers: { 'Cache-Control': 'no-store' } });
}
