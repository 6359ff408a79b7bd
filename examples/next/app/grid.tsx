'use client';

import {
  type Column,
  type ColumnDef,
  flexRender,
  getCoreRowModel,
  getFilteredRowModel,
  getPaginationRowModel,
  getSortedRowModel,
  type Table,
  useReactTable,
} from '@tanstack/react-table';
import type { ReactElement } from 'react';
import { useSetting } from 'serverless-preferences-client/react';
import { INITIAL_GRID } from './grid-state';
import { OpenTask } from './recent';
import { TASKS, type Task } from './tasks';

const COLUMNS: ColumnDef<Task>[] = [
  { accessorKey: 'id', header: 'Number', enableColumnFilter: false, enableHiding: false },
  { accessorKey: 'title', header: 'Title', cell: ({ row }) => <OpenTask task={row.original} /> },
  { accessorKey: 'status', header: 'Status' },
  { accessorKey: 'points', header: 'Points', enableColumnFilter: false },
];

export function Grid(): ReactElement {
  const [state, onStateChange, { status, error, reset }] = useSetting('grid', INITIAL_GRID);
  const table = useReactTable({
    state,
    onStateChange,
    // Otherwise a device that is told of a new filter would turn every device back to the first page.
    autoResetPageIndex: false,
    data: TASKS,
    columns: COLUMNS,
    getCoreRowModel: getCoreRowModel(),
    getFilteredRowModel: getFilteredRowModel(),
    getSortedRowModel: getSortedRowModel(),
    getPaginationRowModel: getPaginationRowModel(),
  });

  return (
    <section aria-label="Grid">
      <div className="row">
        <ColumnChoices table={table} />
        <button type="button" onClick={() => table.resetColumnFilters(true)}>
          Clear filters
        </button>
        <button type="button" onClick={reset}>
          Default layout
        </button>
        <output>{error?.message ?? status}</output>
      </div>
      <table>
        <thead>
          <tr>
            {table.getVisibleLeafColumns().map((column) => (
              <Heading key={column.id} table={table} column={column} />
            ))}
          </tr>
        </thead>
        <tbody>
          {table.getRowModel().rows.map((row) => (
            <tr key={row.id}>
              {row.getVisibleCells().map((cell) => (
                <td key={cell.id}>{flexRender(cell.column.columnDef.cell, cell.getContext())}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      <Pages table={table} />
    </section>
  );
}

function ColumnChoices({ table }: { table: Table<Task> }): ReactElement[] {
  return table
    .getAllLeafColumns()
    .filter((column) => column.getCanHide())
    .map((column) => (
      <label key={column.id}>
        <input type="checkbox" checked={column.getIsVisible()} onChange={column.getToggleVisibilityHandler()} />
        Show {column.id}
      </label>
    ));
}

function Heading({ table, column }: { table: Table<Task>; column: Column<Task> }): ReactElement {
  const sorted = column.getIsSorted();
  const filter = (text: string): void => {
    column.setFilterValue(text);
    table.firstPage();
  };
  return (
    <th aria-sort={sorted ? `${sorted}ending` : undefined}>
      <button type="button" onClick={column.getToggleSortingHandler()}>
        {String(column.columnDef.header)}
      </button>
      {column.getCanFilter() && (
        <input
          aria-label={`Filter by ${column.id}`}
          placeholder="Filter"
          value={String(column.getFilterValue() ?? '')}
          onChange={({ target }) => filter(target.value)}
        />
      )}
    </th>
  );
}

function Pages({ table }: { table: Table<Task> }): ReactElement {
  return (
    <nav className="row">
      <button type="button" disabled={!table.getCanPreviousPage()} onClick={table.previousPage}>
        Previous
      </button>
      <span>
        Page {table.getState().pagination.pageIndex + 1} of {table.getPageCount()}
      </span>
      <button type="button" disabled={!table.getCanNextPage()} onClick={table.nextPage}>
        Next
      </button>
    </nav>
  );
}
