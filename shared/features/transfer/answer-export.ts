import { linkAfter, positionOf } from '../../platform/http/paging.ts';
import type { ApiRequest, Reply } from '../../platform/http/route.ts';
import { exportPage } from './export.ts';
import { ownerOf } from './owner.ts';

export async function exportAll(request: ApiRequest): Promise<Reply> {
  const { text, next, withheld } = await exportPage(request, await ownerOf(request, 'export'), positionOf(request));
  const link = next === undefined ? undefined : linkAfter(request, next);
  return {
    status: 200,
    body: text,
    headers: {
      'Content-Type': 'application/x-ndjson; charset=utf-8',
      Link: link,
      'X-Withheld-Count': withheld > 0 ? String(withheld) : undefined,
    },
  };
}
