import { beforeAll, describe, expect, it } from 'vitest';
import { bePatient } from '../support/patience.ts';
import { countReferences, countRequests, DEEP } from './measures/counts.ts';
import { countAmongCrowds } from './measures/crowd.ts';
import { countVisit } from './measures/visit.ts';
import { withCountedStack } from './rig/counted-stack.ts';
import { eventFor, nextPath, textOf } from './rig/requests.ts';
import { withRig } from './rig/rig.ts';

bePatient();

describe('what a request asks of the database', () => {
  const counted = {};
  beforeAll(() =>
    withCountedStack(async (stack) => {
      await stack.register(DEEP);
      for (const object of ['broker', DEEP]) counted[object] = await countRequests(stack, object);
    }),
  );

  it.each(['broker', DEEP])('keeps to its round trips on %s', (object) => {
    const roundTrips = Object.entries(counted[object]).map(([request, count]) => [request, count.roundTrips]);
    expect(Object.fromEntries(roundTrips)).toEqual({
      read: 1,
      write: 2,
      share: 3,
      first: 3,
      visible: 2,
      visible20: 2,
      visible200: 2,
    });
  });

  it.each(['broker', DEEP])('keeps _sync to its round trips on %s', async (object) => {
    const visit = await withCountedStack((stack) => stack.register(DEEP).then(() => countVisit(stack, object)));
    const roundTrips = Object.entries(visit).map(([request, count]) => [request, count.roundTrips]);
    expect(Object.fromEntries(roundTrips)).toEqual({ values: 1, load: 2, reread: 2, change: 2, firstChange: 3 });
  });

  it('reads 20 preferences on the root with one unit, and changes one with at most four', () => {
    const { read, write } = counted.broker;
    expect(read).toMatchObject({ itemsRead: 1, readUnits: 1, writeUnits: 0, stream: { calls: 0 } });
    expect(write).toMatchObject({ itemsRead: 1, readUnits: 1 });
    expect(write.writeUnits).toBeLessThanOrEqual(4);
  });

  it('leaves the stream function one version to write and one to delete after an edit', () => {
    expect(counted.broker.write.stream.writeUnits).toBe(2);
    expect(counted.broker.write.stream.readUnits).toBeLessThanOrEqual(6);
  });

  it.each([
    { objects: 1, groups: 20 },
    { objects: 100, groups: 1 },
    { objects: 100, groups: 20 },
  ])('adds 100 references in five round trips (objects: $objects, groups: $groups)', async (spread) => {
    const { roundTrips } = await withCountedStack((stack) => countReferences(stack, spread));
    expect(roundTrips).toBeLessThanOrEqual(5);
  });

  it('exports 200 objects to a page, and reads none that belongs to the next', () =>
    withRig(async (rig) => {
      const saveOn = async (index) => {
        const { path } = await rig.register(`port/p${index}`);
        await rig.as('alice')('PUT', `${path}/preferences/query/q`, { value: {} });
      };
      const exportFrom = async (path) => {
        let page;
        const { itemsRead } = await rig.count(async () => {
          page = await rig.functions.api(eventFor(await rig.token('alice'), 'GET', path));
        });
        return { lines: textOf(page).trim().split('\n').length, itemsRead, next: nextPath(page) };
      };
      await Promise.all(Array.from({ length: 200 }, (_, index) => saveOn(index)));
      // For each object: the owner's link, the object's place, the object and the set.
      expect(await exportFrom('broker/exportPreferences')).toEqual({ lines: 200, itemsRead: 800, next: undefined });
      await saveOn(200);
      const first = await exportFrom('broker/exportPreferences');
      expect(first).toMatchObject({ lines: 200, itemsRead: 801 });
      expect(await exportFrom(first.next)).toEqual({ lines: 1, itemsRead: 4, next: undefined });
    }));

  it('reads the same items however many other users are on the object', async () => {
    const reads = await withRig((rig) => countAmongCrowds(rig, [100, 1000]));
    // The object, and then the own set, or five colleagues' pointers and sets.
    const own = { read: 'Own', found: 20, itemsRead: 2, roundTrips: 1 };
    const visible = { read: 'Visible', found: 5, itemsRead: 11, roundTrips: 2 };
    expect(reads).toMatchObject([own, own, visible, visible]);
  });
});
