import * as v from 'valibot';
import { describe, expect, it } from 'vitest';
import { useApi } from '../support/api.ts';
import { listingStorage } from './rig.ts';
import { changeOffline, flushOnline, flushOnNextVisit, nextMoment, userWithSetting } from './settings-rig.ts';

const api = useApi();
const DATED = v.object({
  from: v.pipe(
    v.string(),
    v.transform((text) => new Date(text)),
  ),
  size: v.optional(v.number(), 10),
});

describe('a schema', () => {
  const initial = { from: new Date(0), size: 10 };

  it('revives a date', async () => {
    const [alice, from] = [await userWithSetting(api), new Date('2026-01-02T03:04:05Z')];
    const page = await alice.load(initial, { schema: DATED });
    page.set({ from, size: 10 });
    await page.flush();
    expect(await alice.stored()).toEqual({ value: { from: from.toISOString(), size: 10 } });
    expect([page.value(), (await alice.load(initial, { schema: DATED })).value()]).toEqual([
      { from, size: 10 },
      { from, size: 10 },
    ]);
  });

  it('fills in new keys, which a change saves, and leaves alone the keys that it hides', async () => {
    const schema = v.object({
      page: v.optional(v.object({ size: v.number(), index: v.number() }), { size: 10, index: 0 }),
    });
    const alice = await userWithSetting(api, { value: { fromNewerPage: 1 } });
    const page = await alice.load({}, { schema });
    expect(page.value()).toEqual({ page: { size: 10, index: 0 } });
    page.set({ page: { size: 10, index: 1 } });
    await page.flush();
    expect(await alice.stored()).toEqual({ value: { fromNewerPage: 1, page: { size: 10, index: 1 } } });
  });

  it('refuses to set what it could not read back', async () => {
    const page = await (await userWithSetting(api)).load(initial, { schema: DATED });
    expect(() => page.set({ ...initial, size: 'big' })).toThrow(/the key "size" does not fit its schema/);
    expect(() => page.set({ from: new Date(Number.NaN) })).toThrow('the key "from" is an invalid date');
    expect(page.get()).toMatchObject({ value: initial, status: 'ready' });
  });

  const COLUMNS = {
    schema: v.object({ size: v.number(), columns: v.array(v.string()), sort: v.optional(v.string()) }),
  };
  const [INITIAL, BROKEN] = [
    { size: 10, columns: [], sort: 'name' },
    { size: 'huge', columns: ['age'], sort: 'age' },
  ];

  it('gives `initial` and an error for a stored value that fails it, until a reset', async () => {
    const alice = await userWithSetting(api, { value: BROKEN });
    const page = await alice.load(INITIAL, COLUMNS);
    expect(page.get()).toMatchObject({
      value: INITIAL,
      loaded: true,
      status: 'error',
      error: { code: 'invalid-value' },
    });
    expect(page.get().error.message).toContain('"size"');
    page.reset();
    await page.flush();
    expect([page.get().status, await alice.stored()]).toEqual(['ready', undefined]);
  });

  it("protects that value: a change mends a scalar, and reports what it can't do", async () => {
    const alice = await userWithSetting(api, { value: BROKEN });
    const page = await alice.load(INITIAL, COLUMNS);
    page.set({ size: 12, columns: ['name'] });
    await page.flush();
    expect(page.get()).toMatchObject({ value: { ...BROKEN, size: 12 }, status: 'ready' });
    expect(page.conflicts).toMatchObject([
      {
        reason: 'placeholder',
        lost: [
          { path: ['columns'], value: ['name'], stored: ['age'] },
          { path: ['sort'], stored: 'age' },
        ],
      },
    ]);
  });

  it('must be synchronous', async () => {
    const schema = v.pipeAsync(
      v.number(),
      v.checkAsync(async () => true),
    );
    const page = await (await userWithSetting(api, { value: 1 })).load(0, { schema });
    expect([page.value(), page.get().error.message]).toEqual([0, expect.stringContaining('asynchronous')]);
    expect(() => page.set(2)).toThrow('asynchronous');
  });
});

describe('versions', () => {
  const migrate = (stored, version) =>
    version === 1 ? { ...stored, sort: [stored.sort] } : { sort: [], from: version };
  const [V1, V2] = [{ version: 1 }, { version: 2, migrate }];
  const OLD = { value: { sort: 'age', size: 1 }, version: 1 };

  it.each([
    ['an own value', (user) => user.save(OLD), OLD],
    ['a default', (user) => user.setDefault(OLD), undefined],
  ])('migrate %s when it is read, and save that with the next change', async (_, prepare, before) => {
    const alice = await userWithSetting(api);
    await prepare(alice);
    const page = await alice.load({}, V2);
    await page.flush();
    expect([page.value(), await alice.stored()]).toEqual([{ sort: ['age'], size: 1 }, before]);
    page.set({ ...page.value(), size: 2 });
    await page.flush();
    expect(await alice.stored()).toEqual({ value: { sort: ['age'], size: 2 }, version: 2 });
  });

  it('take a value without one for version 0', async () => {
    expect((await (await userWithSetting(api, { value: 'any' })).load({}, V2)).value()).toEqual({ sort: [], from: 0 });
  });

  it.each([
    ['a value', (old) => old.set({ sort: 'name', size: 1 })],
    ['a function', (old) => old.set((value) => ({ ...value, sort: 'name' }))],
    ['a reset', (old) => old.reset()],
  ])("keep an old tab's change from damaging the new value: %s", async (_, change) => {
    const alice = await userWithSetting(api, OLD);
    const [old, fresh] = [await alice.load({ sort: 'initial' }, V1), await alice.load({}, V2)];
    fresh.set({ sort: ['age', 'id'], size: 1 });
    await fresh.flush();
    await nextMoment();
    // The first time it does not know of the new version yet.
    change(old);
    await expect(old.flush()).rejects.toMatchObject({ code: 'newer-version' });
    change(old);
    await old.flush();
    expect(old.get()).toMatchObject({ value: { sort: 'initial' }, status: 'error', error: { code: 'newer-version' } });
    expect(await alice.stored()).toEqual({ value: { sort: ['age', 'id'], size: 1 }, version: 2 });
  });

  it("merge a change with an old tab's change of another key", async () => {
    const alice = await userWithSetting(api, OLD);
    const fresh = await alice.load({}, V2);
    await changeOffline(fresh, () => fresh.set({ sort: ['age'], size: 2 }));
    await alice.save({ value: { sort: 'name', size: 1 }, version: 1 });
    await flushOnline(fresh);
    expect([await alice.stored(), fresh.conflicts]).toEqual([{ value: { sort: ['name'], size: 2 }, version: 2 }, []]);
  });

  it("let a page that can't migrate save a closed page's change, or report it if the old value has changed since", async () => {
    for (const hasChanged of [false, true]) {
      const [alice, storage] = [await userWithSetting(api, OLD), listingStorage()];
      const fresh = await alice.load({}, { ...V2, storage });
      await nextMoment();
      await changeOffline(fresh, () => fresh.set((value) => ({ ...value, size: 2 })));
      const changed = { value: { sort: 'name', size: 1 }, version: 1 };
      if (hasChanged) await alice.save(changed);
      const conflicts = await flushOnNextVisit(api, alice, fresh, storage);
      expect([await alice.stored(), conflicts.length]).toEqual(
        hasChanged ? [changed, 1] : [{ value: { sort: ['age'], size: 2 }, version: 2 }, 0],
      );
    }
  });

  it('protect a value whose migration throws', async () => {
    const alice = await userWithSetting(api, OLD);
    const page = await alice.load({ size: 0 }, { version: 2, migrate: (stored) => stored.missing.key });
    expect(page.get()).toMatchObject({ value: { size: 0 }, error: { code: 'invalid-value' } });
    page.set({ size: 2 });
    await page.flush();
    expect([await alice.stored(), page.conflicts]).toMatchObject([OLD, [{ reason: 'placeholder' }]]);
  });
});
