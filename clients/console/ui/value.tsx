import type { VNode } from 'preact';
import type { Json, JsonObject } from '../../client/index.ts';
import { toText } from '../base/json.ts';

interface Typed {
  readonly type: string;
  readonly value: JsonObject;
}

interface SettingParts {
  readonly value: Json;
  readonly version?: Json;
  readonly locked: boolean;
}

/** Undefined for another type, and for a value of another shape, as a configuration's own type `setting` may have. */
function partsOf({ type, value: stored }: Typed): SettingParts | undefined {
  const { value, version, locked, ...others } = stored;
  if (type !== 'setting' || value === undefined || Object.keys(others).length > 0) return undefined;
  return { value, version, locked: locked === true };
}

/** Text is in quotation marks, so that “14” and 14 differ and an empty one shows. */
function settingText(value: Json): string {
  if (typeof value === 'boolean') return value ? 'On' : 'Off';
  return typeof value === 'string' ? `“${value}”` : toText(value);
}

function notesOf({ locked, version }: SettingParts): string[] {
  return [...(locked ? ['locked'] : []), ...(version ? [`version ${version}`] : [])];
}

/** A setting as the application sees it, and any other value as JSON. */
export function valueText(preference: Typed): string {
  const parts = partsOf(preference);
  if (!parts) return toText(preference.value);
  return [settingText(parts.value), ...notesOf(parts).map((note) => `(${note})`)].join('\n');
}

/** For a row of a list. */
export function SettingChips(preference: Typed): VNode | null {
  const parts = partsOf(preference);
  if (!parts) return null;
  const brief = settingText(parts.value)
    .replace(/\s+/g, ' ')
    .replace(/^(.{40}).+/su, '$1…');
  return (
    <>
      <span class="chip accent">{brief}</span>
      {parts.locked && <span class="chip warning">locked</span>}
    </>
  );
}
