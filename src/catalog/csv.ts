import Papa from "papaparse";
import type { Table } from "./table.ts";

/** A signed number, or signs alone as in `-` and `+/-`: neither can call a function or name a cell. */
const HARMLESS = /^(?:[+-]\d[\d.,]*(?:e[+-]?\d+)?%?|[+-]\.\d+|[+-][+\-/ ]*)$/i;

/** With `forSpreadsheet`, an apostrophe goes before each cell that a spreadsheet would run as a formula. */
export function formatCsv(table: Table, delimiter = ",", options: { forSpreadsheet?: boolean } = {}): string {
  const records = [table.columns, ...table.rows];
  const cells = options.forSpreadsheet ? records.map((record) => record.map(keepAsText)) : records;
  return `${Papa.unparse(cells, { delimiter, newline: "\n" })}\n`;
}

function keepAsText(cell: string): string {
  return /^(?:[\t\r]|\s*[=+\-@＝＋－＠])/.test(cell) && !HARMLESS.test(cell) ? `'${cell}` : cell;
}
