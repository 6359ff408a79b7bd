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
  State,
  Status,
  StoreConfig,
  StoredList,
  StoredPreference,
  StoreOptions,
  ValueFor,
  Watched,
} from './types.ts';
