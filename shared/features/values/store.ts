import { randomBytes } from 'node:crypto';
import { deflateRawSync } from 'node:zlib';
import { KB } from '../../base/limits.ts';
import { digest } from '../../base/text.ts';
import type { Session } from '../../platform/store/database.ts';
import type { NewItem } from '../../platform/store/item.ts';
import { IF_PRESENT, putItem } from '../../platform/store/write.ts';
import type { ValueHome, ValuePointer } from './value.ts';
import { leaseKey, partKey } from './value.ts';

/** Leaves room under DynamoDB's 400 KB for the longest key. */
const PART_BYTES = 380 * KB;

/** From `keptUntil` on, no stream record can need the value for a version that is not yet stored. */
export function leaseItem(home: ValueHome, id: string, writtenAt: number, keptUntil?: number): NewItem {
  return { key: leaseKey(home, id), format: 2, attributes: { holder: home.holder, writtenAt, keptUntil } };
}

/** Gives one write's values their items. A value keeps its pointer over the write's attempts, and is stored once. */
export class ValueWriter {
  private readonly known = new Map<string, ValuePointer>();
  private readonly unstored = new Map<string, NewItem[]>();
  private suffix?: string;

  constructor(
    private readonly home: ValueHome,
    private readonly now: () => number,
  ) {}

  /** An erasure removes the values of the epochs before it, and so never those of a write that commits after it. */
  pointTo(text: string, epoch: number): ValuePointer {
    this.suffix ??= randomBytes(6).toString('base64url');
    const id = `${epoch.toString(36)}.${digest(text)}.${this.suffix}`;
    const pointer = this.known.get(id) ?? this.split(id, text);
    this.known.set(id, pointer);
    return pointer;
  }

  /** The items of these values that have yet to be put. The caller must put them, or give up the write. */
  takeItems(ids: readonly string[]): NewItem[] {
    return ids.flatMap((id) => {
      const items = this.unstored.get(id) ?? [];
      this.unstored.delete(id);
      return items;
    });
  }

  private split(id: string, text: string): ValuePointer {
    const { home } = this;
    const deflated = deflateRawSync(text);
    const lease = leaseItem(home, id, this.now());
    const parts = Array.from({ length: Math.ceil(deflated.length / PART_BYTES) }, (_, part) => ({
      ...lease,
      key: partKey(home, id, part),
      attributes: { ...lease.attributes, deflated: deflated.subarray(part * PART_BYTES, (part + 1) * PART_BYTES) },
    }));
    this.unstored.set(id, [lease, ...parts]);
    return { id, size: Buffer.byteLength(text), parts: parts.length };
  }
}

/**
 * Keeps a value for a version that is about to point at it. False if it is gone, or going.
 * Once it `hasLeftSet`, no later version can point at it.
 */
export function renewValue(
  session: Session,
  home: ValueHome,
  { id }: ValuePointer,
  hasLeftSet: boolean,
): Promise<boolean> {
  const now = session.now();
  return putItem(session, leaseItem(home, id, now, hasLeftSet ? now : undefined), IF_PRESENT);
}
