import { Problem } from '../../base/problem.ts';
import { hasUnprintable } from '../../base/text.ts';
import type { ClaimName, IssuerConfig } from '../config/config.ts';

export interface Caller {
  /** `<domain>:<name>` */
  readonly user: string;
  readonly domain: string;
  /** Undefined where the token only points to its groups. Read them through `groupsOf`. */
  readonly groups: ReadonlySet<string> | undefined;
}

export function groupsOf(caller: Caller): ReadonlySet<string> {
  if (caller.groups) return caller.groups;
  throw new Problem(
    'groups-overage',
    'This needs your groups, and your token only points to them because there are too many (a groups overage). ' +
      'Have the identity provider send only the groups assigned to this application.',
  );
}

export function refusedToken(why: string): Problem {
  return new Problem('token-invalid', `The token was refused: ${why}.`, {
    headers: { 'WWW-Authenticate': 'Bearer error="invalid_token"' },
  });
}

/** The claims that decide which user a token names, each as a path into its payload. */
export function identityClaimsOf({ userClaim = 'sub' }: IssuerConfig): string[][] {
  return [['iss'], strings(userClaim)];
}

/** The user whom a token with these claims would name. It verifies nothing. */
export function userNamedBy(unverifiedClaims: object, issuer: IssuerConfig): string | undefined {
  const name = claim(unverifiedClaims, issuer.userClaim ?? 'sub');
  const isNamed = claim(unverifiedClaims, 'iss') === issuer.issuer && typeof name === 'string';
  return isNamed ? `${issuer.domain}:${name}` : undefined;
}

/** Reads claims whose signature, issuer and expiry have been verified. */
export function callerFrom(claims: object, issuer: IssuerConfig): Caller {
  const { domain, audienceClaim = 'aud', userClaim = 'sub', groupsClaim = 'groups' } = issuer;
  const audiences = strings(claim(claims, audienceClaim));
  if (!strings(issuer.audience).some((audience) => audiences.includes(audience))) {
    throw refusedToken(`its claim ${JSON.stringify(audienceClaim)} does not name this service's audience`);
  }
  requireUsersToken(claims, issuer);
  const name = claim(claims, userClaim);
  if (typeof name !== 'string' || name === '' || hasUnprintable(name)) {
    throw refusedToken(`its claim ${JSON.stringify(userClaim)} must name the user in a non-empty, printable string`);
  }
  const listed = claim(claims, groupsClaim);
  const pointedTo = claim(claims, ['_claim_names', ...strings(groupsClaim)]) ?? claim(claims, 'hasgroups');
  const groups = strings(listed).filter((group) => group !== '' && !hasUnprintable(group));
  return {
    user: `${domain}:${name}`,
    domain,
    groups: listed === undefined && pointedTo ? undefined : new Set(groups.map((group) => `${domain}:${group}`)),
  };
}

/** An application's own token, or an ID token, can have the same audience as a user's access token. */
function requireUsersToken(claims: object, { requiredScopes = [], requiredClaims = {} }: IssuerConfig): void {
  const scopes = ['scope', 'scp'].flatMap((name) => strings(claim(claims, name))).flatMap((list) => list.split(' '));
  const missing = requiredScopes.find((scope) => !scopes.includes(scope));
  if (missing !== undefined) throw refusedToken(`it lacks the scope ${JSON.stringify(missing)}`);
  for (const [name, value] of Object.entries(requiredClaims)) {
    if ([claim(claims, name)].flat().includes(value)) continue;
    throw refusedToken(`its claim ${JSON.stringify(name)} is missing or has another value than the one required`);
  }
}

function claim(claims: object, name: ClaimName): unknown {
  return strings(name).reduce<unknown>(
    (holder, key) =>
      typeof holder === 'object' && holder !== null && Object.hasOwn(holder, key)
        ? Reflect.get(holder, key)
        : undefined,
    claims,
  );
}

function strings(value: unknown): string[] {
  return (Array.isArray(value) ? value : [value]).filter((entry) => typeof entry === 'string');
}
