import { LIMITS } from '../../base/limits.ts';
import { compareText } from '../../base/text.ts';
import { responseTooLarge } from '../../platform/http/paging.ts';
import { statisticsMessage } from '../statistics/message.ts';
import { admittedFrom, type ServedReport, TOO_LARGE_ADVICE } from './report.ts';

export const STATISTICS_REPORT: ServedReport = {
  name: 'statistics',
  description: 'The statistics line of each object here and below that has a pattern, as it would be logged now.',
  contentType: 'text/plain; charset=utf-8',
  parameters: {},
  run: async (request, top) => {
    const { model } = request;
    // A path starts with its category, and the walk has each category's objects in order.
    const byCategory = new Map<string, string[]>([...model.lineages.keys()].sort(compareText).map((it) => [it, []]));
    let length = 0;
    for await (const object of admittedFrom(request, top)) {
      const message = statisticsMessage(model, object);
      if (message === undefined) continue;
      length += message.length;
      if (length > LIMITS.responseBytes) throw responseTooLarge(TOO_LARGE_ADVICE);
      byCategory.get(object.category)?.push(`${message}\n`);
    }
    return { content: [...byCategory.values()].flat().join('') };
  },
};
