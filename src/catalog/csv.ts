import Papa from "papaparse";
import { ZarriumError } from "../errors.ts";
import type { Table } from "./table.ts";

/** Reads a CSV or TSV whose first row names the columns. `file` names it in messages. */
export function parseCsv(text: string, file: string, delimiter = "auto"): Table {
  const { data, errors } = Papa.parse<string[]>(text, {
    delimiter: delimiter === "auto" ? "" : delimiter,
    skipEmptyLines: "greedy",
  });
  // Such a quote swallows every row after it.
  const unclosed = errors.find((error) => error.code === "MissingQuotes");
  if (unclosed) {
    throw new ZarriumError(`${file}, row ${(unclosed.row ?? 0) + 1}: a quote is opened and never closed.`);
  }
  const columns = data[0];
  if (!columns) throw new ZarriumError(`${file} is empty.`);
  const rows = data
    .slice(1)
    .map((row) => (row.length === columns.length ? row : columns.map((_, index) => row[index] ?? "")));
  return { columns, rows };
}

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
