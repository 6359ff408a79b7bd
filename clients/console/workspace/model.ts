import type { CategoryTree } from '../../client/index.ts';
import { findCategory } from '../../common/categories.ts';

/** Where an object is, whether or not it exists. */
export interface Place {
  readonly category: string;
  /** One for each level below the root. */
  readonly names: readonly string[];
  /** For the root, its category. */
  readonly name: string;
  /** As the API spells it. */
  readonly path: string;
}

export function placeAt(category: string, names: readonly string[]): Place {
  const path = [category, ...names.map(encodeURIComponent)].join('/');
  return { category, names, name: names.at(-1) ?? category, path };
}

export class Model {
  readonly root: Place;
  /** For each category, those from the root's down to itself. */
  private readonly lineages = new Map<string, readonly string[]>();

  constructor(tree: CategoryTree) {
    const add = (level: CategoryTree, above: readonly string[]): void => {
      for (const [category, below] of Object.entries(level)) {
        this.lineages.set(category, [...above, category]);
        add(below, [...above, category]);
      }
    };
    add(tree, []);
    this.root = placeAt(Object.keys(tree)[0] ?? '', []);
  }

  /** Undefined if no object could have this path. */
  parse(path: string): Place | undefined {
    if (path === '') return this.root;
    try {
      const [given = '', ...names] = path.split('/').map(decodeURIComponent);
      const category = findCategory(given, [...this.lineages.keys()]) ?? given;
      const fits = this.lineages.get(category)?.length === names.length + 1;
      return fits && !names.some((name) => /^\.{0,2}$/.test(name)) ? placeAt(category, names) : undefined;
    } catch {
      return undefined;
    }
  }

  /** From the root down to its parent. */
  ancestorsOf({ category, names }: Place): Place[] {
    return (this.lineages.get(category) ?? [])
      .slice(0, -1)
      .map((above, depth) => placeAt(above, names.slice(0, depth)));
  }

  childCategories(category: string): string[] {
    return this.categoriesWhere((lineage) => lineage.at(-2) === category);
  }

  /** Its own too. */
  categoriesFrom(category: string): string[] {
    return this.categoriesWhere((lineage) => lineage.includes(category));
  }

  private categoriesWhere(test: (lineage: readonly string[]) => boolean): string[] {
    return [...this.lineages].filter(([, lineage]) => test(lineage)).map(([category]) => category);
  }
}

/** The type of a setting that is of none of the service's types. */
export const FREE_TYPE = 'X-setting';

/** What a new setting starts as: the first of the application's own types, or else `setting`, which comes last. */
export function settingType(types: readonly string[]): string {
  return types.find((type) => !['query', 'dashboard', 'timezone'].includes(type)) ?? FREE_TYPE;
}
