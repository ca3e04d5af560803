import type { Table } from "./table.ts";

/** A column's values, which need not be held as strings. An array of strings is one. */
export interface Entries {
  readonly length: number;
  at(code: number): string | undefined;
}

export type Codes = Uint8Array | Uint16Array | Uint32Array;

/**
 * A column with each distinct value stored once, so that a search tests each only once. In one that is
 * streamed from a CSV and has a new value in nearly every row, a value may recur.
 */
export interface Column<Values extends Entries = string[]> {
  name: string;
  values: Values;
  /** Per row, an index into `values`. */
  codes: Codes;
}

/** A build holds its values as strings, and the browser as bytes. */
export interface ColumnTable<Values extends Entries = string[]> {
  rowCount: number;
  columns: Column<Values>[];
}

export function* eachEntry(entries: Entries): Generator<string> {
  for (let code = 0; code < entries.length; code++) yield entries.at(code) ?? "";
}

/** Reads one row's cell by the column's name. A column that is absent reads as empty. */
export type Row = (column: string) => string;

/** A column whose cells are worked out when asked for, so that a large table is not held twice. */
export interface ColumnSource {
  name: string;
  cell(row: number): string;
}

export function columnSourcesOf({ columns, rows }: Table): ColumnSource[] {
  return columns.map((name, index) => ({ name, cell: (row) => rows[row][index] ?? "" }));
}

export function gatherColumns(sources: ColumnSource[], rowCount: number): ColumnTable {
  const columns = sources.map(({ name, cell }): Column => {
    const seen = new Map<string, number>();
    const codes = new Uint32Array(rowCount);
    for (let row = 0; row < rowCount; row++) {
      const value = cell(row);
      const code = seen.get(value) ?? seen.size;
      if (code === seen.size) seen.set(value, code);
      codes[row] = code;
    }
    return { name, values: [...seen.keys()], codes };
  });
  return { rowCount, columns };
}

export function cellAt(column: Column | undefined, row: number): string {
  return column?.values[column.codes[row] ?? -1] ?? "";
}

/** The items of a cell that holds a list, like `DAPI, GFP`. With no `separators`, the cell is one item. */
export function splitList(cell: string, separators = ","): string[] {
  return (separators ? cell.split(separators.length > 1 ? /[,;]/ : separators) : [cell])
    .map((item) => item.trim())
    .filter(Boolean);
}
