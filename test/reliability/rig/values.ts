import assert from 'node:assert/strict';
import { inflateRawSync } from 'node:zlib';
import { digest, inKey, isSameSet, isVoid, keyOf, liveObjects, ofKind, unpacked } from './items.ts';

const RECORD_LIFE = 25 * 3_600_000;

const pointersIn = ({ preferences }) => preferences.map(({ value }) => value).filter(Array.isArray);

/** Its lease, and then its parts. */
function keysOfValue({ associatedId, holder }, [id, , parts]) {
  const lease = `${associatedId} value#${inKey(holder)}#${id}`;
  return [lease, ...Array.from({ length: parts }, (_, part) => `${lease}#${part}`)];
}

const keysNeededBy = (item) => pointersIn(item).flatMap((pointer) => keysOfValue(item, pointer));

/** The value items that a set, or a version that counts, points to and that are not there. */
export function missingValues(items, now) {
  const live = liveObjects(items);
  const sets = unpacked(items, 'set', 'defaults');
  const versions = unpacked(items, 'history').filter((version) => !isVoid(version, sets, now));
  const stored = new Set(ofKind(items, 'value').map(keyOf));
  return [...sets, ...versions]
    .filter(({ associatedId }) => live.has(associatedId))
    .flatMap(keysNeededBy)
    .filter((key) => !stored.has(key));
}

/** A value may wait for a late record, for 25 hours from when the sweep found it, and from its set's last write. */
export function unusedValues(items, now) {
  const needed = new Set(unpacked(items, 'set', 'defaults', 'history').flatMap(keysNeededBy));
  const justWritten = ofKind(items, 'set').filter(({ writtenAt }) => writtenAt > now - RECORD_LIFE);
  const waiting = ofKind(items, 'value')
    .filter(({ keptUntil }) => keptUntil > now && keptUntil <= now + RECORD_LIFE)
    .filter((lease) => justWritten.some((set) => isSameSet(set, lease)))
    .map(keyOf);
  return ofKind(items, 'value')
    .map(keyOf)
    .filter((key) => !needed.has(key) && !waiting.some((lease) => key.startsWith(lease)));
}

/** A preference's value, from its own items if it has them. */
export function wholeValue(items, set, { value }) {
  if (!Array.isArray(value)) return value;
  const [, ...parts] = keysOfValue(set, value).map((key) => items.find((item) => keyOf(item) === key));
  const text = inflateRawSync(Buffer.concat(parts.map(({ deflated }) => deflated)));
  const [id, size] = value;
  assert.deepEqual([id.split('.')[1], size], [digest(text), text.length]);
  return JSON.parse(text.toString());
}
