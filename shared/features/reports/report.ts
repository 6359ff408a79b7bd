import type { Context } from '../../platform/auth/context.ts';
import type { ApiRequest } from '../../platform/http/route.ts';
import { examiner, type TreeNode } from '../objects/descendants.ts';
import { walkFrom } from '../objects/walk.ts';
import type { HeldPreference } from '../preferences/preference.ts';
import type { ReportParameters } from './types.ts';

export interface Placed extends HeldPreference {
  /** The path of the preference's object. */
  readonly path: string;
}

/** `link` leads to the next page, for a report that has pages. */
export interface ReportResult {
  readonly content: string | Uint8Array;
  readonly link?: string;
}

export const TOO_LARGE_ADVICE = 'ask an object further down the tree';

/** A report as the routes serve it, whether it is built in or an installation's own. */
export interface ServedReport {
  readonly name: string;
  readonly description: string;
  readonly contentType: string;
  readonly parameters: ReportParameters;
  /** It applies to objects of this category, and to their ancestors. @default to all */
  readonly category?: string;
  run(request: ApiRequest, object: TreeNode): Promise<ReportResult>;
}

/** `top` and the objects below it that admit the caller, under a query's limits. */
export function admittedFrom(
  { session, model, rights }: Context,
  top: TreeNode,
  categories?: readonly string[],
): AsyncGenerator<TreeNode> {
  const examine = examiner('report');
  const enters = (object: TreeNode): boolean => {
    examine(object);
    return rights.isAdmitted([object]);
  };
  return walkFrom({ session, model, categories, enters }, top);
}
