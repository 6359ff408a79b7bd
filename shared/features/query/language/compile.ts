import { Problem } from '../../../base/problem.ts';
import { isLongerThan } from '../../../base/text.ts';
import { blankComments } from './comments.ts';
import type { Evaluator } from './context.ts';
import { evaluatorOf } from './evaluate.ts';
import { QUERY_LIMITS } from './limits.ts';
import { parseOrderBy, parseSelect, parseWhere } from './parser.ts';
import { badQuery, type Source } from './source.ts';
import { type Expression, plainName } from './syntax.ts';

/** A parameter that is undefined or blank takes its default. */
export interface QueryText {
  readonly select?: string;
  readonly where?: string;
  readonly orderBy?: string;
}

interface CompiledColumn {
  readonly header: string;
  readonly alias?: string;
  readonly evaluate: Evaluator;
}

export interface SortKey {
  readonly evaluate: Evaluator;
  readonly descending: boolean;
}

/** Holds no state, so it can run any number of times. */
export interface CompiledQuery {
  readonly columns: readonly CompiledColumn[];
  readonly where: Evaluator;
  readonly sortKeys: readonly SortKey[];
}

/** Throws `bad-query`, with the parameter and the position of the fault. */
export function compileQuery({ select, where, orderBy }: QueryText): CompiledQuery {
  const columns =
    compileClause('select', select, compileColumns) ?? compileColumns({ parameter: 'select', text: 'id,name' });
  return {
    columns,
    where: compileClause('where', where, compilePredicate) ?? compilePredicate({ parameter: 'where', text: 'TRUE' }),
    sortKeys: compileClause('orderBy', orderBy, (source) => compileSortKeys(source, columns)) ?? [],
  };
}

/**
 * Undefined for a blank clause. `--` is also two minus signs, as in `1--1`, and saved queries rely on that.
 * So with no white space after it, it is a comment only in text that is no query otherwise.
 */
function compileClause<Compiled>(
  parameter: Source['parameter'],
  text: string | undefined,
  compile: (source: Source) => Compiled,
): Compiled | undefined {
  if (!text?.trim()) return undefined;
  // The parser refuses it, and comments count towards the limit.
  if (isLongerThan(text, QUERY_LIMITS.expressionLength)) return compile({ parameter, text });
  const compileWithoutComments = (asQpid: boolean): Compiled | undefined => {
    const code = blankComments({ parameter, text }, { asQpid });
    return code.trim() ? compile({ parameter, text, code }) : undefined;
  };
  try {
    return compileWithoutComments(false);
  } catch (error) {
    if (!(error instanceof Problem) || !text.includes('--')) throw error;
    return compileWithoutComments(true);
  }
}

function compilePredicate(source: Source): Evaluator {
  return evaluatorOf(parseWhere(source), source);
}

function compileColumns(source: Source): CompiledColumn[] {
  return atMost(QUERY_LIMITS.columns, 'columns', parseSelect(source), source).map(({ expression, written, alias }) => ({
    header: alias ?? plainName(expression) ?? written,
    alias,
    evaluate: evaluatorOf(expression, source),
  }));
}

function compileSortKeys(source: Source, columns: readonly CompiledColumn[]): SortKey[] {
  return atMost(QUERY_LIMITS.sortKeys, 'sort keys', parseOrderBy(source), source).map(({ expression, descending }) => ({
    evaluate: columnMeant(expression, columns, source)?.evaluate ?? evaluatorOf(expression, source),
    descending,
  }));
}

function columnMeant(key: Expression, columns: readonly CompiledColumn[], source: Source): CompiledColumn | undefined {
  if (key.kind === 'literal' && (typeof key.value === 'number' || typeof key.value === 'bigint')) {
    const column = columns[Number(key.value) - 1];
    if (!column) throw badQuery(source, key.offset, `a number here means a column, from 1 to ${columns.length}`);
    return column;
  }
  const name = plainName(key);
  return name === undefined ? undefined : columns.find(({ alias }) => alias === name);
}

function atMost<Item extends { readonly expression: Expression }>(
  limit: number,
  what: string,
  items: readonly Item[],
  source: Source,
): readonly Item[] {
  const excess = items[limit];
  if (excess) throw badQuery(source, excess.expression.offset, `there are more than ${limit} ${what}`);
  return items;
}
