import { deflateRawSync } from 'node:zlib';
import { KB, LIMITS, MB } from '../../base/limits.ts';
import { Problem, quote } from '../../base/problem.ts';
import type { Config } from '../../platform/config/config.ts';
import type { Value, ValuePointer } from '../values/value.ts';
import { isPointer, sizeOf } from '../values/value.ts';
import type { Encoded } from './codec.ts';
import { encodePreferences, headsOf } from './codec.ts';
import { addsContent, onlyIn } from './content-size.ts';
import type { Preference } from './preference.ts';

/** A set up to this size is three read units, and an edit of it little more than twelve write units. */
const COMFORTABLE_BYTES = 12 * KB;
/** Under DynamoDB's 400 KB, with the item's other attributes. */
const MOST_ITEM_BYTES = 396 * KB;

/** A write that adds nothing may take this much more, so that it passes in the fullest set too. */
const RESERVED_ITEM_BYTES = KB;
/** A value up to this size is no larger than a pointer to it. */
const TINY_VALUE_BYTES = 32;

/** While the set is over `most`, the values over `size` move out. Small ones do only where nothing else would fit. */
const STEPS = [
  { most: COMFORTABLE_BYTES, size: 16 * KB },
  { most: COMFORTABLE_BYTES, size: 4 * KB },
  { most: COMFORTABLE_BYTES, size: KB },
  { most: LIMITS.setCompressedBytes, size: 256 },
  { most: LIMITS.setCompressedBytes, size: TINY_VALUE_BYTES },
];

/** What a lenient write may add to a limit on JSON, and to the one on compressed bytes. */
const MARGIN = { json: 512 * KB, compressed: 28 * KB };

/** How much worse a set may compress after a write that adds nothing, given its new wording, revisions and dates. */
const DRIFT = { perWrite: KB, perPreference: 32 };

type MoveOut = (text: string) => ValuePointer;

export interface SetLimits {
  readonly config: Config;
  /** For content that was accepted once (a restore, an import): new ids and dates change its size, and it must fit again. */
  readonly isLenient?: boolean;
}

export interface Fitted extends Encoded {
  /** With pointers in place of the values that have moved out. */
  readonly preferences: readonly Preference[];
}

/** All of a set as JSON, which is what the quota counts. */
export function jsonBytesOf(preferences: readonly Preference[]): number {
  return preferences.reduce((sum, { value }) => sum + sizeOf(value) + 1, Buffer.byteLength(headsOf(preferences)));
}

export function quotaBytes({ config, isLenient }: SetLimits): number {
  return Math.floor(config.quotaMegabytes * MB) + (isLenient ? MARGIN.json : 0);
}

export class SetFull extends Problem {
  constructor(
    amount: number,
    readonly unit: string,
    inUse: number,
    readonly limit: string,
  ) {
    super(
      'set-too-large',
      `That would make ${amount} ${unit} on this object, where ${inUse} are in use and one owner may keep ${limit}; delete or shrink some.`,
    );
  }
}

/** A set that is already past the limit may stay so. */
export function checkCount(count: number, inUse: number): void {
  if (count <= Math.max(LIMITS.preferencesPerSet, inUse)) return;
  throw new SetFull(count, 'preferences', inUse, String(LIMITS.preferencesPerSet));
}

/**
 * The stored form of a set that was `before`, or the limit that it would pass. A transfer, a restore or a lowered quota
 * can leave a set past a limit, so no limit refuses a write that adds nothing to what it measures.
 */
export function fitSet(
  before: readonly Preference[],
  wanted: readonly Preference[],
  limits: SetLimits,
  moveOut: MoveOut,
): Fitted {
  const { config, isLenient } = limits;
  checkCount(wanted.length, before.length);
  for (const preference of wanted) checkValueSize(preference, before, isLenient);
  checkUnpackedSize(before, wanted, limits);
  try {
    return config.maxFormat === 1 ? keptInline(before, wanted, isLenient) : spread(before, wanted, isLenient, moveOut);
  } catch (error) {
    const fitted = error instanceof SetFull && shrunk(before, wanted, config.maxFormat === 1 ? undefined : moveOut);
    if (fitted) return fitted;
    throw error;
  }
}

function inlineBytes(value: Value): number {
  return isPointer(value) ? 0 : sizeOf(value);
}

function valueBytesOf(preferences: readonly Preference[], measure: (value: Value) => number): number {
  return preferences.reduce((sum, { value }) => sum + measure(value), 0);
}

/** These limits need nothing to be compressed, so they come first. */
function checkUnpackedSize(before: readonly Preference[], wanted: readonly Preference[], limits: SetLimits): void {
  const { config, isLenient } = limits;
  const headBytes = Buffer.byteLength(headsOf(wanted));
  if (headBytes > LIMITS.setHeadBytes + (isLenient ? MARGIN.json : 0) && addsContent(before, wanted, () => 0)) {
    const unit = 'bytes of names, descriptions and references';
    throw new SetFull(headBytes, unit, Buffer.byteLength(headsOf(before)), String(LIMITS.setHeadBytes));
  }
  const bytes = headBytes + valueBytesOf(wanted, sizeOf) + wanted.length;
  if (bytes > quotaBytes(limits) && addsContent(before, wanted, sizeOf)) {
    const limit = `${quotaBytes({ config })} (quotaMegabytes is ${config.quotaMegabytes})`;
    throw new SetFull(bytes, 'bytes of JSON', jsonBytesOf(before), limit);
  }
}

function checkValueSize({ id, type, name, value }: Preference, before: readonly Preference[], isLenient = false): void {
  if (isPointer(value) || value.length * 3 <= LIMITS.valueBytes) return;
  const size = sizeOf(value);
  if (size <= LIMITS.valueBytes || before.some((stored) => stored.id === id && sizeOf(stored.value) >= size)) return;
  // Format 1 took as much, if it compressed well.
  const fittedOnce = isLenient && size <= LIMITS.valueBytes + MARGIN.json;
  if (fittedOnce && deflateRawSync(value).length <= LIMITS.setCompressedBytes + MARGIN.compressed) return;
  const detail = `The value of the ${type} ${quote(name)} has ${size} bytes of JSON, and one value may have ${LIMITS.valueBytes}.`;
  throw new Problem('set-too-large', detail);
}

function keptInline(before: readonly Preference[], preferences: readonly Preference[], isLenient = false): Fitted {
  const encoded = encodePreferences(preferences);
  const within = (measure: 'bytes' | 'storedBytes', unit: string, most: number, margin: number): void => {
    if (encoded[measure] <= most + (isLenient ? margin : 0)) return;
    throw new SetFull(encoded[measure], unit, encodePreferences(before)[measure], `${most} while maxFormat is 1`);
  };
  within('bytes', 'bytes of JSON', LIMITS.setBytes, MARGIN.json);
  within('storedBytes', 'compressed bytes', LIMITS.setCompressedBytes, MARGIN.compressed);
  return { ...encoded, preferences };
}

function withValueMovedOut(preference: Preference, over: number, moveOut: MoveOut): Preference {
  const { value } = preference;
  return isPointer(value) || sizeOf(value) <= over ? preference : { ...preference, value: moveOut(value) };
}

function spread(
  before: readonly Preference[],
  wanted: readonly Preference[],
  isLenient: boolean | undefined,
  moveOut: MoveOut,
): Fitted {
  // However well it compresses, more than this would have to be unpacked on every read.
  const tryEncoding = (all: readonly Preference[]): Encoded | undefined =>
    valueBytesOf(all, inlineBytes) <= LIMITS.setBytes ? encodePreferences(all) : undefined;
  let preferences = wanted;
  let encoded = tryEncoding(preferences);
  for (const { most, size } of STEPS) {
    if (encoded && encoded.storedBytes <= most) break;
    if (preferences.every(({ value }) => inlineBytes(value) <= size)) continue;
    preferences = preferences.map((one) => withValueMovedOut(one, size, moveOut));
    encoded = tryEncoding(preferences);
  }
  encoded ??= encodePreferences(preferences);
  if (encoded.storedBytes > LIMITS.setCompressedBytes) {
    const packedHeads = (all: readonly Preference[]): number => deflateRawSync(headsOf(all)).length;
    const most = LIMITS.setCompressedBytes + (isLenient ? MARGIN.compressed : 0);
    const bytes = encoded.storedBytes > MOST_ITEM_BYTES ? encoded.storedBytes : packedHeads(preferences);
    if (bytes > most) {
      const unit = 'compressed bytes of names, descriptions and references';
      throw new SetFull(bytes, unit, packedHeads(before), String(LIMITS.setCompressedBytes));
    }
  }
  return { ...encoded, preferences };
}

/** The stored form after a write that adds nothing, unless the item would grow all the same. */
function shrunk(before: readonly Preference[], wanted: readonly Preference[], moveOut?: MoveOut): Fitted | undefined {
  if (addsContent(before, wanted, sizeOf)) return undefined;
  const changed = new Set(onlyIn(wanted, before));
  const inUse = encodePreferences(before).storedBytes;
  const drifted = Math.max(inUse, LIMITS.setCompressedBytes) + DRIFT.perWrite + DRIFT.perPreference * changed.size;
  const most = Math.max(inUse, Math.min(drifted, MOST_ITEM_BYTES + RESERVED_ITEM_BYTES));
  const mostInline = Math.max(valueBytesOf(before, inlineBytes), LIMITS.setBytes);
  const ifFitting = (preferences: readonly Preference[]): Fitted | undefined => {
    const encoded = encodePreferences(preferences);
    const unpacksToMore = valueBytesOf(preferences, inlineBytes) > mostInline;
    return encoded.storedBytes > most || unpacksToMore ? undefined : { ...encoded, preferences };
  };
  return (
    ifFitting(wanted) ??
    (moveOut &&
      ifFitting(wanted.map((one) => (changed.has(one) ? withValueMovedOut(one, TINY_VALUE_BYTES, moveOut) : one))))
  );
}

/** For what only format 2 can hold. */
export function refusalOfFormat2({ maxFormat }: Config, what: string): Problem | undefined {
  if (maxFormat >= 2) return undefined;
  return new Problem('not-enabled', `${what} needs the stored format 2, and the setting maxFormat is 1.`);
}
