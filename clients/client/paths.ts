import { PreferencesError } from './errors.ts';

/**
 * A name as it stands in a path. It is checked here, because a URL swallows an empty name, `.` and `..`, and a DELETE
 * would then address the parent.
 */
export function segment(name: string): string {
  // With the u flag, a surrogate matches only where it is unpaired.
  if (typeof name !== 'string' || /^\.{0,2}$|\p{Surrogate}/u.test(name)) {
    const detail = `${JSON.stringify(name)} can't be a name: it must be well-formed text, and not empty, "." or "..".`;
    throw new PreferencesError({ code: 'bad-path', detail });
  }
  return encodeURIComponent(name);
}

export function joinPath(base: string, ...names: string[]): string {
  return [base, ...names.map(segment)].join('/');
}

/** A whole set, or one type of it. */
export function levelPath(base: string, type: string | undefined): string {
  return type === undefined ? base : joinPath(base, type);
}

/** The category and the names in an object's `path`. */
export function splitPath(path: string): [category: string, ...names: string[]] {
  try {
    const [category = '', ...names] = path.split('/').map(decodeURIComponent);
    return [category, ...names];
  } catch {
    const detail = `The path ${JSON.stringify(path)} is not percent-encoded; write "%" as "%25" and a name's "/" as "%2F".`;
    throw new PreferencesError({ code: 'bad-path', detail });
  }
}

/** An object's path with its names checked, and percent-encoded in the usual way. */
export function normalPath(path: string): string {
  return splitPath(path).map(segment).join('/');
}

/** A parameter that narrows a request, so that leaving it out by mistake would widen it. */
export function required(name: string, value: string): string {
  if (typeof value === 'string' && value !== '') return value;
  throw new PreferencesError({ code: 'bad-parameter', detail: `The ${name} is missing.` });
}
