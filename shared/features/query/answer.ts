import { asObject } from '../../base/fields.ts';
import { type JsonObject, parseStoredObject } from '../../base/json.ts';
import { Problem, quote } from '../../base/problem.ts';
import type { Parameter } from '../../platform/http/parameters.ts';
import type { ApiRequest, Reply } from '../../platform/http/route.ts';
import { rereading } from '../../platform/store/outdated.ts';
import { descendantsOf } from '../objects/descendants.ts';
import { idOf } from '../objects/object.ts';
import { openChain } from '../objects/open.ts';
import { foldType } from '../preferences/preference.ts';
import { findVisible } from '../sharing/visible.ts';
import { loadValue } from '../values/load.ts';
import { BOM, DATE_FORMAT, OFFSET, ORDER_BY, ROW_FORMAT, ROW_LIMIT, SAVED_QUERY, SELECT, WHERE } from './routes.ts';

async function savedQuery(request: ApiRequest, associatedId: string, id: string): Promise<JsonObject> {
  const [found] = await findVisible(request, associatedId, new Set([id]));
  if (found && foldType(found.preference.type) === 'query') {
    return parseStoredObject(await loadValue(request.session, found.address, found.preference.value));
  }
  throw new Problem('preference-not-found', 'This object has no query with that id which you can see.');
}

export async function query(request: ApiRequest): Promise<Reply> {
  const { parameters, model, session } = request;
  const { steps, category = '' } = request.target;
  const lineage = model.lineageOf(category);
  if (steps.some((step, level) => step.category !== lineage[level])) {
    throw new Problem('object-not-found', `The category ${quote(category)} is not below ${steps.at(-1)?.category}.`);
  }
  // Loaded here, so that no other request pays for the parser.
  const [{ compileQuery, runQuery }, chain] = await Promise.all([
    import('./language/run.ts'),
    openChain(request, steps),
  ]);
  const savedId = parameters.text(SAVED_QUERY);
  const saved = savedId === undefined ? undefined : await savedQuery(request, idOf(chain), savedId);
  const clause = (parameter: Parameter): string | undefined => {
    const text = parameters.text(parameter) ?? saved?.get(parameter.name);
    return typeof text === 'string' ? text : undefined;
  };
  const compiled = compileQuery({ select: clause(SELECT), where: clause(WHERE), orderBy: clause(ORDER_BY) });
  const format = parameters.choice(ROW_FORMAT) ?? 'json';
  const body = runQuery(compiled, await descendantsOf(request, chain, category), {
    now: session.now(),
    limit: parameters.number(ROW_LIMIT),
    offset: parameters.number(OFFSET),
    format,
    bom: parameters.flag(BOM),
    dates: parameters.choice(DATE_FORMAT),
  });
  return { status: 200, body, headers: format === 'csv' ? { 'Content-Type': 'text/csv; charset=utf-8' } : {} };
}

export function queryByBody(request: ApiRequest): Promise<Reply> {
  if (request.text().trim() === '') return rereading(() => query(request));
  const parameters = request.parameters.with(asObject(request.json(), ''));
  return rereading(() => query({ ...request, parameters }));
}
