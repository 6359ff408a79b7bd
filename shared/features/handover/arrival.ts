import { groupBy, unlessEmpty } from '../../base/collections.ts';
import { LIMITS } from '../../base/limits.ts';
import { Problem, quote } from '../../base/problem.ts';
import { digest } from '../../base/text.ts';
import type { Config } from '../../platform/config/config.ts';
import { envelopeOf } from '../preferences/apply.ts';
import { jsonBytesOf, quotaBytes, SetFull } from '../preferences/fit.ts';
import type { Named, Preference } from '../preferences/preference.ts';
import { foldType, nameKey, sortByName } from '../preferences/preference.ts';
import type { PreferenceSet } from '../preferences/sets.ts';
import { typesOf } from '../preferences/types.ts';
import { checkFit } from '../preferences/update-set.ts';
import { holdsText, isPointer } from '../values/value.ts';

export interface Refused {
  readonly preference: Preference;
  readonly problem: Problem;
}

export interface Arrival {
  /** The heir's set afterwards. */
  readonly preferences: readonly Preference[];
  /** Those that it now holds as they are, each with its name there. */
  readonly arrived: readonly { readonly preference: Preference; readonly name: string }[];
  readonly refused: readonly Refused[];
}

/** Follows from the original's, which is how a copy that the heir has not touched is known. */
function revisionOfCopy(original: string, heir: string): string {
  return digest(`${original} ${heir}`).slice(0, 12);
}

/** Whether this is a preference just as a hand-over brought it to `holder`. */
export function hasJustArrived({ revision, inherited }: Preference, holder: string): boolean {
  return inherited !== undefined && revision === revisionOfCopy(inherited.revision, holder);
}

function freeName({ type, name }: Named, taken: ReadonlySet<string>): string {
  for (let count = 1, candidate = name; ; ) {
    if (!taken.has(nameKey({ type, name: candidate }))) return candidate;
    const suffix = ` (${++count})`;
    candidate = [...name].slice(0, LIMITS.nameLength - suffix.length).join('') + suffix;
  }
}

function copyFor(heir: string, original: Preference, type: string, name: string): Preference {
  return {
    ...original,
    type,
    name,
    revision: revisionOfCopy(original.revision, heir),
    grants: unlessEmpty(original.grants?.filter(({ kind, to }) => kind !== 'users' || to !== heir)),
    lastUpdatedBy: original.lastUpdatedBy === heir ? undefined : original.lastUpdatedBy,
    inherited: { groups: original.visibilityList, revision: original.revision },
  };
}

/**
 * An earlier release let both owners write a preference while it was in both sets, and may have left it so. This gives
 * the heir's copy if that stays, and undefined if only the original has changed, so that it is copied again.
 */
function keptCopy(copy: Preference, original: Preference, heir: string): Preference | undefined {
  if (copy.inherited?.revision === original.revision) return copy;
  if (hasJustArrived(copy, heir)) return undefined;
  const fresh = copyFor(heir, original, copy.type, copy.name);
  // As when clean-up has made the same change to both.
  const isSame =
    !isPointer(fresh.value) && holdsText(copy.value, fresh.value) && envelopeOf(copy) === envelopeOf(fresh);
  return isSame ? { ...copy, inherited: fresh.inherited } : copy;
}

function merged(
  { address, preferences: existing }: PreferenceSet,
  outgoing: readonly Preference[],
  config: Config,
): Arrival {
  const held = new Map(existing.map((preference) => [preference.id, preference]));
  const taken = new Set(existing.map(nameKey));
  const byType = new Map<string, Preference[]>(groupBy(existing, ({ type }) => foldType(type)));
  let bytes = jsonBytesOf(existing);
  const [arrived, refused]: [Arrival['arrived'][number][], Refused[]] = [[], []];
  for (const preference of outgoing) {
    const earlier = held.get(preference.id);
    const kept = earlier && keptCopy(earlier, preference, address.holder);
    if (kept) {
      held.set(kept.id, kept);
      if (kept.inherited?.revision === preference.revision) arrived.push({ preference, name: kept.name });
      continue;
    }
    if (earlier) taken.delete(nameKey(earlier));
    const ofType = byType.get(foldType(preference.type)) ?? [];
    const copy = copyFor(address.holder, preference, ofType[0]?.type ?? preference.type, freeName(preference, taken));
    const size = jsonBytesOf([copy]) - (earlier ? jsonBytesOf([earlier]) : 0);
    const problem = earlier
      ? undefined
      : limitPassed(config, copy, { count: held.size, ofType: ofType.length, bytes, size });
    if (problem) {
      refused.push({ preference, problem });
      continue;
    }
    held.set(copy.id, copy);
    taken.add(nameKey(copy));
    if (!earlier) byType.set(foldType(copy.type), [...ofType, copy]);
    bytes += size;
    arrived.push({ preference, name: copy.name });
  }
  return { preferences: sortByName([...held.values()]), arrived, refused };
}

function limitPassed(
  config: Config,
  { type }: Preference,
  { count, ofType, bytes, size }: Readonly<Record<'count' | 'ofType' | 'bytes' | 'size', number>>,
): Problem | undefined {
  const most = typesOf(config).find(type)?.maxPerOwner;
  if (most !== undefined && ofType >= most) {
    return new Problem(
      'too-many-of-type',
      `The heir has ${ofType} of the type ${quote(type)} here, and may keep ${most}.`,
    );
  }
  if (count >= LIMITS.preferencesPerSet) return new SetFull(count + 1, 'preferences', count, String(count));
  const quota = quotaBytes({ config });
  return bytes + size > quota ? new SetFull(bytes + size, 'bytes of JSON', bytes, String(quota)) : undefined;
}

/** What of `outgoing` the heir's set can take. */
export function planArrival(heir: PreferenceSet, outgoing: readonly Preference[], config: Config): Arrival {
  const attempt = (count: number): Arrival | Problem => {
    const arrival = merged(heir, outgoing.slice(0, count), config);
    try {
      if (count > 0) checkFit(heir, arrival.preferences, { config, isLenient: true });
      return arrival;
    } catch (error) {
      if (error instanceof Problem && error.code === 'set-too-large') return error;
      throw error;
    }
  };
  const whole = attempt(outgoing.length);
  if (!(whole instanceof Problem)) return whole;
  // The compressed size can't be added up, so the most that fit are searched for.
  let fitting = 0;
  for (let failing = outgoing.length; failing - fitting > 1; ) {
    const middle = Math.floor((fitting + failing) / 2);
    if (attempt(middle) instanceof Problem) failing = middle;
    else fitting = middle;
  }
  const arrival = merged(heir, outgoing.slice(0, fitting), config);
  const rest = outgoing.slice(fitting).map((preference) => ({ preference, problem: whole }));
  return { ...arrival, refused: [...arrival.refused, ...rest] };
}
