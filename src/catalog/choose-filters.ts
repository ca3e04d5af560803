import { type Column, type ColumnTable, splitList } from "./columns.ts";
import type { FilterConfig } from "./config.ts";
import { isBuiltIn, type Layout } from "./layout.ts";

const MAX_FILTERS = 8;
/** Leaves room for what the stores themselves say. */
const MAX_USER_FILTERS = 6;
const MAX_VALUES = 60;
const MAX_VALUE_LENGTH = 60;

/** Most useful first. */
const BUILT_IN_FILTERS: FilterConfig[] = [
  { column: "channel_names", dataType: "csv" },
  { column: "plate", dataType: "string" },
  { column: "axes_order", dataType: "string" },
  { column: "labels", dataType: "csv" },
  { column: "dtype", dataType: "string" },
  { column: "ngff_version", dataType: "string" },
  { column: "picture", dataType: "string" },
];

/** Picks the columns that divide the images into a few named groups, the user's own first. */
export function chooseFilters(table: ColumnTable, layout: Layout): FilterConfig[] {
  const excluded = [layout.pathColumn, ...layout.linkingColumns, ...layout.hiddenColumns];
  const candidates = table.columns.filter(
    (column) => !excluded.includes(column.name) && column.values.length > 1,
  );
  const own = candidates
    .filter((column) => !isBuiltIn(column.name, layout) && isCategorical(column))
    .slice(0, MAX_USER_FILTERS)
    .map(
      (column): FilterConfig => ({ column: column.name, dataType: holdsLists(column) ? "csv" : "string" }),
    );
  const builtIn = BUILT_IN_FILTERS.filter(
    (filter) => layout.built && candidates.some((column) => column.name === filter.column),
  );
  return [...own, ...builtIn].slice(0, MAX_FILTERS);
}

function isCategorical(column: Column): boolean {
  if (column.values.length > MAX_VALUES) return false;
  const values = column.values.filter(Boolean);
  const emptyCode = column.values.indexOf("");
  const filledRows = column.codes.reduce((sum, code) => sum + Number(code !== emptyCode), 0);
  return values.length <= filledRows / 2 && values.every((value) => value.length <= MAX_VALUE_LENGTH);
}

/** A list's items recur in other cells; the halves of `Smith, J.` or of `1,5` say nothing alone. */
function holdsLists(column: Column): boolean {
  if (column.values.every((value) => /^[\d\s.,+-]*$/.test(value))) return false;
  const items = column.values.flatMap(splitList);
  return column.values.some((value) => value.includes(",")) && new Set(items).size <= items.length * 0.75;
}
