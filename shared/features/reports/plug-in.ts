import * as v from 'valibot';
import { readingsOf } from '../../base/principals.ts';
import { Problem, quote } from '../../base/problem.ts';
import { describeFailure } from '../../base/telemetry.ts';
import { badParameter, Parameters } from '../../platform/http/parameters.ts';
import type { ApiRequest } from '../../platform/http/route.ts';
import { pathOfNode, type TreeNode } from '../objects/descendants.ts';
import { renderObject } from '../objects/object.ts';
import { OWNER } from '../sharing/routes.ts';
import type { Declaration } from './declaration.ts';
import { preferenceRows } from './preference-rows.ts';
import { admittedFrom, type ServedReport } from './report.ts';
import type { ReportParameters } from './types.ts';

const LONGEST_CAUSE = 300;

const runSchema = v.object({ add: v.function(), isComplete: v.optional(v.function()), result: v.function() });

/** The cause goes to the log alone, since it may quote what the caller is not meant to read. */
export function reportFailed(what: string, cause: unknown): Problem {
  const message = cause instanceof Error ? cause.message : cause;
  const text = typeof message === 'string' ? message.slice(0, LONGEST_CAUSE) : typeof message;
  const reason = cause instanceof Error ? `${text} (${describeFailure(cause).reason})` : text;
  return new Problem('report-failed', `${what} failed; the service's log has the cause under the requestId.`, {
    reason,
  });
}

function parametersOf(request: ApiRequest, declared: ReportParameters): Record<string, string | string[] | undefined> {
  const entries = Object.entries(declared).map(([name, kind]) => {
    const given = [...request.parameters.undeclared(name)];
    if (kind === 'one' && given.length > 1) throw badParameter(name, 'is given more than once');
    return [name, kind === 'one' ? given[0] : given] as const;
  });
  return Object.fromEntries(entries);
}

/** Without it, one user's shares could take a report past its limits for everyone. */
function isNarrowedByOwner({ over, parameters }: Declaration): boolean {
  return 'preferences' in over && !Object.hasOwn(parameters, OWNER.name);
}

function ownersOf({ parameters, rights }: ApiRequest, report: Declaration): string[] | undefined {
  const given = parameters.undeclared(OWNER.name);
  if (given.length === 0 || !isNarrowedByOwner(report)) return undefined;
  const checked = new Parameters({ [OWNER.name]: given }, { method: 'GET', parameters: [OWNER] });
  return checked.principals(OWNER, rights.naming).flatMap(readingsOf);
}

/** As JSON text, so that each report gets a copy that it may keep or change. */
async function* rowsOf(request: ApiRequest, top: TreeNode, report: Declaration): AsyncGenerator<string> {
  const { over } = report;
  if ('preferences' in over) return yield* preferenceRows(request, top, over.preferences, ownersOf(request, report));
  const { model } = request;
  for await (const object of admittedFrom(request, top, model.lineageOf(over.objects))) {
    if (object.category === over.objects) yield renderObject(object, pathOfNode(model, object));
  }
}

async function runReport(request: ApiRequest, top: TreeNode, report: Declaration): Promise<string | Uint8Array> {
  const failed = (cause: unknown): Problem => reportFailed(`The report ${quote(report.name)}`, cause);
  // Only its own code is guarded, so that a limit or an outage is reported as what it is.
  async function guarded(call: () => unknown): Promise<unknown> {
    try {
      return await call();
    } catch (error) {
      throw failed(error);
    }
  }

  const parameters = parametersOf(request, report.parameters);
  const object: unknown = JSON.parse(renderObject(top, pathOfNode(request.model, top)));
  const run = await guarded(() => report.start({ object, parameters }));
  if (!v.is(runSchema, run)) throw failed('start() must return an object with add() and result()');
  if (!(await guarded(() => run.isComplete?.()))) {
    for await (const row of rowsOf(request, top, report)) {
      await guarded(() => run.add(JSON.parse(row)));
      if (await guarded(() => run.isComplete?.())) break;
    }
  }
  const result = await guarded(() => run.result());
  if (typeof result === 'string' || result instanceof Uint8Array) return result;
  throw failed('result() must return a string or a Uint8Array');
}

export function servedPlugIn(report: Declaration): ServedReport {
  const { name, description, contentType, over } = report;
  const parameters: ReportParameters = isNarrowedByOwner(report)
    ? { ...report.parameters, [OWNER.name]: 'one' }
    : report.parameters;
  const run: ServedReport['run'] = async (request, top) => {
    let timer: NodeJS.Timeout | undefined;
    const outOfTime = new Promise<never>((_, reject) => {
      const giveUp = (): void => reject(reportFailed(`The report ${quote(name)}`, "it outlasted the request's time"));
      timer = setTimeout(giveUp, request.session.remainingMs());
    });
    const running = Promise.race([runReport(request, top, report), outOfTime]);
    return { content: await running.finally(() => clearTimeout(timer)) };
  };
  return { name, description, contentType, parameters, category: 'objects' in over ? over.objects : undefined, run };
}
