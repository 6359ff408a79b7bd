export { loadSnapshot } from './load-snapshot.ts';
export type {
  PlainOptions,
  RenderedSetting,
  SchemaOptions,
  SettingOptions,
  SettingState,
  Snapshot,
  StandardSchema,
  StoredSetting,
  ValueOrUpdater,
} from './setting-types.ts';
export { settingFrom } from './snapshot.ts';
export type { State, Status, Watched } from './state.ts';
export { createStore } from './store.ts';
export type {
  Conflict,
  KeyValueStorage,
  Listed,
  ListOptions,
  PatchOrUpdater,
  PreferenceOptions,
  PreferencesStore,
  Socket,
  StoreConfig,
  StoredList,
  StoredPreference,
  StoreOptions,
  ValueFor,
} from './types.ts';
