/** Kept apart from the catalogue, since the gallery's first view has no use for them. */
import { pageUrlOf } from "../../catalog/display/card.ts";
import { type Item, type ItemView, itemOf, relatedIds } from "../../catalog/display/item.ts";
import type { Details } from "../../catalog/site/details.ts";
import { isBuiltIn } from "../../catalog/site/layout.ts";
import type { Catalogue } from "./catalogue.ts";

/** A plate's page holds its fields' cells, to colour wells by. Thousands of columns would make it too large to open. */
const PLATE_CELLS = 500_000;

/** Nothing where the table has no such row. */
export function itemAt(catalogue: Catalogue, index: number | undefined): Item | undefined {
  const { rowCount, searched, config, columnNames, layout } = catalogue;
  if (index === undefined || index >= rowCount) return undefined;
  const separators = new Map(searched.map((column) => [column.name, column.separators]));
  const filters = config.filters?.map(({ column }) => column);
  return itemOf(catalogue.row(index), columnNames, layout, { separators, filters });
}

/** An item, with what other rows say of its plate or its fields. */
export function itemView(catalogue: Catalogue, item: Item, details: Details | undefined): ItemView {
  const pageUrls: Record<string, string> = {};
  const rows = relatedIds(details).map((id) => {
    const index = catalogue.indexOf(id);
    const url = index === undefined ? undefined : pageUrlOf(catalogue.row(index), catalogue.layout);
    if (url) pageUrls[id] = url;
    return index;
  });
  if (details?.kind !== "plate") return { item, details, pageUrls };
  const fieldColumns = catalogue.searched
    .filter(
      ({ name }) => !isBuiltIn(name, catalogue.layout) && !catalogue.layout.hiddenColumns.includes(name),
    )
    .slice(0, Math.max(100, PLATE_CELLS / rows.length))
    .map((column) => ({
      label: column.label,
      cells: rows.map((row) => (row === undefined ? "" : column.textOf(column.codes[row]).trim())),
    }))
    .filter(({ cells }) => cells.some(Boolean));
  return { item, details, pageUrls, fieldColumns };
}
