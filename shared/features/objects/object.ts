import type { Context } from '../../platform/auth/context.ts';
import type { Step } from '../../platform/config/model.ts';

/** The root always exists, under this id, whether or not anything was written to it. */
export const ROOT_ID = '00000000-0000-4000-8000-000000000000';

export interface AppObject extends Step {
  readonly id: string;
  /** JSON text of an object. */
  readonly attributes: string;
  /** JSON text of its own context variables; left out where it has none. */
  readonly context?: string;
  readonly accessList: readonly string[];
  readonly createdDate: number;
  readonly lastUpdatedDate: number;
}

/** An object and its ancestors, from just below the root down. The root's chain is empty. */
export type Chain = readonly AppObject[];

export function idOf(chain: Chain): string {
  return chain.at(-1)?.id ?? ROOT_ID;
}

export type Tree = Pick<Context, 'model' | 'config'>;

/** The root as it is until it is written. `readRoot` gives its attributes and context. */
export function rootObject({ model: { root }, config: { accessList } }: Tree): AppObject {
  return { id: ROOT_ID, category: root, name: root, attributes: '{}', accessList, createdDate: 0, lastUpdatedDate: 0 };
}

export function renderObject(object: AppObject, path: string): string {
  const { id, category, name, accessList, createdDate, lastUpdatedDate } = object;
  const head = JSON.stringify({ id, category, name, path }).slice(0, -1);
  const tail = JSON.stringify({ accessList, createdDate, lastUpdatedDate }).slice(1);
  return `${head},"attributes":${object.attributes},"context":${object.context ?? '{}'},${tail}`;
}

/** Whether the chain's object is the one with this id, or lies below it. */
export function isAtOrBelow(chain: Chain, id: string): boolean {
  return id === ROOT_ID || chain.some((object) => object.id === id);
}
