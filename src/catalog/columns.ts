import type { Table } from "./table.ts";

/** A column with each distinct value stored once, so that a search tests each only once. */
export interface Column {
  name: string;
  values: string[];
  /** Per row, an index into `values`. */
  codes: Uint32Array;
}

export interface ColumnTable {
  rowCount: number;
  columns: Column[];
}

/** Reads one row's cell by the column's name. A column that is absent reads as empty. */
export type Row = (column: string) => string;

export function toColumns(table: Table): ColumnTable {
  const columns = table.columns.map((name, index): Column => {
    const seen = new Map<string, number>();
    const codes = new Uint32Array(table.rows.length);
    table.rows.forEach((row, rowIndex) => {
      const value = row[index] ?? "";
      const code = seen.get(value) ?? seen.size;
      if (code === seen.size) seen.set(value, code);
      codes[rowIndex] = code;
    });
    return { name, values: [...seen.keys()], codes };
  });
  return { rowCount: table.rows.length, columns };
}

export function cellAt(column: Column | undefined, row: number): string {
  return column?.values[column.codes[row] ?? -1] ?? "";
}

/** The items of a cell that holds a list, like `DAPI, GFP`. */
export function splitList(cell: string): string[] {
  return cell
    .split(",")
    .map((item) => item.trim())
    .filter(Boolean);
}
