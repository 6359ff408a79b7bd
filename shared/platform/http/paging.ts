import { LIMITS } from '../../base/limits.ts';
import { Problem } from '../../base/problem.ts';
import { compareText } from '../../base/text.ts';
import type { Parameter } from './parameters.ts';
import { badParameter } from './parameters.ts';
import type { ApiRequest } from './route.ts';

export const LIMIT: Parameter = {
  name: 'limit',
  description: 'The most entries in the answer.',
  isInteger: true,
  minimum: 1,
};
export const AFTER: Parameter = { name: 'after', description: 'Where a page starts. Take it from the `Link` header.' };

/** Leaves room for a map's keys. */
export const PAGE_BYTES = LIMITS.responseBytes - 64;
const KEY_BYTES_PER_CHARACTER = 6;

/** The most that a type adds to a map, as its key. */
export function keyBytesOf(type = ''): number {
  return KEY_BYTES_PER_CHARACTER * (type.length + 1);
}

export function responseTooLarge(advice: string): Problem {
  return new Problem('response-too-large', `The answer would pass ${LIMITS.responseBytes} bytes; ${advice}.`);
}

export function fitsResponse(body: string): boolean {
  return body.length * 3 <= LIMITS.responseBytes || Buffer.byteLength(body) <= LIMITS.responseBytes;
}

export function requireFitting(body: string, advice: string): string {
  if (!fitsResponse(body)) throw responseTooLarge(advice);
  return body;
}

/** The key that `?after=` holds. `mostBytes` is for one that goes into a database key. */
export function positionOf(request: ApiRequest, mostBytes = Number.POSITIVE_INFINITY): string | undefined {
  const cursor = request.parameters.text(AFTER);
  if (cursor === undefined) return undefined;
  const key = Buffer.from(cursor, 'base64url').toString();
  if (Buffer.from(key).toString('base64url') !== cursor || Buffer.byteLength(key) > mostBytes)
    throw badParameter('after', 'must come from a Link header');
  return key;
}

export function linkAfter(request: ApiRequest, key: string): string {
  return request.linkTo(Buffer.from(key).toString('base64url'));
}

export interface PageEntry {
  /** Unique, and sorts the list. */
  readonly key: string;
  /** The key that it may be filed under in a map. */
  readonly type?: string;
}

/** Takes entries in any order and keeps just the page that the request asks for, so memory stays bounded. */
export class Pager<T extends PageEntry> {
  private readonly after: string | undefined;
  private readonly limit: number;
  private entries: { entry: T; bytes: number }[] = [];
  private bytes = 0;
  /** The first key that is known not to fit. */
  private ceiling?: string;
  /** Where the next page starts, if this one was ended before it was full. */
  private resumption?: string;
  private hasBegun = false;
  private readonly room: number;

  /** `reservedBytes` is for what the answer has beside its entries. */
  constructor(
    protected readonly request: ApiRequest,
    reservedBytes = 0,
  ) {
    this.room = PAGE_BYTES - reservedBytes;
    this.after = positionOf(request);
    this.limit = request.parameters.number(LIMIT) ?? Number.POSITIVE_INFINITY;
  }

  /** Whether an entry with this key could still be on the page. */
  wants(key: string): boolean {
    if (this.after !== undefined && compareText(key, this.after) <= 0) return false;
    return this.ceiling === undefined || compareText(key, this.ceiling) < 0;
  }

  /** `size` is the bytes of its JSON, which need not be in memory yet. */
  add(entry: T, size: number): void {
    if (!this.wants(entry.key)) return;
    const bytes = size + 1;
    this.entries.push({ entry, bytes });
    this.bytes += bytes;
    if (this.bytes > 2 * this.room || this.entries.length > 2 * this.limit) this.trim();
  }

  /** For entries that come in order: whether there is no point in adding more. */
  isFull(): boolean {
    return this.ceiling !== undefined || this.bytes > this.room || this.entries.length > this.limit;
  }

  /**
   * For entries that come in groups, with the groups in order: whether to stop before the group whose keys start with
   * `prefix`. `isOverdue` ends a page that has room left, though never before its first group, so that paging advances.
   */
  endsBefore(prefix: string, isOverdue: boolean): boolean {
    const ends = this.isFull() || (isOverdue && this.hasBegun);
    this.hasBegun = true;
    if (ends) this.resumption = prefix;
    return ends;
  }

  /** `unread` is where the next page starts, if the caller stopped reading before the list's end. */
  finish(unread?: string): { entries: T[]; link?: string } {
    this.trim();
    const entries = this.entries.map(({ entry }) => entry);
    const position = this.ceiling === undefined ? (this.resumption ?? unread) : entries.at(-1)?.key;
    return { entries, link: position === undefined ? undefined : linkAfter(this.request, position) };
  }

  private trim(): void {
    this.entries.sort((a, b) => compareText(a.entry.key, b.entry.key));
    this.bytes = 0;
    let type: string | undefined;
    for (const [index, { entry, bytes }] of this.entries.entries()) {
      const withKey = bytes + (entry.type === type ? 0 : keyBytesOf(entry.type));
      type = entry.type;
      if (index >= this.limit || (index > 0 && this.bytes + withKey > this.room)) {
        this.ceiling = entry.key;
        this.entries.length = index;
        return;
      }
      this.bytes += withKey;
    }
  }
}
