import type { Json, JsonObject } from './json.ts';

export type QueryValue = { category?: string; scope?: string; select?: string; where?: string; orderBy?: string };
export type Widget = JsonObject & { reference: string };
export type DashboardValue = { widgets?: Widget[] };
export type TimezoneValue = { timeZone: string };

interface BuiltInValues {
  query: QueryValue;
  dashboard: DashboardValue;
  timezone: TimezoneValue;
}

/** Any type's name; editors offer the known ones. `Types` maps an application's own types to their values. */
export type TypeName<Types> = keyof BuiltInValues | (keyof Types & string) | (string & {});

export type ValueOf<Types, T> = T extends keyof Types
  ? Types[T]
  : T extends keyof BuiltInValues
    ? BuiltInValues[T]
    : JsonObject;

export interface PreferenceInput<Value = JsonObject> {
  value: Value;
  description?: string;
  visibilityList?: readonly string[];
  references?: Readonly<Record<string, { id: string; associatedId?: string }>>;
}

export interface NamedInput<Value = JsonObject> extends PreferenceInput<Value> {
  name: string;
  /** Identifies a preference to `save`. */
  id?: string;
}

export type MergePatch<Value> = Value extends readonly unknown[]
  ? Value
  : Value extends object
    ? { [Key in keyof Value]?: MergePatch<Value[Key]> | null }
    : Value;

/** `null` removes a key of the value or a reference, and gives another field its default. */
export interface PreferencePatch<Value = JsonObject> {
  value?: MergePatch<Value>;
  description?: string | null;
  visibilityList?: readonly string[] | null;
  references?: Readonly<Record<string, { id: string; associatedId?: string } | null>> | null;
}

export interface DefaultPreference<Value = JsonObject> {
  id: string;
  associatedId: string;
  type: string;
  name: string;
  description: string;
  value: Value;
  references: Record<string, { id: string; associatedId: string }>;
  createdDate: number;
  lastUpdatedDate: number;
  revision: string;
  /** With `expand`: the target of each reference, or `null` where you can't see it. */
  referenced?: Record<string, Preference | null>;
  /** With `expand`, in place of `referenced`: the targets are too much for one answer, so read them by id. */
  unexpanded?: true;
  /** After a write: the labels of new references to what you can't see. */
  droppedReferences?: string[];
}

export interface Ownership {
  owner: string;
  visibilityList: string[];
  /** For the owner and super users, where it has any. */
  grants?: Grant[];
  /** On another's preference that you may edit. */
  canEdit?: boolean;
  /** Where that was not the owner. For the owner, super users and that writer. */
  lastUpdatedBy?: string;
}

/** Has one of `user`, `group` and `everyone`, who only read. */
export interface GrantInput {
  user?: string;
  group?: string;
  everyone?: true;
  /** @default 'read' */
  access?: 'read' | 'edit';
}

export interface Grant extends GrantInput {
  access: 'read' | 'edit';
}

/** What `allpreferences` adds. */
export interface Located extends Ownership {
  /** What `objectAt` takes. */
  object: string;
}

/** In place of its value, that value's `size` in bytes. */
export type Summary<Item = Preference> = Omit<Item, 'value' | 'referenced'> & {
  size: number;
  referenced?: Record<string, (Omit<Preference, 'value' | 'referenced'> & { size: number }) | null>;
};

export type Preference<Value = JsonObject> = DefaultPreference<Value> & Ownership;

export interface EffectivePreference<Value = JsonObject> {
  type: string;
  name: string;
  value: Value;
  sources: { kind: 'default' | 'own'; group?: string; object: string; associatedId: string; id: string }[];
}

export interface ObjectInput {
  attributes?: JsonObject;
  context?: Readonly<Record<string, string>>;
  accessList?: readonly string[];
}

/** `null` removes an attribute or a variable. Only `[]` clears the access list. */
export interface ObjectPatch {
  attributes?: JsonObject;
  context?: Readonly<Record<string, string | null>>;
  accessList?: readonly string[];
}

export interface AppObject {
  id: string;
  category: string;
  name: string;
  /** What `objectAt` takes. */
  path: string;
  attributes: JsonObject;
  /** Its own context variables. An older service gives none. */
  context?: Record<string, string>;
  accessList: string[];
  createdDate: number;
  lastUpdatedDate: number;
}

export interface CategoryTree {
  [category: string]: CategoryTree;
}

export interface Caller {
  user: string;
  /** `null` where the token only points to its groups. */
  groups: string[] | null;
  superUser: boolean;
  objectAdmin: boolean;
  model: CategoryTree;
  types: string[];
  /** Those that are configured. Only these are read as a domain before a name's first colon. An older service gives none. */
  domains?: string[];
  /** The kinds of grant that are allowed. An older service gives none. */
  sharing?: { users: boolean; everyone: boolean; otherGroups: boolean; edit: boolean };
  /** Whether the type `setting` is the built-in one, and not the configuration's. An older service gives none. */
  settings?: boolean;
  /** The WebSocket for change notices, where those are on. */
  live?: { url: string };
}

export interface Conditions {
  /** A preference's `revision`, or the `etag` of a page or an object: write only if that is still current. */
  ifMatch?: string;
  /** Write only if it does not exist yet. */
  ifAbsent?: boolean;
}

export interface PatchOptions extends Conditions {
  /** Creates it from the patch if it does not exist. */
  upsert?: boolean;
}

export interface Page<Item> {
  items: Item[];
  /** On your own preferences and on defaults, this stands for the whole type or set in `ifMatch`. */
  etag?: string;
  hasMore: boolean;
}

export interface PageOptions {
  /** @default as many as a response can carry */
  pageSize?: number;
}

export interface QueryOptions {
  select?: string;
  where?: string;
  orderBy?: string;
  /** -1 is all. */
  limit?: number;
  /** A negative one counts from the end. */
  offset?: number;
  /** Dates as ISO 8601 text, in place of milliseconds. */
  dates?: 'iso';
  /** The id of a saved query on this object, which supplies the clauses not given. */
  preference?: string;
}

export interface CsvOptions extends QueryOptions {
  /** Starts with a byte-order mark, by which Excel knows UTF-8. */
  bom?: boolean;
}

export interface QueryResult {
  headers: string[];
  results: Json[][];
  total: number;
}

export interface ImportOptions {
  /** @default 'fail' */
  onConflict?: 'fail' | 'skip' | 'overwrite';
  dryRun?: boolean;
  /** For super users: whose preferences these become. */
  user?: string;
  /** Applies the lines' grants, in place of those stored. */
  grants?: boolean;
}

export interface Erasure {
  /** In a dry run, how many there are. */
  deleted: number;
  /** Whom the service took the name for, as `domain:name`. */
  user: string;
  dryRun?: boolean;
  finished: boolean;
}

export type ImportStatus = 'created' | 'updated' | 'unchanged' | 'skipped' | 'failed';

export interface ImportedLine {
  line: number;
  status: ImportStatus;
  object?: string;
  type?: string;
  name?: string;
  id?: string;
  revision?: string;
  droppedGroups?: string[];
  droppedGrants?: Grant[];
  droppedReferences?: string[];
  code?: string;
  detail?: string;
  pointer?: string;
}

export interface ImportReport {
  dryRun: boolean;
  counts: Record<ImportStatus, number>;
  lines: ImportedLine[];
  /** Set where only each line's number, status and code fitted in the answer. */
  abridged?: boolean;
}
