export { createClient, type ExportOptions, type PreferencesClient } from './client.ts';
export type { ContextVariables } from './context.ts';
export { type ErrorCode, isPreferencesError, PreferencesError } from './errors.ts';
export { ExactNumber, type Json, type JsonObject, parseJson, stringifyJson } from './json.ts';
export type { ObjectHandle, TaggedObject } from './object-handle.ts';
export { normalPath, segment as pathSegment } from './paths.ts';
export type { PreferenceSet } from './preference-set.ts';
export type {
  EffectiveOptions,
  FindOptions,
  OwnOptions,
  PreferenceFinder,
  ReadOptions,
  RestoreOptions,
  VisibleOptions,
} from './readers.ts';
export type { ReportArguments, ReportOutput, ReportSummary, Reports } from './reports.ts';
export type { Edit, SharedPreferences } from './shared.ts';
export * from './sync.ts';
export type * from './transfer-types.ts';
export type { ClientOptions } from './transport.ts';
export type * from './types.ts';
export type { Change, UpdateOptions } from './update.ts';
export type * from './whole-readers.ts';
