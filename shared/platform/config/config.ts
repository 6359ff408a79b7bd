/** Categories of object, each holding the categories below it. There is one root. */
export interface CategoryTree {
  readonly [category: string]: CategoryTree;
}

/** A string is one claim's literal name; a list is a path into nested claims. */
export type ClaimName = string | readonly string[];

export interface IssuerConfig {
  /** The prefix of this issuer's users and groups, as in `corp:alice`. Stored with their data: never change it. */
  readonly domain: string;
  /** The tokens' `iss`, exactly. */
  readonly issuer: string;
  /** The audience that a token must name, or several of which it must name one. */
  readonly audience: string | readonly string[];
  /** @default found by OIDC discovery */
  readonly jwksUri?: string;
  /** @default "aud" */
  readonly audienceClaim?: ClaimName;
  /** @default "sub" */
  readonly userClaim?: ClaimName;
  /** @default "groups" */
  readonly groupsClaim?: ClaimName;
  /** Scopes that a token must all have, in `scope` or `scp`. @default none */
  readonly requiredScopes?: readonly string[];
  /** Claims that a token must have, with this value or a list that holds it. @default none */
  readonly requiredClaims?: Readonly<Record<string, string | number | boolean>>;
}

export interface TypeConfig {
  /** JSON Schema for the value. @default any object */
  readonly schema?: Readonly<Record<string, unknown>>;
  /** How many one owner may have on one object. @default no limit */
  readonly maxPerOwner?: number;
  /** `false` keeps no earlier versions, for a value that changes all day. @default true */
  readonly history?: boolean;
}

/** The kinds of grant that owners may give, beside read access for their own groups. Each is off unless set. */
export interface SharingConfig {
  /** To single users. */
  readonly users?: boolean;
  /** To every user of the owner's domain. */
  readonly everyone?: boolean;
  /** To groups that the owner is not in. */
  readonly otherGroups?: boolean;
  /** The right to edit. */
  readonly edit?: boolean;
}

export interface EventsConfig {
  /** The events' `source`, which tells installations apart. @default "serverless-preferences" */
  readonly source?: string;
}

/** The one shape of configuration, for the construct's props and for `--config FILE`. */
export interface PreferencesConfig {
  /** @default a message broker's */
  readonly model?: CategoryTree;
  /** Whose tokens are accepted. */
  readonly issuers?: readonly IssuerConfig[];
  /** Groups that read all preferences and may erase a user. @default none */
  readonly superUsers?: readonly string[];
  /** Groups that manage objects and defaults. @default none */
  readonly objectAdmins?: readonly string[];
  /** Groups admitted to the root and all below it. @default everyone with a token */
  readonly accessList?: readonly string[];
  /** Preference types beside the built-in ones. @default none */
  readonly types?: Readonly<Record<string, TypeConfig>>;
  /** Origins whose pages may call the API, or `*`. @default none */
  readonly corsOrigins?: readonly string[];
  /** @default none of them */
  readonly sharing?: SharingConfig;
  /** From an old group's name to the group whose members count as its members. It confers no role. @default none */
  readonly groupAliases?: Readonly<Record<string, string>>;
  /** From a group to the types of which it may read anyone's effective values. @default none */
  readonly readers?: Readonly<Record<string, readonly string[]>>;
  /** Files of your own reports, relative to the configuration's file, or else to the working directory. @default none */
  readonly reports?: readonly string[];
  /** `{}` makes every change an event. @default none */
  readonly events?: EventsConfig;
  /** The JSON that one owner may keep on one object. @default 50 */
  readonly quotaMegabytes?: number;
  /** The latest stored format to write. 1 keeps the way back to a release that reads no other. @default 2 */
  readonly maxFormat?: 1 | 2;
}

export type Config = Required<Omit<PreferencesConfig, 'events'>> & Pick<PreferencesConfig, 'events'>;

export const DEFAULT_MODEL: CategoryTree = {
  broker: { virtualhostnode: { virtualhost: { queue: {}, exchange: {} } }, port: {} },
};

/** Built-in types whose names a configuration may not use. */
export const RESERVED_TYPES: readonly string[] = ['query', 'dashboard', 'timezone'];

/** A configuration may define a type of its own called `setting`, which then takes the built-in one's place. */
export function hasBuiltInSettings(configured: Config['types']): boolean {
  return !Object.keys(configured).some((type) => type.toLowerCase() === 'setting');
}

/** The built-in and the configured types. */
export function typeNames(configured: Config['types']): string[] {
  return [...RESERVED_TYPES, ...Object.keys(configured), ...(hasBuiltInSettings(configured) ? ['setting'] : [])];
}

/** The domain of the local runner's own issuer. */
export const DEV_DOMAIN = 'dev';

/** The domain of the user pool that the construct makes where no issuer is configured. */
export const COGNITO_DOMAIN = 'cognito';
