import { type Json, stringifyJson } from '../client/index.ts';
import { applyEdits, type Edit, editsBetween, partsUnder, RESET } from './edits.ts';
import { type Effect, type Intent, type View, withArrayBefore } from './effect.ts';
import { isObject, type Value } from './json-values.ts';
import { type Definition, migrated, type Reading, storedForm, VALUE_PATH, versionOf } from './setting-value.ts';
import { attempt } from './storage.ts';

/** A change keeps a copy of a value up to this size, in characters, so that many changes don't fill the storage. */
const LARGEST_COPY = 10_000;

/**
 * The effect of giving a setting the value `next`, when the user was shown `reading`. Its edits, `seen` and `fallback`
 * are of the stored form. `seen` is from the saved value that won, migrated, and `fallback` is what the user was shown.
 */
export function recordSettingEffect(
  definition: Definition,
  view: View,
  reading: Reading,
  next: Json,
  intent: Intent,
): Effect {
  const { version, initialJson: initial } = definition;
  const overPlaceholder = intent !== 'exact' && (view.isPlaceholder || reading.error !== undefined);
  const shown = storedForm(reading.json, version);
  const edits: Edit[] =
    intent === 'exact'
      ? [{ path: VALUE_PATH, value: next, replace: true }]
      : editsFromShown(reading, next).map((edit) => (intent === 'updater' ? withArrayBefore(edit, shown) : edit));

  const saved = view.saved ?? view.inherited;
  const savedValue = saved === undefined ? initial : attempt(() => migrated(saved, definition));
  const needsMigrating = saved !== undefined && versionOf(saved) !== version;
  // An updater function is called for every step of a drag, and while its page is open it can run again.
  const keepsWhole = needsMigrating || (intent === 'shown' && stringifyJson(next).length <= LARGEST_COPY);
  return {
    edits,
    seen: overPlaceholder || view.isPlaceholder ? undefined : partsUnder(storedForm(savedValue, version), edits),
    fallback: intent === 'exact' ? undefined : partsUnder(shown, edits),
    overPlaceholder,
    setting: { version, initial, whole: keepsWhole && isObject(next) && intent !== 'exact' ? next : undefined },
  };
}

/** What the schema filled in is saved along with a change. What it hid stays, since a newer page may have stored it. */
function editsFromShown({ json, raw }: Reading, next: Json): Edit[] {
  const changed = editsBetween(json, next, VALUE_PATH);
  if (changed.length === 0) return [];
  const afterChange: Value = applyEdits({ value: raw }, changed);
  const filledIn = editsBetween(afterChange, { value: next }, []).filter(({ value }) => value !== undefined);
  return [...changed, ...filledIn.map((edit) => ({ ...edit, restates: true }))];
}

/** `fallback` is the saved value as it is stored, and `seen` is as an earlier change would have migrated it. */
export function recordSettingReset(definition: Definition, { saved }: View): Effect {
  const { version } = definition;
  const seen = attempt(() => storedForm(migrated(saved, definition), version));
  return { edits: [RESET], seen, fallback: saved, setting: { version } };
}
