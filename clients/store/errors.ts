import { isPreferencesError } from '../client/index.ts';
import type { Status } from './state.ts';

export const asError = (thrown: unknown): Error => (thrown instanceof Error ? thrown : new Error(String(thrown)));

/** Whether the service itself has said no, so that trying again later would not help. */
export function isRefusal(error: unknown): boolean {
  if (!isPreferencesError(error) || ['unexpected-response', 'gateway-refused'].includes(error.code)) return false;
  return error.code === 'body-too-large' || (error.status >= 400 && error.status < 500 && error.status !== 429);
}

/** Whether a whole request was refused for what one of its writes holds. */
export function isRefusalOfBody(error: unknown): boolean {
  return isPreferencesError(error, 'body-too-large', 'invalid-field', 'duplicate', 'bad-json');
}

export function statusOf(error: Error): Status {
  const isOwnError = isPreferencesError(
    error,
    'token-missing',
    'conflict',
    'locked',
    'newer-version',
    'route-not-found',
  );
  return isRefusal(error) || isOwnError ? 'error' : 'offline';
}
