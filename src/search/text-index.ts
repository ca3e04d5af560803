import type { Column, ColumnTable } from "../catalog/columns.ts";
import type { Layout } from "../catalog/layout.ts";
import { stripMarkup } from "../catalog/rich-text.ts";
import { fold, type Query } from "./query.ts";
import { addRowsWhere, intersect, type RowSet } from "./row-set.ts";

/** Finds the rows that match a query, in any of the columns that describe an image. */
export class TextIndex {
  readonly #rowCount: number;
  readonly #columns: { column: Column; folded: string[] }[];

  constructor(table: ColumnTable, layout: Layout) {
    this.#rowCount = table.rowCount;
    this.#columns = table.columns
      .filter((column) => !layout.linkingColumns.includes(column.name))
      .map((column) => {
        const texts = layout.titleColumns.includes(column.name)
          ? column.values.map(stripMarkup)
          : column.values;
        return { column, folded: texts.map(fold) };
      });
  }

  match(query: Query): RowSet {
    if (query.kind === "all") {
      const parts = query.parts.map((part) => this.match(part));
      return intersect(parts, this.#rowCount);
    }
    const rows = new Uint8Array(this.#rowCount);
    for (const { column, folded } of this.#columns) {
      addRowsWhere(rows, column, (code) => folded[code].includes(query.text));
    }
    return rows;
  }
}
