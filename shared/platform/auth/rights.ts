import type { Naming } from '../../base/principals.ts';
import { Problem } from '../../base/problem.ts';
import type { Config } from '../config/config.ts';
import { type Caller, groupsOf } from './caller.ts';

interface Guarded {
  readonly accessList: readonly string[];
}

export function withAliases({ groupAliases }: Config, given: Iterable<string>): ReadonlySet<string> {
  const groups = new Set(given);
  const aliases = Object.entries(groupAliases);
  // A Set's iterator also visits what is added on the way, which follows a group through several renamings.
  for (const group of groups) for (const [old, current] of aliases) if (current === group) groups.add(old);
  return groups;
}

/** The audit actions for what a super user is given without asking for it. */
export type RoleUse = 'read-all-preferences' | 'bypass-access-list';

/** What one caller may do. Each question reads their groups only if its answer depends on them. */
export class Rights {
  private memberships?: ReadonlySet<string>;

  constructor(
    readonly caller: Caller,
    private readonly config: Config,
    private readonly onRoleUse?: (use: RoleUse) => void,
  ) {}

  get naming(): Naming {
    return { domain: this.caller.domain, domains: this.config.issuers.map((issuer) => issuer.domain) };
  }

  /** The token's groups, and the old names that `groupAliases` gives them. */
  groups(): ReadonlySet<string> {
    this.memberships ??= withAliases(this.config, groupsOf(this.caller));
    return this.memberships;
  }

  isIn(groups: readonly string[]): boolean {
    return groups.some((group) => this.groups().has(group));
  }

  /** Only the token itself confers a role, never an alias. */
  hasRole(groups: readonly string[]): boolean {
    return groups.some((group) => groupsOf(this.caller).has(group));
  }

  isSuperUser(): boolean {
    return this.hasRole(this.config.superUsers);
  }

  /** `isSuperUser`, for where nothing else gives the caller this right. A yes is audited. */
  usesSuperUserRole(use: RoleUse): boolean {
    if (!this.isSuperUser()) return false;
    this.onRoleUse?.(use);
    return true;
  }

  isObjectAdmin(): boolean {
    return this.hasRole(this.config.objectAdmins);
  }

  requireSuperUser(action: string): void {
    if (!this.isSuperUser()) throw new Problem('forbidden', `Only a super user may ${action}.`);
  }

  requireObjectAdmin(action: string): void {
    if (!this.isObjectAdmin()) throw new Problem('forbidden', `Only an object admin may ${action}.`);
  }

  /** Every access list from the root down must admit the caller. */
  isAdmitted(chain: readonly Guarded[]): boolean {
    const admits = (list: readonly string[]): boolean => list.length === 0 || this.isIn(list);
    if (admits(this.config.accessList) && chain.every((object) => admits(object.accessList))) return true;
    return this.isObjectAdmin() || this.usesSuperUserRole('bypass-access-list');
  }

  requireAdmission(chain: readonly Guarded[]): void {
    if (this.isAdmitted(chain)) return;
    throw new Problem('forbidden', 'None of your groups is in the access list of this object or one above it.');
  }
}
