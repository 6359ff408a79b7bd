import type { Context } from '../../platform/auth/context.ts';
import type { Grant, HeldPreference } from '../preferences/preference.ts';
import { isDefaults } from '../preferences/preference.ts';
import type { Audience } from './audiences.ts';
import { audienceOf, audiencesOf, grantsInForce, includesCaller } from './audiences.ts';

// All of these are for a preference on an object that admits the caller.

/** Whether a user's preference is the caller's own or shared with them. Being a super user does not count. */
export function isOwnOrShared({ rights, config }: Context, held: HeldPreference): boolean {
  return (
    held.address.holder === rights.caller.user ||
    audiencesOf(config, held).some((audience) => includesCaller(rights, audience))
  );
}

/** If only the super user's role makes it visible, the request is audited. */
export function isVisible(context: Context, held: HeldPreference): boolean {
  const { rights } = context;
  if (isDefaults(held.address.holder)) return rights.isObjectAdmin();
  if (held.address.holder === rights.caller.user) return true;
  // The role is asked about first, so that a token without its groups is refused whatever has been shared.
  const isSuperUser = rights.isSuperUser();
  return isOwnOrShared(context, held) || (isSuperUser && rights.usesSuperUserRole('read-all-preferences'));
}

export function mayEdit({ rights, config }: Context, { address, preference }: HeldPreference): boolean {
  if (address.holder === rights.caller.user) return true;
  const allows = (grant: Grant): boolean => grant.access === 'edit' && includesCaller(rights, audienceOf(grant));
  return config.sharing.edit === true && grantsInForce(config, preference).some(allows);
}

export function renderAccess({ kind, name }: Audience, access: Grant['access']): object {
  return { [kind]: kind === 'everyone' ? true : name, access };
}

export function renderGrant(grant: Grant): object {
  return renderAccess(audienceOf(grant), grant.access);
}

/** Only the owner and super users learn who else has access. */
export function annotateSharing(context: Context, held: HeldPreference): string {
  const { grants, lastUpdatedBy } = held.preference;
  if (!grants && !lastUpdatedBy) return '';
  const { rights } = context;
  const isOwner = held.address.holder === rights.caller.user;
  const seesAll = isOwner || rights.usesSuperUserRole('read-all-preferences');
  const members = JSON.stringify({
    grants: seesAll ? grants?.map(renderGrant) : undefined,
    lastUpdatedBy: seesAll || lastUpdatedBy === rights.caller.user ? lastUpdatedBy : undefined,
    canEdit: (!isOwner && mayEdit(context, held)) || undefined,
  });
  return members === '{}' ? '' : `,${members.slice(1, -1)}`;
}
