import type { FilterConfig } from "../../catalog/config/config.ts";
import { chooseFilters, hasManyValues, suitsRange } from "../../catalog/display/choose-filters.ts";
import { isUnnamedChannel } from "../../catalog/display/image-traits.ts";
import {
  isBuiltIn,
  isBuiltInList,
  isDescribing,
  type Layout,
  labelOf,
  OPTICS,
} from "../../catalog/site/layout.ts";
import { type ColumnTable, type Entries, eachEntry } from "../../catalog/table/columns.ts";
import { IndexedColumn } from "../engine/column.ts";
import { IMAGE_TYPE, PIXEL_SIZE, traitColumns } from "../engine/derived-columns.ts";
import { addRowsWhere, listRows, noRows } from "../engine/row-set.ts";
import { Facet } from "./facet.ts";
import { type RangeFacet, rangeFacetOf } from "./range-facet.ts";

const MAX_RANGES = 3;
/** What the stores say that is worth filtering by, most useful first. */
const STORE_FILTERS = [IMAGE_TYPE, "channel_names", PIXEL_SIZE, ...OPTICS, "plate", "labels", "picture"];

/** A table's columns, and the filters over them: the config's, else those that suit the data. */
export function facetsOf(
  table: ColumnTable<Entries>,
  layout: Layout,
  configured: FilterConfig[] | undefined,
) {
  const filters: { column: string; separators: string; label?: string }[] =
    configured?.map((filter) => ({ ...filter, separators: filter.dataType === "csv" ? "," : "" })) ??
    chooseFilters(table, layout);
  /** Any column can be filtered by its values, even one that is shown as a range. */
  const byValue = new Map<string, Facet>();
  for (const given of table.columns) {
    const { name } = given;
    const filter = filters.find(({ column }) => column === name);
    const builtIn = isBuiltIn(name, layout);
    const isOurs = configured ? builtIn : isDescribing(name, layout);
    const column = new IndexedColumn(given, {
      label: labelOf(name, layout),
      filterLabel: filter?.label,
      hasMarkup: layout.titleColumns.includes(name),
      separators:
        filter?.separators ?? (isOurs && isBuiltInList(name, { ...layout, built: true }) ? "," : ""),
    });
    const isUnnamed = configured ? (item: string) => /^Ch\d+$/.test(item) : isUnnamedChannel;
    const traits = {
      label: filter?.label ?? column.label,
      offersNone: Boolean(configured && filter) && !builtIn,
      isUnlisted: isOurs && name === "channel_names" ? isUnnamed : undefined,
    };
    byValue.set(name, new Facet(column, traits));
  }
  const columns = [...byValue.values()].map(({ column }) => column);
  const derived = traitColumns(columns, layout);
  for (const column of derived)
    byValue.set(column.name, new Facet(column, { label: column.filterLabel ?? column.label }));

  const named = [...new Set(filters.map(({ column }) => column))].flatMap((name): Facet | RangeFacet | [] => {
    const facet = byValue.get(name);
    if (!facet) return [];
    const { column, label } = facet;
    const isRange = !column.holdsLists && !isBuiltIn(name, layout) && hasManyValues(column.plain);
    return (isRange ? rangeFacetOf(column, label) : undefined) ?? (facet.isEmpty ? [] : facet);
  });
  /** Those on show. A link may filter by any other column too. */
  const shown = configured ? named : [...named, ...furtherFacets(byValue, named, layout)];
  /** The user's columns that best describe an image. */
  const onCards = named
    .filter((facet) => facet instanceof Facet && !isBuiltIn(facet.column.name, layout))
    .map(({ column }) => column)
    // With no heading beside it, a bare number says little.
    .filter((column) => configured || !isBareNumbers(column));
  return { columns, derived, byValue, shown, onCards };
}

function isBareNumbers({ plain }: IndexedColumn): boolean {
  return [...eachEntry(plain)].every((cell) => /^[\d\s.,+-]*$/.test(cell));
}

/** The user's ranges, and then what the stores say: of each, only what divides the collection. */
function furtherFacets(byValue: Map<string, Facet>, named: (Facet | RangeFacet)[], layout: Layout) {
  const views = viewsOf(byValue, layout);
  const divides = (facet: Facet | RangeFacet | undefined): facet is Facet | RangeFacet =>
    views.some((rows) => facet && facet.division(rows) > 0);
  const ranges: (Facet | RangeFacet)[] = [];
  for (const { column, label } of byValue.values()) {
    const isTaken = column.name === PIXEL_SIZE || named.some((facet) => facet.column === column);
    const range = !isTaken && suitsRange(column, layout) ? rangeFacetOf(column, label) : undefined;
    if (divides(range) && ranges.push(range) === MAX_RANGES) break;
  }
  const ofStores = STORE_FILTERS.map((name) => {
    const facet = byValue.get(name);
    const isOurs = name.includes(".") ? layout.isDescribed : isDescribing(name, layout);
    const isTaken = named.some(({ column }) => column.name === name);
    if (!facet || !isOurs || isTaken || layout.hiddenColumns.includes(name)) return undefined;
    return name === PIXEL_SIZE ? rangeFacetOf(facet.column, facet.label, { byRatio: true }) : facet;
  });
  return [...ranges, ...ofStores.filter(divides)];
}

/** The rows with each plate as one card, and as its fields. That a plate differs from its own fields divides nothing. */
function viewsOf(byValue: Map<string, Facet>, layout: Layout): (Uint32Array | undefined)[] {
  const kinds = layout.built ? byValue.get("kind")?.column : undefined;
  if (!kinds?.folded.equalTo("plate").includes(1)) return [undefined];
  return ["field", "plate"].map((kind) => {
    const others = kinds.folded.equalTo(kind).map((is) => is ^ 1);
    return listRows(addRowsWhere(noRows(kinds.codes.length), kinds.codes, others));
  });
}
