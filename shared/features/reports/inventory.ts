import { readingsOf } from '../../base/principals.ts';
import { LIMIT, type PageEntry, Pager, positionOf } from '../../platform/http/paging.ts';
import { nameKey } from '../preferences/preference.ts';
import { hasDonePageWork } from '../preferences/work.ts';
import { formatOf } from '../query/language/formats.ts';
import type { Value } from '../query/language/values.ts';
import { OWNER } from '../sharing/routes.ts';
import { sizeOf } from '../values/value.ts';
import type { Placed, ServedReport } from './report.ts';
import { visibleBelow } from './visible-below.ts';

/** In a row's key, it follows the object's part. No name is empty, so that part never holds it. */
const END_OF_OBJECT = '\0\0';

const COLUMNS: Readonly<Record<string, (placed: Placed) => Value>> = {
  object: ({ path }) => path,
  type: ({ preference }) => preference.type,
  name: ({ preference }) => preference.name,
  owner: ({ address }) => address.holder,
  description: ({ preference }) => preference.description || null,
  visibilityList: ({ preference: { visibilityList } }) => (visibilityList.length > 0 ? [...visibilityList] : null),
  size: ({ preference }) => sizeOf(preference.value),
  createdDate: ({ preference }) => new Date(preference.createdDate),
  lastUpdatedDate: ({ preference }) => new Date(preference.lastUpdatedDate),
  id: ({ preference }) => preference.id,
};

export const INVENTORY_REPORT: ServedReport = {
  name: 'inventory',
  description: 'The preferences that you can see here and below, without their values.',
  contentType: 'text/csv; charset=utf-8',
  parameters: { [OWNER.name]: 'one' },
  run: async (request, top) => {
    const csv = formatOf({ format: 'csv', dates: 'iso' });
    const columns = Object.values(COLUMNS);
    const head = csv.head(Object.keys(COLUMNS));
    const pager = new Pager<PageEntry & { row: string }>(request, head.length);
    const owner = request.parameters.principal(OWNER, request.rights.naming);
    const { objects, next } = await visibleBelow(request, top, {
      owners: owner && readingsOf(owner),
      from: positionOf(request)?.split(END_OF_OBJECT)[0],
      // Programs that were written before the inventory had pages expect all of it, in one order.
      isOnePage: request.parameters.number(LIMIT) !== undefined,
    });
    for await (const { order, path, preferences } of objects) {
      if (pager.endsBefore(order, hasDonePageWork(request.session))) break;
      for await (const held of preferences) {
        const key = `${order}${END_OF_OBJECT}${held.address.holder}\0${nameKey(held.preference)}`;
        if (!pager.wants(key)) continue;
        const cells = columns.map((cellOf) => csv.cell(cellOf({ ...held, path })));
        const row = csv.row(cells, false);
        pager.add({ key, row }, Buffer.byteLength(row));
      }
    }
    const { entries, link } = pager.finish(next);
    return { content: head + entries.map(({ row }) => row).join(''), link };
  },
};
