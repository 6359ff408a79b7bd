import type { JsonObject, SyncRequest } from '../client/index.ts';
import { attempt } from './storage.ts';

/**
 * Whose values are shown, and whom a change was made for:
 * - `user <name>`: a user, as the service names them.
 * - `claims <JSON>`: the bearer of a token with these claims, until the service has named them.
 * - `pending <alias>`: whoever the page's first token will be for.
 * - `guest`: nobody is signed in.
 */
export type Owner = `user ${string}` | `claims ${string}` | `pending ${string}` | 'guest';

export const isNamed = (owner: Owner): boolean => owner.startsWith('user ');
export const isPending = (owner: Owner): boolean => owner.startsWith('pending ');
export const isSignedIn = (owner: Owner): boolean => owner !== 'guest' && !isPending(owner);

export function claimsOf(owner: Owner): JsonObject | undefined {
  return owner.startsWith('claims ') ? JSON.parse(owner.slice('claims '.length)) : undefined;
}

/** How a request says whom its writes were made for. */
export function madeFor(owner: Owner): Pick<SyncRequest, 'user' | 'claims'> {
  return isNamed(owner) ? { user: owner.slice('user '.length) } : { claims: claimsOf(owner) };
}

/** A JWT's payload, with one character for each byte. */
export function payloadBytesOf(token: string): string {
  return attempt(() => atob((token.split('.')[1] ?? '').replaceAll('-', '+').replaceAll('_', '/'))) ?? '';
}

/** Unverified, which is enough to keep apart what one browser holds. */
export function unverifiedClaimsOf(token: string): JsonObject | undefined {
  const bytes = Uint8Array.from(payloadBytesOf(token), (character) => character.charCodeAt(0));
  return attempt(() => JSON.parse(new TextDecoder().decode(bytes))) ?? undefined;
}

/** Claims that common providers make anew for each token. */
const PER_TOKEN_CLAIMS = ['jti', 'uti', 'aio', 'rh', 'nonce', 'at_hash'];

/** Only a string can name a user. Leaving out the rest makes a renewed token the same owner. */
export function ownerWithClaims(claims: JsonObject): Owner {
  const namesOnly = (key: string, value: unknown): unknown =>
    PER_TOKEN_CLAIMS.includes(key) || typeof value === 'number' || Array.isArray(value) ? undefined : value;
  return `claims ${JSON.stringify(claims, namesOnly)}`;
}
