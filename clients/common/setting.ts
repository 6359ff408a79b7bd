import type { Json, JsonObject } from '../client/index.ts';

/** The parts of a stored setting. */
export interface SettingParts {
  readonly value: Json;
  readonly version?: Json;
  readonly locked: boolean;
}

/** Undefined for a value of another shape, as a configuration's own type `setting` may have. */
export function settingParts({ value, version, locked, ...others }: JsonObject): SettingParts | undefined {
  return value === undefined || Object.keys(others).length > 0
    ? undefined
    : { value, version, locked: locked === true };
}
