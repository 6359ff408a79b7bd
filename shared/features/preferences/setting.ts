import { asBoolean, asFields } from '../../base/fields.ts';
import { JsonNumber, type JsonObject, parseStoredObject } from '../../base/json.ts';
import { invalidField } from '../../base/problem.ts';

/** A setting's value is `{"value": …, "version"?: n}`, and a default's may add `"locked"`. */
export function checkSetting(value: JsonObject, pointer: string, { isDefault }: { isDefault: boolean }): void {
  asFields(value, pointer, ['value', 'version', 'locked'], { freeForm: 'value' });
  if (!value.has('value')) {
    throw invalidField(
      `${pointer}/value`,
      'A setting needs a "value", as in {"value": true}. PUT can store null there.',
    );
  }
  const version = value.get('version');
  // At most 15 digits, so that every language reads it exactly.
  if (version !== undefined && !(version instanceof JsonNumber && /^\d{1,15}$/.test(version.text))) {
    throw invalidField(`${pointer}/version`, 'A setting\'s "version" must be a whole number, at least 0.');
  }
  if (!value.has('locked')) return;
  if (!isDefault) throw invalidField(`${pointer}/locked`, 'Only a default can be locked; leave "locked" out.');
  asBoolean(value.get('locked'), `${pointer}/locked`);
}

/** For the JSON text of a default's value. */
export function isLocked(text: string): boolean {
  return text.includes('"locked"') && parseStoredObject(text).get('locked') === true;
}
