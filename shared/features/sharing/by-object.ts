import type { PackedSet } from '../preferences/sets.ts';

/** The sets of one object. They must be read before the next object is asked for. */
export interface SetsOnObject {
  readonly associatedId: string;
  readonly sets: AsyncIterable<PackedSet>;
}

/** Splits sets that come object by object, so that a page can end between two objects without unpacking the second. */
export async function* byObject(all: AsyncGenerator<PackedSet>): AsyncGenerator<SetsOnObject> {
  let next = await all.next();
  async function* setsOn(associatedId: string): AsyncGenerator<PackedSet> {
    for (; !next.done && next.value.address.associatedId === associatedId; next = await all.next()) yield next.value;
  }
  while (!next.done) {
    const { associatedId } = next.value.address;
    yield { associatedId, sets: setsOn(associatedId) };
  }
}
