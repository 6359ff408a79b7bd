export { type ListState, type PreferenceControls, usePreference, usePreferenceList } from './hooks.ts';
export { PreferencesProvider, type Register } from './provider.ts';
export { type SettingControls, type UseSetting, useSetting } from './use-setting.ts';
