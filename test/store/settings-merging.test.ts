import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { useApi } from '../support/api.ts';
import {
  holding,
  isRead,
  isWrite,
  listingStorage,
  losingFirstReply,
  newUser,
  openTab,
  storedOf,
  unreachable,
  until,
} from './rig.ts';
import { changeOffline, flushOnline, flushOnNextVisit, nextMoment, userWithSetting } from './settings-rig.ts';

const api = useApi();

describe('changes on two devices', () => {
  it.each([
    ['an own value', (user, value) => user.save({ value })],
    ['a default', (user, value) => user.setDefault({ value })],
    ['`initial`', () => {}],
  ])('to different keys of %s are both kept', async (_, prepare) => {
    const [alice, start] = [await userWithSetting(api), { filter: { a: 1, b: 1 }, size: 1 }];
    await prepare(alice, start);
    const [laptop, phone] = [await alice.load(start), await alice.load(start)];
    await changeOffline(laptop, () => laptop.set({ filter: { b: 1, c: null }, size: 1 }));
    phone.set({ filter: { a: 1, b: 2 } });
    await phone.flush();
    await flushOnline(laptop);
    expect([await alice.stored(), laptop.conflicts]).toEqual([{ value: { filter: { b: 2, c: null } } }, []]);
  });

  it.each([
    ['changes', (phone) => phone.set({ size: 3 }), { value: { size: 3 } }],
    ['clears', (phone) => phone.set({}), { value: {} }],
    ['resets', (phone) => phone.reset(), undefined],
  ])('to one key go to the later one, which %s it', async (_, change, expected) => {
    const alice = await userWithSetting(api, { value: { size: 1 } });
    const [laptop, phone] = [await alice.load({ size: 0 }), await alice.load({ size: 0 })];
    await changeOffline(laptop, () => laptop.set({ size: 2 }));
    change(phone);
    await phone.flush();
    await flushOnline(laptop);
    expect(await alice.stored()).toEqual(expected);
    expect(laptop.conflicts).toMatchObject([
      { object: '', type: 'setting', reason: 'outdated', lost: [{ path: ['size'], value: 2 }] },
    ]);
  });

  it("do not bring back a default's key that the later one cleared", async () => {
    const alice = await userWithSetting(api);
    await alice.setDefault({ value: { filter: 'open' } });
    const laptop = await alice.load({});
    await changeOffline(laptop, () => laptop.set({ filter: 'mine' }));
    await alice.save({ value: {} });
    await flushOnline(laptop);
    expect([await alice.stored(), laptop.conflicts.length]).toEqual([{ value: {} }, 1]);
  });

  it.each([
    [{ id: 'age', desc: false }, null, { id: 'age', desc: true }],
    [{ sort: { id: 'age', desc: false } }, { sort: 'none' }, { sort: { id: 'age', desc: true } }],
  ])(
    'store the whole object where the earlier one had put something else in its place (%#)',
    async (start, earlier, later) => {
      const alice = await userWithSetting(api, { value: start });
      const laptop = await alice.load(null);
      await alice.save({ value: earlier });
      await nextMoment();
      laptop.set(later);
      await laptop.flush();
      expect(await alice.stored()).toEqual({ value: later });
    },
  );

  it.each([
    ['its own page', false],
    ['the next visit', true],
  ])("keep both devices' items, sent by %s", async (_, closes) => {
    const [alice, storage] = [await userWithSetting(api, { value: ['a', 'b'] }), listingStorage()];
    const laptop = await alice.load([], { storage });
    await changeOffline(laptop, () => laptop.set((ids) => ['new', ...ids.filter((id) => id !== 'b')]));
    await alice.save({ value: ['a', 'b', 'c'] });
    await (closes ? flushOnNextVisit(api, alice, laptop, storage) : flushOnline(laptop));
    expect(await alice.stored()).toEqual({ value: ['new', 'a', 'c'] });
  });

  it('do not bring back the items of an array that the other cleared', async () => {
    const [alice, storage] = [await userWithSetting(api, { value: { ids: ['a'] } }), listingStorage()];
    const laptop = await alice.load({}, { storage });
    await changeOffline(laptop, () => laptop.set(({ ids }) => ({ ids: [...ids, 'b'] })));
    await alice.save({ value: {} });
    await flushOnNextVisit(api, alice, laptop, storage);
    expect(await alice.stored()).toEqual({ value: { ids: ['b'] } });
  });

  it('count once each, though a response is lost', async () => {
    const alice = await userWithSetting(api);
    const laptop = await alice.load(0);
    laptop.network.intercept = losingFirstReply(() => alice.save({ value: 11 }));
    laptop.set((n) => n + 1);
    await expect(laptop.flush()).rejects.toThrow();
    laptop.set((n) => n + 1);
    await laptop.flush();
    expect(await alice.stored()).toEqual({ value: 12 });
  });
});

describe("one browser's changes", () => {
  it('do not conflict with a reset or a first write that is still on its way', async () => {
    const alice = await userWithSetting(api, { value: { a: 9, b: 9 } });
    await alice.setDefault({ value: { a: 1, b: 1 } });
    const page = await alice.load({});
    const steps = [
      () => page.reset(),
      () => page.set({ a: 2, b: 1 }),
      () => page.set({ a: 2 }),
      () => page.set({ a: 3 }),
      () => page.reset(),
      () => page.set({ a: 1, b: 2 }),
      () => page.reset(),
    ];
    let hold;
    for (const step of steps) {
      const previous = hold;
      hold = holding(isWrite, 'before');
      page.network.intercept = hold.intercept;
      step();
      await nextMoment();
      previous?.release();
      await hold.reached;
    }
    hold.release();
    await page.flush();
    expect([await alice.stored(), page.conflicts]).toEqual([undefined, []]);
  });

  it('are not taken over by a tab whose wait began before they were made', async () => {
    const [alice, storage] = [await userWithSetting(api, { value: 0 }), listingStorage()];
    const [silent, other] = [await alice.load(0, { storage, debounceMs: 600_000 }), await alice.load(0, { storage })];
    silent.set((n) => n + 1);
    await other.store.refresh();
    silent.set((n) => n + 1);
    await until(alice.stored).toEqual({ value: 1 });
    await silent.flush();
    expect(await alice.stored()).toEqual({ value: 2 });
  });

  it('end as `useState` would have them, whenever they are sent', async () => {
    const key = fc.constantFrom('a', 'b', 'value');
    const { json } = fc.letrec((tie) => ({
      json: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom(null, 1, 2, 'x', [], [1], [1, 2]),
        fc.dictionary(key, tie('json'), { maxKeys: 3, noNullPrototype: true }),
        fc.dictionary(key, tie('json'), { maxKeys: 3, noNullPrototype: true }),
      ),
    }));
    const step = fc.record({
      kind: fc.constantFrom('set', 'set', 'set', 'update', 'reset', 'send', 'flush'),
      value: json,
    });
    const play = async (initial, inherited, steps) => {
      const [alice, storage] = [await userWithSetting(api), listingStorage()];
      if (inherited !== undefined) await alice.setDefault({ value: inherited });
      const page = await alice.load(initial, { storage, debounceMs: 600_000 });
      const unset = inherited === undefined ? initial : inherited;
      let expected = unset;
      const sending = [];
      for (const { kind, value } of steps) {
        if (kind === 'send' || kind === 'flush') sending.push(page.flush());
        else if (kind === 'reset') {
          page.reset();
          expected = unset;
        } else {
          page.set(kind === 'set' ? value : () => value);
          expected = value;
        }
        await (kind === 'flush' ? Promise.all(sending) : new Promise((resolve) => setTimeout(resolve)));
        expect(page.value()).toStrictEqual(expected);
      }
      await Promise.all(sending);
      const conflicts = await flushOnNextVisit(api, alice, page, storage);
      expect([(await alice.load(initial)).value(), page.conflicts, conflicts]).toStrictEqual([expected, [], []]);
    };
    const stepsOf = (...given) =>
      given.map((one) => (typeof one === 'string' ? { kind: one } : { kind: 'set', value: one }));
    const examples = [
      [{}, undefined, stepsOf({ a: { a: 1 } }, 'flush', null, { b: 1 }, 'send', {}, 'reset')],
      [{ a: [] }, undefined, stepsOf({}, 'flush', 'reset', 'send', {}, { a: null })],
    ];
    const inputs = [json, fc.option(json, { nil: undefined }), fc.array(step, { minLength: 3, maxLength: 10 })];
    await fc.assert(fc.asyncProperty(...inputs, play), { seed: 1, numRuns: 20, examples });
  });
});

describe('a value that was worked out from what was shown', () => {
  it("does not undo another tab's change that had not been shown yet", async () => {
    const [alice, storage] = [await userWithSetting(api, { value: { a: 1, b: 1 } }), listingStorage()];
    const [first, second] = [await alice.load({}, { storage }), await alice.load({}, { storage })];
    first.set({ a: 2, b: 1 });
    second.set({ ...second.value(), b: 2 });
    await Promise.all([first.flush(), second.flush()]);
    expect(await alice.stored()).toEqual({ value: { a: 2, b: 2 } });
  });

  it.each([
    ['at once', (token) => token],
    ['as a promise', async (token) => token],
  ])("takes nothing of that user's to the next, whose token comes %s", async (_, give) => {
    const alice = await userWithSetting(api, { value: { note: 'secret', pins: ['secret'], size: 1 } });
    const [bob, storage, conflicts] = [await newUser(api), listingStorage(), []];
    let { token } = alice;
    const { store } = openTab(api, () => give(token), { storage, onConflict: (conflict) => conflicts.push(conflict) });
    const setting = store.setting(alice.settingName, {});
    setting.subscribe(() => {});
    await store.refresh();
    const { value } = setting.get();
    token = bob.token;
    setting.set({ ...value, pins: [...value.pins, 'new'], size: 2 });
    await nextMoment();
    await store.flush();
    expect(await storedOf(bob, `broker/preferences/setting/${alice.settingName}`)).toEqual({ value: { size: 2 } });
    expect([conflicts.map(({ lost }) => lost), (await alice.stored()).value]).toEqual([[[{ path: ['pins'] }]], value]);
  });
});

describe('a change before the value has loaded', () => {
  const INITIAL = { columns: ['name'], size: 10, dense: false, sort: 'name' };
  const SAVED = { columns: ['age'], size: 50, dense: false, sort: 'name', filter: 'open' };

  it('changes scalars, and neither replaces an array nor removes a key', async () => {
    const alice = await userWithSetting(api, { value: SAVED });
    const page = alice.open(INITIAL);
    page.set({ columns: ['name', 'id'], size: 10, dense: true });
    await page.flush();
    expect(await alice.stored()).toEqual({ value: { ...SAVED, dense: true } });
    expect(page.conflicts).toMatchObject([
      { reason: 'placeholder', lost: [{ path: ['columns'] }, { path: ['sort'] }] },
    ]);
  });

  it('is no change if it equals `initial`', async () => {
    const alice = await userWithSetting(api, { value: true });
    const page = alice.open(false);
    page.set(false);
    await page.store.refresh();
    expect([page.value(), page.writes()]).toEqual([true, []]);
  });

  it('is stored whole for a user who has no value, and so is the next', async () => {
    const [alice, hold] = [await userWithSetting(api), holding(isWrite, 'before')];
    const page = alice.open(INITIAL, {
      intercept: (request, forward) => (isRead(request) ? unreachable() : hold.intercept(request, forward)),
    });
    page.set({ columns: ['id'], size: 10, dense: false });
    await hold.reached;
    page.set({ columns: [], size: 10 });
    hold.release();
    await page.flush();
    expect([await alice.stored(), page.conflicts]).toEqual([{ value: { columns: [], size: 10 } }, []]);
  });

  it('runs again on the stored value, if it is a function', async () => {
    const alice = await userWithSetting(api, { value: SAVED });
    const page = alice.open(INITIAL);
    page.set(({ filter: _, ...rest }) => ({ ...rest, size: rest.size + 1 }));
    await page.flush();
    expect((await alice.stored()).value).toEqual({ ...SAVED, size: 51, filter: undefined });
  });

  it('means exactly its value, if a script makes it without subscribing', async () => {
    const alice = await userWithSetting(api, { value: SAVED });
    await nextMoment();
    const { store } = openTab(api, alice.token);
    store.setting(alice.settingName, INITIAL).set({ size: 10 });
    await store.flush();
    expect(await alice.stored()).toEqual({ value: { size: 10 } });
  });
});
