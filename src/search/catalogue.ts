import { type Card, cardOf, pageUrlOf } from "../catalog/card.ts";
import { chooseFilters } from "../catalog/choose-filters.ts";
import { type Column, type ColumnTable, cellAt, type Row } from "../catalog/columns.ts";
import type { Config, FilterConfig } from "../catalog/config.ts";
import type { Details } from "../catalog/details.ts";
import { type Item, type ItemView, itemOf, relatedIds } from "../catalog/item.ts";
import { isBuiltIn, type Layout, layoutOf } from "../catalog/layout.ts";
import { Facet, type FacetCounts } from "./facet.ts";
import { parseQuery } from "./query.ts";
import { addRowsWhere, intersect, listRows, type RowSet } from "./row-set.ts";
import type { Filter, GalleryState } from "./state.ts";
import { TextIndex } from "./text-index.ts";

/** One page of the gallery. */
export interface Results {
  total: number;
  matches: number;
  /** How many fields are left out of `matches` because their plate's card stands for them. */
  foldedFields: number;
  /** The page asked for, or the last one where that is beyond the end. */
  page: number;
  pageCount: number;
  cards: Card[];
  facets: FacetCounts[];
  /** The filters that took effect. A link may carry other parameters, which name no column. */
  filters: (Filter & { label: string })[];
}

/** A table, ready to be searched. The build uses it for the pages that it writes, and the browser for the rest. */
export class Catalogue {
  readonly #table: ColumnTable;
  readonly #layout: Layout;
  readonly #pageSize: number;
  readonly #columns: Map<string, Column>;
  /** The facets on show. A link may filter by any other column too. */
  readonly #facets: Facet[];
  readonly #otherFacets = new Map<string, Facet>();
  /** By a plate's id. */
  readonly #fieldCounts = new Map<string, number>();
  #textIndex: TextIndex | undefined;
  #rowsById: Map<string, number> | undefined;

  /** `tableUrl` is given for a table that is not the site's own. */
  constructor(table: ColumnTable, config: Config, tableUrl?: string) {
    this.#table = table;
    this.#columns = new Map(table.columns.map((column) => [column.name, column]));
    this.#layout = layoutOf([...this.#columns.keys()], config, tableUrl);
    this.#pageSize = config.display.pageSize;
    this.#facets = (config.filters ?? chooseFilters(table, this.#layout))
      .filter((filter, place, all) => all.findIndex(({ column }) => column === filter.column) === place)
      .flatMap((filter) => this.#makeFacet(filter, config.filters !== undefined) ?? [])
      .filter((facet) => !facet.isEmpty);
    const plateIds = this.#builtColumn("plate_id");
    for (let row = 0; row < table.rowCount; row++) {
      const id = cellAt(plateIds, row);
      if (id) this.#fieldCounts.set(id, (this.#fieldCounts.get(id) ?? 0) + 1);
    }
  }

  search(state: GalleryState): Results {
    const { rowCount } = this.#table;
    const query = parseQuery(state.search);
    const chosen = this.#chosenValues(state.filters);
    const constraints: { facet?: Facet; rows: RowSet }[] = [...chosen].map(([facet, values]) => ({
      facet,
      rows: facet.match(values),
    }));
    if (query) {
      this.#textIndex ??= new TextIndex(this.#table, this.#layout);
      constraints.push({ rows: this.#textIndex.match(query) });
    }
    const rowsIgnoring = (ignored?: Facet): RowSet =>
      intersect(
        constraints.filter(({ facet }) => !ignored || facet !== ignored).map(({ rows }) => rows),
        rowCount,
      );

    const matching = rowsIgnoring();
    const isBrowsing = constraints.length === 0;
    const rows = listRows(isBrowsing ? this.#withoutFields(matching) : matching);
    const pageCount = Math.max(1, Math.ceil(rows.length / this.#pageSize));
    const page = Math.min(state.page, pageCount);
    return {
      total: rowCount,
      matches: rows.length,
      foldedFields: isBrowsing ? rowCount - rows.length : 0,
      page,
      pageCount,
      cards: this.#cards(rows.slice((page - 1) * this.#pageSize, page * this.#pageSize)),
      // A facet's own choice does not narrow its counts: they say what ticking another value would add.
      facets: this.#facets.map((facet) =>
        facet.count(chosen.has(facet) ? rowsIgnoring(facet) : matching, chosen.get(facet) ?? []),
      ),
      filters: [...chosen].flatMap(([{ column, label }, values]) =>
        values.map((value) => ({ column, label, value })),
      ),
    };
  }

  /**
   * A Zarrcade link may spell a filter otherwise than the table does, or filter by a column named `image`.
   * Nothing where the state needs no change.
   */
  respell(state: GalleryState): GalleryState | undefined {
    const names = [...this.#columns.keys()];
    const columnFor = (name: string): string | undefined =>
      this.#columns.has(name) ? name : names.find((other) => other.toLowerCase() === name.toLowerCase());
    const { image } = state;
    const isImageFilter = image !== undefined && columnFor("image") && this.indexOf(image) === undefined;
    const asked = isImageFilter ? [...state.filters, { column: "image", value: image }] : state.filters;
    const filters = asked.map((filter) => {
      const column = columnFor(filter.column) ?? filter.column;
      return { column, value: this.#facetFor(column)?.spellingOf(filter.value) ?? filter.value };
    });
    if (JSON.stringify(filters) === JSON.stringify(state.filters)) return undefined;
    return { ...state, filters, image: isImageFilter ? undefined : image };
  }

  indexOf(id: string): number | undefined {
    const ids = this.#builtColumn("id");
    this.#rowsById ??= new Map(Array.from(ids?.codes ?? [], (_, row) => [cellAt(ids, row), row]));
    return this.#rowsById.get(id);
  }

  /** Nothing where the table has no such row. */
  item(index: number): Item | undefined {
    if (index >= this.#table.rowCount) return undefined;
    const listColumns = this.#facets.filter((facet) => facet.holdsLists).map((facet) => facet.column);
    return itemOf(this.#row(index), [...this.#columns.keys()], this.#layout, listColumns);
  }

  view(item: Item, details: Details | undefined): ItemView {
    const pageUrls: Record<string, string> = {};
    for (const id of relatedIds(details)) {
      const index = this.indexOf(id);
      const url = index === undefined ? undefined : pageUrlOf(this.#row(index), this.#layout);
      if (url) pageUrls[id] = url;
    }
    return { item, details, pageUrls };
  }

  #row(index: number): Row {
    return (column) => cellAt(this.#columns.get(column), index);
  }

  #builtColumn(name: string): Column | undefined {
    return this.#layout.built ? this.#columns.get(name) : undefined;
  }

  #cards(indices: number[]): Card[] {
    const keyColumns = this.#facets
      .map((facet) => facet.column)
      .filter((name) => !isBuiltIn(name, this.#layout));
    return indices.map((index) => {
      const row = this.#row(index);
      return {
        ...cardOf(row, index, this.#layout, keyColumns),
        fieldCount: this.#fieldCounts.get(row("id")),
      };
    });
  }

  #withoutFields(rows: RowSet): RowSet {
    const plateIds = this.#builtColumn("plate_id");
    if (!plateIds) return rows;
    return addRowsWhere(new Uint8Array(rows.length), plateIds, (code) => plateIds.values[code] === "");
  }

  #chosenValues(filters: Filter[]): Map<Facet, string[]> {
    const chosen = new Map<Facet, string[]>();
    for (const { column, value } of filters) {
      const facet = this.#facetFor(column);
      if (facet) chosen.set(facet, [...new Set([...(chosen.get(facet) ?? []), value])]);
    }
    return chosen;
  }

  #facetFor(column: string): Facet | undefined {
    const known = this.#facets.find((facet) => facet.column === column) ?? this.#otherFacets.get(column);
    if (known) return known;
    const facet = this.#makeFacet({ column, dataType: "string" });
    if (facet) this.#otherFacets.set(column, facet);
    return facet;
  }

  #makeFacet(filter: FilterConfig, isConfigured = false): Facet | undefined {
    const column = this.#columns.get(filter.column);
    return column && new Facet(column, filter, this.#layout, isConfigured);
  }
}
