import { ORDER } from '../base/text.ts';

/** What a list can hold: a preference, a default, a version or an effective value. */
export interface Listed {
  readonly type: string;
  readonly name: string;
  readonly size: number;
  readonly id?: string;
  readonly revision?: string;
  readonly description?: string;
  readonly owner?: string;
  readonly object?: string;
  readonly lastUpdatedDate?: number;
}

export const keyOf = ({ id, type, name }: Listed): string => id ?? `${type} ${name}`;

export const TYPE_TITLES = new Map([
  ['dashboard', 'Dashboards'],
  ['query', 'Queries'],
  ['timezone', 'Time zone'],
  ['setting', 'Settings'],
]);

export const ORDERS = [
  ['type', 'By type'],
  ['name', 'By name'],
  ['newest', 'Newest first'],
  ['largest', 'Largest first'],
] as const;

/** The built-in ones first. */
export function typesIn(all: readonly Listed[]): string[] {
  const present = new Set(all.map(({ type }) => type));
  return [...new Set([...TYPE_TITLES.keys(), ...ORDER.sorted(present)])].filter((type) => present.has(type));
}

/** What an order leaves equal is in the natural order of its names. */
export function sorted<T extends Listed>(all: readonly T[], order: string): T[] {
  const ranks = new Map(typesIn(all).map((type, rank) => [type, rank]));
  const rankOf = ({ type, size, lastUpdatedDate = 0 }: T): number =>
    ({ type: ranks.get(type), newest: -lastUpdatedDate, largest: -size })[order] ?? 0;
  return ORDER.sorted(all, ({ name, owner = '', object = '' }) => [name, owner, object]).sort(
    (a, b) => rankOf(a) - rankOf(b),
  );
}
