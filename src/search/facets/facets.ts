import type { FilterConfig } from "../../catalog/config/config.ts";
import { chooseFilters, chooseRanges, hasManyValues } from "../../catalog/display/choose-filters.ts";
import { isBuiltIn, isBuiltInList, type Layout, labelOf } from "../../catalog/site/layout.ts";
import type { ColumnTable, Entries } from "../../catalog/table/columns.ts";
import { IndexedColumn } from "../engine/column.ts";
import { Facet } from "./facet.ts";
import { type RangeFacet, rangeFacetOf } from "./range-facet.ts";

/** A table's columns, and the filters over them: the config's, else those that suit the data. */
export function facetsOf(
  table: ColumnTable<Entries>,
  layout: Layout,
  configured: FilterConfig[] | undefined,
) {
  const filters = configured ?? chooseFilters(table, layout);
  /** Any column can be filtered by its values, even one that is shown as a range. */
  const byValue = new Map<string, Facet>();
  for (const given of table.columns) {
    const { name } = given;
    const filter = filters.find(({ column }) => column === name);
    const builtIn = isBuiltIn(name, layout);
    const column = new IndexedColumn(given, {
      label: labelOf(name, layout),
      filterLabel: filter?.label,
      hasMarkup: layout.titleColumns.includes(name),
      holdsLists: filter ? filter.dataType === "csv" : isBuiltInList(name, layout),
    });
    const traits = {
      label: filter?.label ?? column.label,
      offersNone: Boolean(configured && filter) && !builtIn,
      isChannels: builtIn && name === "channel_names",
    };
    byValue.set(name, new Facet(column, traits));
  }

  const columns = [...byValue.values()].map(({ column }) => column);
  const named = new Set(filters.map(({ column }) => column));
  /** Those on show. A link may filter by any other column too. */
  const shown = [...named].flatMap((name): Facet | RangeFacet | [] => {
    const facet = byValue.get(name);
    if (!facet) return [];
    const { column, label } = facet;
    const isRange = !column.holdsLists && !isBuiltIn(name, layout) && hasManyValues(column.plain);
    return (isRange ? rangeFacetOf(column, label) : undefined) ?? (facet.isEmpty ? [] : facet);
  });
  if (!configured) {
    const others = columns.filter(({ name }) => !named.has(name));
    const ranges = chooseRanges(others, layout).flatMap((column) => rangeFacetOf(column, column.label) ?? []);
    shown.splice(shown.findLastIndex(({ column }) => !isBuiltIn(column.name, layout)) + 1, 0, ...ranges);
  }
  return { columns, byValue, shown };
}
