import { toJsonText, type Value } from './values.ts';

/** A body is its head, then the rows, then its tail. */
export interface Format {
  head(headers: readonly string[]): string;
  cell(value: Value): string;
  /** Joins cells with commas, and adds whatever sets the row apart from its neighbours. */
  row(cells: readonly string[], isFirst: boolean): string;
  tail(total: number): string;
}

const json: Format = {
  head: (headers) => `{"headers":${JSON.stringify(headers)},"results":[`,
  cell: toJsonText,
  row: (cells, isFirst) => `${isFirst ? '' : ','}[${cells.join(',')}]`,
  tail: (total) => `],"total":${total}}`,
};

/** Spreadsheets may trim spaces first, and some also take the full-width signs. */
const FORMULA_START = /^(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;
/**
 * A spreadsheet that splits on semicolons or tabs sees no cell begin at our opening quote, so it also splits the text
 * inside, there and at line breaks. The sign is optional so that a long run of spaces is read once.
 */
const INNER_CELL_START = /([;\t\r\n][\s"]*)([=+\-@＝＋－＠])?/g;
/** Semicolons and tabs too, since some locales split on them. */
const NEEDS_QUOTES = /^$|[",;\t\r\n]/;

function csvText(text: string): string {
  const inner = text.replace(INNER_CELL_START, (start, gap: string, sign?: string) =>
    sign ? `${gap}'${sign}` : start,
  );
  const inert = FORMULA_START.test(text) ? `'${inner}` : inner;
  return NEEDS_QUOTES.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

function csvCell(value: Value): string {
  if (value === null) return '';
  if (typeof value === 'string') return csvText(value);
  return value instanceof Map || Array.isArray(value) ? csvText(toJsonText(value)) : toJsonText(value);
}

/** A row of one null is written `""`, because readers skip blank lines. */
function csvRow(cells: readonly string[]): string {
  return `${cells.join(',') || '""'}\r\n`;
}

const csv: Format = { head: (headers) => csvRow(headers.map(csvText)), cell: csvCell, row: csvRow, tail: () => '' };

export interface FormatOptions {
  readonly format: 'json' | 'csv';
  /** For CSV alone: JSON must not start with a byte order mark. */
  readonly bom?: boolean;
  readonly dates?: 'epoch' | 'iso';
}

export function formatOf({ format, bom, dates }: FormatOptions): Format {
  const plain = { json, csv }[format];
  return {
    ...plain,
    head: (headers) => (bom && format === 'csv' ? '\uFEFF' : '') + plain.head(headers),
    cell: (value) => plain.cell(dates === 'iso' && value instanceof Date ? value.toISOString() : value),
  };
}
