import { LIMITS } from '../../base/limits.ts';
import { Problem, quote } from '../../base/problem.ts';
import { didYouMean } from '../../base/suggest.ts';
import { compareText } from '../../base/text.ts';
import { responseTooLarge } from '../../platform/http/paging.ts';
import type { ApiRequest, Reply } from '../../platform/http/route.ts';
import { nodeOf } from '../objects/descendants.ts';
import { openChain, openLine } from '../objects/open.ts';
import { INVENTORY_REPORT } from './inventory.ts';
import { loadReports } from './load.ts';
import { reportFailed, servedPlugIn } from './plug-in.ts';
import { type ServedReport, TOO_LARGE_ADVICE } from './report.ts';
import { STATISTICS_REPORT } from './statistics.ts';

const BUILT_IN: readonly ServedReport[] = [INVENTORY_REPORT, STATISTICS_REPORT];

async function reportsThatApply({ config, model, target }: ApiRequest): Promise<ServedReport[]> {
  const own = await loadReports(config).catch((error: unknown) => {
    throw reportFailed("Loading this installation's reports", error);
  });
  const applies = ({ category }: ServedReport): boolean =>
    category === undefined || target.steps.every((step, level) => step.category === model.lineageOf(category)[level]);
  return [...BUILT_IN, ...own.map(servedPlugIn)].filter(applies).sort((a, b) => compareText(a.name, b.name));
}

export async function listReports(request: ApiRequest): Promise<Reply> {
  await openChain(request, request.target.steps);
  const reports = await reportsThatApply(request);
  const listed = reports.map(({ name, description, contentType, parameters }) => ({
    name,
    description,
    contentType,
    parameters,
  }));
  return { status: 200, body: JSON.stringify(listed) };
}

async function reportNamed(request: ApiRequest, name: string): Promise<ServedReport> {
  // A built-in one loads no other, and so runs even if another is broken.
  const candidates = BUILT_IN.some((report) => report.name === name) ? BUILT_IN : await reportsThatApply(request);
  const found = candidates.find((report) => report.name === name);
  if (found) return found;
  const names = candidates.map((report) => report.name);
  const advice = didYouMean(name, names, `those that do are ${names.join(', ')}.`);
  throw new Problem('report-not-found', `No report ${quote(name)} applies here; ${advice}`);
}

export async function runReport(request: ApiRequest, name: string): Promise<Reply> {
  const [root, ...chain] = await openLine(request, request.target.steps);
  const report = await reportNamed(request, name);
  const { content, link } = await report.run(request, nodeOf(root, chain));
  if (Buffer.byteLength(content) > LIMITS.responseBytes) throw responseTooLarge(TOO_LARGE_ADVICE);
  const headers = {
    'Content-Type': report.contentType,
    Link: link,
    // It may be a page made of users' text, and the API may share its origin with the console.
    'Content-Disposition': 'attachment',
    'Content-Security-Policy': "sandbox; default-src 'none'",
  };
  return { status: 200, headers, body: Buffer.from(content).toString('base64'), isBase64: true };
}
