import { unlessMissing } from './errors.ts';
import { allOf, pagesOf } from './paging.ts';
import { joinPath, levelPath, required } from './paths.ts';
import type { Parameters, Transport } from './transport.ts';
import { writeCall } from './transport.ts';
import type {
  Conditions,
  DefaultPreference,
  EffectivePreference,
  Located,
  Ownership,
  Page,
  PageOptions,
  Preference,
  Summary,
  TypeName,
  ValueOf,
} from './types.ts';
import { setScope } from './write-order.ts';

export interface ReadOptions {
  /** Adds `referenced`. */
  expand?: boolean;
}

export interface OwnOptions extends ReadOptions {
  /** Narrows a list to these. */
  names?: readonly string[];
}

export interface FindOptions extends ReadOptions {
  owner?: string;
  /** Text in the name or description, in any case. */
  search?: string;
}

export interface VisibleOptions extends FindOptions {
  includeOwn?: boolean;
}

export interface EffectiveOptions {
  /** Another user's values: for the type's `readers` and super users. */
  user?: string;
  /** With `user`: the groups whose defaults apply. */
  groups?: readonly string[];
}

export interface RestoreOptions extends Conditions {
  /** Restores it under this name, beside what exists. Fails with `already-exists` if the name is taken. */
  name?: string;
  /** Whether the version's `visibilityList` comes back. By default it does only with a deleted preference. */
  sharing?: boolean;
}

/** `Owned` is what a preference has and a default lacks. */
export type Stored<Types, T, Owned> = DefaultPreference<ValueOf<Types, T>> & Owned;

type Shaped<Item, IsSummary> = IsSummary extends true ? Summary<Item> : Item;

type Finding<Types, IsSummary> = Pick<
  PreferenceReader<Types, Located, FindOptions, IsSummary>,
  'getById' | 'list' | 'pages'
>;

/** Across objects a name is no address, so there is no `get`. */
export type PreferenceFinder<Types> = Finding<Types, false> & { summaries(): Finding<Types, true> };

const SUMMARY = { fields: 'summary' };

/** Reads your own preferences on one object, those shared with you, or its defaults. */
export class PreferenceReader<
  Types,
  Owned = Ownership,
  Options extends VisibleOptions = VisibleOptions,
  IsSummary = false,
> {
  constructor(
    protected readonly transport: Transport,
    protected readonly path: string,
    protected readonly parameters: Parameters = {},
  ) {}

  /** The same reads, with each value's `size` in place of the value. */
  summaries(): Pick<PreferenceReader<Types, Owned, Options, true>, 'get' | 'getById' | 'list' | 'pages'> {
    return new PreferenceReader<Types, Owned, Options, true>(this.transport, this.path, {
      ...this.parameters,
      ...SUMMARY,
    });
  }

  /** Undefined if there is none that you can see. */
  async get<T extends TypeName<Types>>(
    type: T,
    name: string,
    options?: Options,
  ): Promise<Shaped<Stored<Types, T, Owned>, IsSummary> | undefined> {
    const path = joinPath(this.path, type, name);
    return unlessMissing(this.transport.get(path, this.filters(options)));
  }

  async getById(id: string, options?: Options): Promise<Shaped<DefaultPreference & Owned, IsSummary> | undefined> {
    const parameters = { ...this.filters(options), id: required('id', id) };
    return unlessMissing(this.transport.get(this.path, parameters));
  }

  /** Reads it again, without a body if it is unchanged: then the result is `known` itself. */
  async refresh<Value>(
    known: DefaultPreference<Value> & Owned,
  ): Promise<(DefaultPreference<Value> & Owned) | undefined> {
    const parameters = { ...this.parameters, id: required('id', known.id) };
    const answer = await unlessMissing(
      this.transport.send({ method: 'GET', path: this.path, parameters, unless: known.revision }),
    );
    return answer?.status === 304 ? known : answer?.json();
  }

  /** All of one type, or of every type. */
  async list<T extends TypeName<Types> = string>(
    type?: T,
    options?: Options,
  ): Promise<Shaped<Stored<Types, T, Owned>, IsSummary>[]> {
    return allOf(pagesOf(this.transport, levelPath(this.path, type), this.filters(options)));
  }

  pages<T extends TypeName<Types> = string>(
    type?: T,
    options?: Options & PageOptions,
  ): AsyncGenerator<Page<Shaped<Stored<Types, T, Owned>, IsSummary>>> {
    return pagesOf(this.transport, levelPath(this.path, type), { ...this.filters(options), limit: options?.pageSize });
  }

  private filters({ expand, includeOwn, owner, search, names }: VisibleOptions & OwnOptions = {}): Parameters {
    return {
      ...this.parameters,
      expand: expand && 'references',
      include: includeOwn && 'own',
      owner,
      search,
      name: names,
    };
  }
}

/** Your values merged over the defaults. Each layer may hold only some of a value's keys. */
export class EffectiveReader<Types, IsSummary = false> {
  constructor(
    private readonly transport: Transport,
    private readonly path: string,
    private readonly parameters?: Parameters,
  ) {}

  summaries(): Pick<EffectiveReader<Types, true>, 'get' | 'list'> {
    return new EffectiveReader<Types, true>(this.transport, this.path, SUMMARY);
  }

  async get<T extends TypeName<Types>>(
    type: T,
    name: string,
    { user, groups }: EffectiveOptions = {},
  ): Promise<Shaped<EffectivePreference<ValueOf<Types, T>>, IsSummary> | undefined> {
    const parameters = { ...this.parameters, user, group: groups };
    return unlessMissing(this.transport.get(joinPath(this.path, type, name), parameters));
  }

  async list<T extends TypeName<Types> = string>(
    type?: T,
    { user, groups, names }: EffectiveOptions & Pick<OwnOptions, 'names'> = {},
  ): Promise<Shaped<EffectivePreference<ValueOf<Types, T>>, IsSummary>[]> {
    const parameters = { ...this.parameters, user, group: groups, name: names };
    return allOf(pagesOf(this.transport, levelPath(this.path, type), parameters));
  }
}

/** Your replaced and deleted versions, newest first. */
export class PreferenceHistory<Types, IsSummary = false> {
  constructor(
    private readonly transport: Transport,
    private readonly path: string,
    private readonly parameters?: Parameters,
  ) {}

  summaries(): Pick<PreferenceHistory<Types, true>, 'list' | 'pages'> {
    return new PreferenceHistory<Types, true>(this.transport, this.path, SUMMARY);
  }

  async list<T extends TypeName<Types> = string>(
    type?: T,
    name?: string,
  ): Promise<Shaped<Preference<ValueOf<Types, T>>, IsSummary>[]> {
    return allOf(this.pages(type, name));
  }

  pages<T extends TypeName<Types> = string>(
    type?: T,
    name?: string,
    options?: PageOptions,
  ): AsyncGenerator<Page<Shaped<Preference<ValueOf<Types, T>>, IsSummary>>> {
    const path = name === undefined ? levelPath(this.path, type) : joinPath(this.path, type ?? '', name);
    return pagesOf(this.transport, path, { ...this.parameters, limit: options?.pageSize });
  }

  /** It replaces whatever has that name now, unless `options.name` gives it another. */
  async restore<T extends TypeName<Types>>(
    type: T,
    name: string,
    revision: string,
    options: RestoreOptions = {},
  ): Promise<Preference<ValueOf<Types, T>>> {
    const path = joinPath(this.path, type, name);
    const { name: newName, sharing, ...conditions } = options;
    const call = writeCall('POST', path, { revision, name: newName, sharing }, conditions);
    // Two names are involved, so it waits for all earlier writes of this type.
    return this.transport.write(setScope(this.path, newName === undefined ? [type, name] : [type]), call);
  }
}
