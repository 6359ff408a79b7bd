import type { PageEntry } from '../../platform/http/paging.ts';
import { Pager } from '../../platform/http/paging.ts';
import type { ApiRequest } from '../../platform/http/route.ts';
import { loadValue } from '../values/load.ts';
import { isPointer } from '../values/value.ts';
import type { HeldPreference } from './preference.ts';
import { nameKey } from './preference.ts';
import type { Frame, Rendered } from './render.ts';
import { asSummary, bytesWithValue, frameOf, withValue } from './render.ts';
import { FIELDS } from './routes.ts';

/** A preference on its way into an answer. Its value is loaded only once it is known to be on the page. */
export interface Listed extends HeldPreference, PageEntry {
  readonly type: string;
  readonly frame: Frame;
}

export function wantsSummary({ parameters }: ApiRequest): boolean {
  return parameters.text(FIELDS) !== undefined;
}

export function listKey({ address, preference }: HeldPreference): string {
  return `${nameKey(preference)}\0${address.holder}`;
}

export function listed(held: HeldPreference, extra = '', key = listKey(held)): Listed {
  const { address, preference } = held;
  return { address, preference, key, type: preference.type, frame: frameOf(held, extra) };
}

/** What an entry takes of the answer to this request. */
export function bytesListed(request: ApiRequest, { frame, preference: { value } }: Listed): number {
  return wantsSummary(request) ? Buffer.byteLength(asSummary(frame, value)) : bytesWithValue(frame, value);
}

export class PreferencePager extends Pager<Listed> {
  list(entry: Listed): void {
    this.add(entry, bytesListed(this.request, entry));
  }
}

export async function renderListed(request: ApiRequest, entry: Listed): Promise<Rendered> {
  const { type, frame, address, preference } = entry;
  if (wantsSummary(request)) return { type, json: asSummary(frame, preference.value) };
  const { value } = preference;
  return { type, json: withValue(frame, isPointer(value) ? await loadValue(request.session, address, value) : value) };
}
