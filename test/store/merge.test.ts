import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { afterSaving } from '../../clients/store/change.ts';
import { applyEdits, editsOfPatch } from '../../clients/store/edits.ts';
import { recordEffect, replayOnArray } from '../../clients/store/effect.ts';
import { merge } from '../../clients/store/merge.ts';
import { mergePatch, parseJson, stringifyJson } from '../../shared/base/json.ts';
import { applyEdits as applyOnService } from '../../shared/features/sync/edits.ts';

const check = (...args) => fc.assert(fc.property(...args), { seed: 20, numRuns: 400 });

// Few keys and values, so that changes often meet.
const key = fc.constantFrom('a', 'b', 'c', '__proto__');
const objectOf = (member) => fc.array(fc.tuple(key, member), { maxLength: 3 }).map(Object.fromEntries);
const leaf = fc.oneof(fc.nat(2), fc.constantFrom('x', true), fc.array(fc.nat(2), { maxLength: 2 }));
const nested = (last) => objectOf(fc.oneof(last, objectOf(fc.oneof(last, objectOf(last)))));
const value = nested(leaf);
const patch = nested(fc.oneof({ weight: 4, arbitrary: leaf }, { weight: 1, arbitrary: fc.constant(null) }));
const items = fc.uniqueArray(fc.oneof(fc.nat(6), fc.constantFrom('x', 'y')), { maxLength: 6 });

const WRITTEN = 100;
const [BEFORE, AFTER] = [WRITTEN - 1, WRITTEN + 1];

/** The service's own merge patch, which shares no code with the store. */
const patched = (target, one) =>
  JSON.parse(stringifyJson(mergePatch(parseJson(JSON.stringify(target)), parseJson(JSON.stringify(one)))));
const at = (root, path) =>
  path.reduce((part, name) => (isPlain(part) && Object.hasOwn(part, name) ? part[name] : undefined), root);
const isPlain = (part) => typeof part === 'object' && part !== null && !Array.isArray(part);
const leavesOf = (root) => editsOfPatch(root).filter((edit) => !isPlain(edit.value));
const overlap = (a, b) => a.slice(0, b.length).every((name, depth) => name === b[depth]);
const lossesOf = ({ outcomes }) => outcomes.flatMap(({ lost }) => lost);
const deepFreeze = (part) =>
  typeof part === 'object' && part !== null ? (Object.values(Object.freeze(part)).forEach(deepFreeze) ?? part) : part;

const changeOf = (one, saved, madeAt, intent = 'exact') => ({
  ...recordEffect(editsOfPatch(one), {}, { saved, own: saved }, intent),
  madeAt,
});
const mergeInto = (own, changes) => merge({ own, changedAt: WRITTEN }, changes);

describe('the merge', () => {
  it("applies a browser's patches in order, with no conflict, to the value that it saw", () => {
    check(value, fc.array(patch, { maxLength: 4 }), (stored, patches) => {
      const merged = mergeInto(
        stored,
        patches.map((one) => changeOf(one, stored, BEFORE)),
      );
      expect([merged.own, lossesOf(merged)]).toEqual([patches.reduce(patched, stored), []]);
    });
  });

  it("finds no conflict with the browser's saved changes, in whatever order and however often they are acknowledged", () => {
    const flat = objectOf(leaf);
    check(
      flat,
      fc.array(flat, { minLength: 1, maxLength: 4 }),
      flat,
      fc.array(fc.nat(3)),
      (base, patches, last, repeats) => {
        const saved = patches.map((one, sequence) => ({ ...changeOf(one, base, BEFORE), sequence }));
        const stored = patches.reduce(patched, base);
        const acknowledged = [saved.toReversed(), ...repeats.map((index) => saved.slice(index, index + 1))];
        const waiting = { ...changeOf(last, base, BEFORE), sequence: 9 };
        const merged = mergeInto(stored, [
          acknowledged.reduce((change, some) => afterSaving(change, some, stored), waiting),
        ]);
        expect([merged.own, lossesOf(merged)]).toEqual([patched(stored, last), []]);
      },
    );
  });

  it('lets a change that was made after the last write win every key', () => {
    check(value, value, patch, (seen, stored, one) => {
      const merged = mergeInto(stored, [changeOf(one, seen, AFTER)]);
      expect([merged.own, lossesOf(merged)]).toEqual([patched(stored, one), []]);
    });
  });

  it('never lets an older change undo a value that its user had not seen', () => {
    check(value, value, patch, (seen, stored, one) => {
      const { own } = mergeInto(stored, [changeOf(one, seen, BEFORE)]);
      for (const { path, value: theirs } of leavesOf(stored)) {
        if (JSON.stringify(at(seen, path)) !== JSON.stringify(theirs)) expect(at(own, path)).toEqual(theirs);
      }
    });
  });

  it('stores or reports each edit', () => {
    check(value, value, patch, fc.constantFrom(BEFORE, AFTER), (seen, stored, one, madeAt) => {
      const merged = mergeInto(stored, [changeOf(one, seen, madeAt)]);
      const lost = lossesOf(merged).map(({ edit }) => edit.path.join());
      for (const { path, value: mine } of leavesOf(one)) {
        expect(at(merged.own, path)).toEqual(lost.includes(path.join()) ? at(stored, path) : mine);
      }
    });
  });

  it("keeps two devices' changes to different keys, at any depth and whichever came first", () => {
    check(value, patch, patch, (base, mine, theirs) => {
      const areApart = editsOfPatch(mine).every((a) => editsOfPatch(theirs).every((b) => !overlap(a.path, b.path)));
      const keepsShape = (one) =>
        editsOfPatch(one).every(({ path }) =>
          path.slice(1).every((_, depth) => isPlain(at(base, path.slice(0, depth + 1)) ?? {})),
        );
      fc.pre(areApart && keepsShape(mine) && keepsShape(theirs));
      const merged = mergeInto(patched(base, theirs), [changeOf(mine, base, BEFORE)]);
      expect([merged.own, lossesOf(merged)]).toEqual([patched(patched(base, theirs), mine), []]);
    });
  });

  it('changes nothing, and reports nothing, when it meets its own result', () => {
    check(value, patch, (base, one) => {
      const changes = [changeOf(one, base, BEFORE)];
      const { own } = mergeInto(base, changes);
      const again = mergeInto(own, changes);
      expect([again.own, lossesOf(again)]).toEqual([own, []]);
    });
  });

  it('takes a key that the user left as it was for no change', () => {
    check(value, value, (seen, stored) => {
      const whole = Object.fromEntries(Object.entries(seen).filter(([, member]) => !isPlain(member)));
      const merged = mergeInto(stored, [changeOf(whole, seen, AFTER, 'shown')]);
      expect([merged.own, lossesOf(merged)]).toEqual([stored, []]);
    });
  });

  it('lets nothing that was made over a placeholder replace a stored array or drop a stored key', () => {
    check(value, value, value, (initial, stored, one) => {
      const effect = recordEffect(editsOfPatch(one), initial, { isPlaceholder: true }, 'shown');
      const { own } = mergeInto(stored, [{ ...effect, madeAt: AFTER }]);
      for (const { path, value: saved } of leavesOf(stored)) {
        const wasShown = (depth) =>
          JSON.stringify(at(initial, path.slice(0, depth))) === JSON.stringify(at(stored, path.slice(0, depth)));
        if (path.some((_, depth) => wasShown(depth + 1) && at(one, path.slice(0, depth + 1)) !== undefined)) continue;
        const isUnchanged = JSON.stringify(at(one, path)) === JSON.stringify(at(initial, path));
        if (Array.isArray(saved) || (isUnchanged && !isPlain(at(one, path)))) expect(at(own, path)).toEqual(saved);
        else expect(at(own, path)).toBeDefined();
      }
    });
  });

  it('runs an updater on the stored value, whatever it was made on', () => {
    check(fc.nat(), fc.nat(), fc.nat(5), (seen, stored, times) => {
      const run = (view) => recordEffect([{ path: ['n'], value: view.own.n + 1 }], {}, view, 'updater');
      const change = { ...run({ saved: { n: seen }, own: { n: seen } }), madeAt: BEFORE, rerun: run };
      expect(mergeInto({ n: stored }, Array(times).fill(change)).own).toEqual({ n: stored + times });
    });
  });

  it('gives edits that make the same value on the service, also when sent twice, and leaves its inputs alone', () => {
    check(value, value, fc.array(fc.option(patch, { freq: 6 }), { maxLength: 4 }), (seen, stored, patches) => {
      const reset = { ...recordEffect([{ path: [] }], {}, { saved: seen }, 'exact'), madeAt: AFTER };
      const changes = patches.map((one, index) => (one ? changeOf(one, seen, index % 2 ? BEFORE : AFTER) : reset));
      const { own, edits } = mergeInto(deepFreeze(stored), deepFreeze(changes));
      const onWire = edits.map(({ path, value: one }) => ({
        path,
        value: one === undefined ? one : parseJson(JSON.stringify(one)),
      }));
      const once = applyOnService(parseJson(JSON.stringify(stored)), onWire);
      const plain = (json) => json && JSON.parse(stringifyJson(json));
      expect(plain(once)).toEqual(applyEdits(stored, edits));
      // Where a key was set and then removed, an empty object may be left or not.
      expect(new Set(leavesOf(plain(once) ?? {}))).toEqual(new Set(leavesOf(own ?? {})));
      expect(new Set(leavesOf(plain(applyOnService(once, onWire)) ?? {}))).toEqual(new Set(leavesOf(own ?? {})));
    });
  });
});

describe("an updater's recorded effect on an array", () => {
  it('adds and removes its own items, keeps the others in order, and is harmless twice', () => {
    check(items, items, items, (from, to, stored) => {
      const added = to.filter((item) => !from.includes(item));
      const removed = from.filter((item) => !to.includes(item));
      fc.pre(added.length + removed.length > 0);
      const result = replayOnArray(from, to, stored);
      const kept = stored.filter((item) => !removed.includes(item));
      expect(result.toSorted()).toEqual([...new Set([...kept, ...added])].toSorted());
      expect(result.filter((item) => stored.includes(item))).toEqual(kept);
      expect(replayOnArray(from, to, result)).toEqual(result);
    });
  });

  it.each([
    [
      ['a', 'b'],
      ['new', 'a'],
      ['c', 'a', 'b'],
      ['new', 'c', 'a'],
    ],
    [[], ['z'], ['x', 'y'], ['x', 'y', 'z']],
    [['a', 'b'], ['b', 'a'], ['a', 'b', 'c'], undefined],
    [[{ id: 1 }], [{ id: 2 }, 'a'], [], undefined],
  ])('from %j to %j turns %j into %j', (from, to, stored, expected) => {
    expect(replayOnArray(from, to, stored)).toEqual(expected);
  });
});
