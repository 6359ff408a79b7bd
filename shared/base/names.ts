import { LIMITS } from './limits.ts';
import { Problem, quote } from './problem.ts';
import { hasUnprintable, isLongerThan } from './text.ts';

/** Normalising joins at most this many code points into one. */
const MOST_COMPOSED = 4;

/** The normal form of an object's or a preference's name or type. `pointer` is absent for one from the URL. */
export function normalName(text: string, what: 'name' | 'type', pointer?: string): string {
  const longest = what === 'type' ? LIMITS.typeLength : LIMITS.nameLength;
  // Normalising sorts a run of accents in quadratic time, so it is skipped for text that can't become short enough.
  const name = isLongerThan(text, MOST_COMPOSED * longest) ? text : text.normalize('NFC');
  const refuse = (why: string): Problem => new Problem('invalid-field', `The ${what} ${why}.`, { pointer });
  if (name === '') throw refuse('must not be empty');
  if (name === '.' || name === '..') throw refuse(`must not be ${quote(name)}, which a URL can't carry`);
  if (isLongerThan(name, longest)) throw refuse(`must have at most ${longest} characters`);
  if (hasUnprintable(name)) throw refuse(`${quote(name)} must have no control character or unpaired surrogate`);
  return name;
}

export function decodeSegment(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    throw new Problem('bad-path', `${quote(segment)} is not percent-encoded UTF-8; write a literal "%" as "%25".`);
  }
}
