import type { Column } from "../catalog/columns.ts";

/** Per row of the table: 1 where it belongs to the set, else 0. */
export type RowSet = Uint8Array;

export function allRows(rowCount: number): RowSet {
  return new Uint8Array(rowCount).fill(1);
}

/** Adds to `rows` those whose cell passes `test`, which is called once per distinct value. */
export function addRowsWhere(rows: RowSet, column: Column, test: (code: number) => boolean): RowSet {
  const passes = new Uint8Array(column.values.length);
  for (let code = 0; code < passes.length; code++) if (test(code)) passes[code] = 1;
  if (!passes.includes(1)) return rows;
  const { codes } = column;
  for (let row = 0; row < rows.length; row++) if (passes[codes[row]]) rows[row] = 1;
  return rows;
}

export function intersect(sets: RowSet[], rowCount: number): RowSet {
  const rows = allRows(rowCount);
  for (const set of sets) {
    for (let row = 0; row < rowCount; row++) rows[row] &= set[row];
  }
  return rows;
}

export function listRows(rows: RowSet): number[] {
  const list: number[] = [];
  for (let row = 0; row < rows.length; row++) if (rows[row]) list.push(row);
  return list;
}
