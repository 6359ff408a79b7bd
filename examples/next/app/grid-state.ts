import type { TableState } from '@tanstack/react-table';

/** TanStack Table's whole state, for a user who has changed nothing. */
export const INITIAL_GRID: TableState = {
  sorting: [],
  columnFilters: [],
  globalFilter: undefined,
  pagination: { pageIndex: 0, pageSize: 10 },
  columnVisibility: {},
  columnOrder: [],
  columnPinning: {},
  columnSizing: {},
  columnSizingInfo: {
    startOffset: null,
    startSize: null,
    deltaOffset: null,
    deltaPercentage: null,
    isResizingColumn: false,
    columnSizingStart: [],
  },
  rowSelection: {},
  rowPinning: {},
  grouping: [],
  expanded: {},
};
