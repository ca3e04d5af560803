import Papa from "papaparse";
import type { ColumnSource } from "./columns.ts";
import type { Table } from "./table.ts";

/** A signed number, or signs alone as in `-` and `+/-`: neither can call a function or name a cell. */
const HARMLESS = /^(?:[+-]\d[\d.,]*(?:e[+-]?\d+)?%?|[+-]\.\d+|[+-][+\-/ ]*)$/i;

/** With `forSpreadsheet`, an apostrophe goes before each cell that a spreadsheet would run as a formula. */
export function formatCsv(table: Table, delimiter = ",", options: { forSpreadsheet?: boolean } = {}): string {
  const records = [table.columns, ...table.rows];
  const cells = options.forSpreadsheet ? records.map((record) => record.map(keepAsText)) : records;
  return `${Papa.unparse(cells, { delimiter, newline: "\n" })}\n`;
}

const ROWS_AT_ONCE = 1_000;

/** A CSV in pieces, since a large one is longer than a string may be. */
export function* csvPieces(columns: ColumnSource[], rows: Iterable<number>): Generator<string> {
  let records = [columns.map(({ name }) => name)];
  for (const row of rows) {
    if (records.length === ROWS_AT_ONCE) {
      yield `${Papa.unparse(records, { newline: "\n" })}\n`;
      records = [];
    }
    records.push(columns.map(({ cell }) => cell(row)));
  }
  yield `${Papa.unparse(records, { newline: "\n" })}\n`;
}

function keepAsText(cell: string): string {
  return /^(?:[\t\r]|\s*[=+\-@＝＋－＠])/.test(cell) && !HARMLESS.test(cell) ? `'${cell}` : cell;
}
