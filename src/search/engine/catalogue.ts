import type { Config } from "../../catalog/config/config.ts";
import { type Card, cardOf } from "../../catalog/display/card.ts";
import { isBuiltIn, type Layout, layoutOf } from "../../catalog/site/layout.ts";
import type { ColumnTable, Entries, Row } from "../../catalog/table/columns.ts";
import { Facet } from "../facets/facet.ts";
import { facetsOf } from "../facets/facets.ts";
import { FolderTree } from "../facets/folder-tree.ts";
import { type Completion, complete } from "../language/complete.ts";
import { type Query, type Term, wantedTerms } from "../language/query.ts";
import { checkSpelling } from "../language/spelling.ts";
import type { FacetCounts, Neighbours, Results } from "../results.ts";
import { type GalleryState, IN_FOLDER } from "../state.ts";
import type { IndexedColumn } from "./column.ts";
import { shownColumns, sortKeys } from "./derived-columns.ts";
import { highlightsOf, matchedField } from "./matched-field.ts";
import { matcherOf } from "./matcher.ts";
import { orderBy } from "./order.ts";
import { Recent } from "./recent.ts";
import { rowFinder } from "./row-finder.ts";
import { countRows, listRows, noRows, type RowSet } from "./row-set.ts";
import { type Selection, selectorOf, valuesChosen } from "./selection.ts";
import { undoSteps } from "./undo.ts";

const MAY_HOLD_PLACE = /[\\/]|[0-9a-f]{16}/i;
const REMEMBERED_ORDERS = 4;
/** A row of the table view shows no more of a cell. */
const CELL_LENGTH = 300;

/** A table, ready to be searched. The build uses it for the pages that it writes, and the browser for the rest. */
export class Catalogue {
  readonly layout: Layout;
  readonly columnNames: string[];
  /** The user's own first, and hidden ones last. */
  readonly searched: IndexedColumn[];
  /** Those that a search or a range can name: also the derived ones. */
  readonly #named: IndexedColumn[];
  readonly #folders: FolderTree | undefined;
  readonly rowCount: number;
  readonly config: Config;
  readonly #facets: ReturnType<typeof facetsOf>;
  readonly #select: (state: GalleryState) => Selection;
  readonly #matchesAnyRow: (query: Query) => boolean;
  /** By a plate's id. */
  readonly #fieldCounts: Map<string, number>;
  readonly #plateRows: number[];
  readonly #orders = new Recent<Uint32Array>(REMEMBERED_ORDERS);
  #placeFinder: typeof import("./place-finder.ts") | undefined;
  #shownColumns: IndexedColumn[] | undefined;
  /** Nothing where no row has this id. */
  readonly indexOf: (id: string) => number | undefined;

  /** `tableUrl` is given for a table that is not the site's own. */
  constructor(table: ColumnTable<Entries>, config: Config, tableUrl?: string) {
    this.columnNames = table.columns.map(({ name }) => name);
    const layout = layoutOf(this.columnNames, config, tableUrl);
    this.layout = layout;
    this.rowCount = table.rowCount;
    this.config = config;
    this.#facets = facetsOf(table, layout, config.filters);
    const { columns, byValue } = this.#facets;
    const rankOf = ({ name }: IndexedColumn): number =>
      layout.hiddenColumns.includes(name) ? 2 : Number(isBuiltIn(name, layout));
    this.searched = columns
      .filter(({ name }) => !layout.linkingColumns.includes(name))
      .sort((a, b) => rankOf(a) - rankOf(b));
    const plateIds = layout.built ? byValue.get("plate_id")?.column : undefined;
    const [paths, groups] = [layout.pathColumn, "group_path"].map((name) => byValue.get(name)?.column);
    this.#named = [...this.searched, ...this.#facets.derived];
    this.#folders = paths && !byValue.has(IN_FOLDER) ? new FolderTree(paths) : undefined;
    const placeOf = (text: string): RowSet =>
      this.#placeFinder?.findPlace(text, table.rowCount, this.indexOf, paths, groups) ??
      noRows(table.rowCount);
    const match = matcherOf((term) => this.#columnsFor(term), placeOf, table.rowCount);
    this.#matchesAnyRow = (query) => match(query).includes(1);
    this.#select = selectorOf(byValue, this.#named, match, table.rowCount, plateIds, this.#folders);
    const kinds = layout.built ? byValue.get("kind") : undefined;
    this.#plateRows = kinds?.column.folded.equalTo("plate").includes(1)
      ? [...listRows(kinds.match(["plate"]))]
      : [];
    this.#fieldCounts = new Map([...(plateIds?.values() ?? [])].filter(([id]) => id));
    this.indexOf = rowFinder(table.columns.find(({ name }) => layout.built && name === "id"));
  }

  /** Takes the search as typed. `spell` corrects it first. */
  search(state: GalleryState): Results {
    const selection = this.#select(state);
    const { filters, ranges, notes } = selection;
    const rows = listRows(selection.shown, this.#orderOf(state));
    const matching =
      selection.shown === selection.matching && !state.sort ? rows : listRows(selection.matching);
    const { pageSize } = this.config.display;
    const pageCount = Math.max(1, Math.ceil(rows.length / pageSize));
    const page = Math.min(state.page, pageCount);
    const terms = wantedTerms(selection.query);
    const listed = this.searched.filter(({ name, plain }) =>
      isWorthListing(plain, isBuiltIn(name, this.layout)),
    );
    const isHidden = ({ name }: IndexedColumn): boolean => this.layout.hiddenColumns.includes(name);
    const foundCard = (row: number): Card => {
      const card = this.#card(row);
      const cellOf = (column: IndexedColumn): string =>
        isHidden(column) ? "" : column.lineOf(column.codes[row]).slice(0, CELL_LENGTH);
      return {
        ...card,
        match: matchedField(row, card.title, terms, this.searched),
        cells: state.mode === "table" ? listed.map(cellOf) : undefined,
      };
    };
    const platesIn = (set: RowSet): number => this.#plateRows.filter((row) => set[row]).length;
    const count = (other: GalleryState) => {
      const { shown } = this.#select(other);
      return { matches: countRows(shown), plates: platesIn(shown) };
    };
    return {
      total: this.rowCount,
      matches: rows.length,
      plates: platesIn(selection.shown),
      hasPlates: this.#plateRows.length > 0,
      page,
      pageCount,
      cards: Array.from(rows.subarray((page - 1) * pageSize, page * pageSize), foundCard),
      facets: this.#facets.shown.map((facet) => {
        const { name } = facet.column;
        return facet instanceof Facet
          ? facet.count(selection.without("values", name) ?? matching, valuesChosen(state, name))
          : facet.count(selection.without("range", name) ?? matching);
      }),
      folders: this.#folderCounts(state, selection.inAnyFolder() ?? rows),
      filters,
      ranges,
      columns: listed.map((column) => ({
        name: column.name,
        label: column.label,
        isHidden: isHidden(column) || undefined,
      })),
      highlights: highlightsOf(terms),
      notes,
      undo: rows.length === 0 ? undoSteps(state, selection, this.#named, count) : [],
    };
  }

  /** The state with its misspelt words corrected, and the corrections and suggestions to show. */
  async spell(state: GalleryState): Promise<{ state: GalleryState; spelling?: Results["spelling"] }> {
    // Few searches are addresses, so the code that finds those is loaded only now.
    if (MAY_HOLD_PLACE.test(state.search)) this.#placeFinder ??= await import("./place-finder.ts");
    if (state.isVerbatim) return { state };
    const { search, ...spelling } = await checkSpelling(
      state.search,
      this.searched,
      this.#matchesAnyRow,
      this.#named,
    );
    const isTold = spelling.corrections.length + spelling.suggestions.length > 0;
    return isTold ? { state: { ...state, search }, spelling } : { state };
  }

  complete(text: string, caret: number): Promise<Completion[]> {
    return complete(text, caret, this.searched, this.#matchesAnyRow);
  }

  /** Those of a facet's values that have the words of `text`, or nearly. */
  async facetValues(state: GalleryState, column: string, text: string): Promise<FacetCounts> {
    const selection = this.#select(state);
    const { findFolders, findValues } = await import("../facets/find-values.ts");
    if (this.#folders && column === IN_FOLDER)
      return findFolders(this.#folders, selection.inAnyFolder() ?? listRows(selection.shown), text);
    const rows = selection.without("values", column) ?? listRows(selection.matching);
    const facet = this.#facets.byValue.get(column);
    const counts = facet && (await findValues(facet, rows, valuesChosen(state, column), text));
    return counts ?? { kind: "values", column, label: column, values: [], unlisted: 0 };
  }

  /** All matching rows in order, including the fields of a plate that shows as one card. */
  rowsOf(state: GalleryState): Uint32Array {
    return listRows(this.#select(state).matching, this.#orderOf(state));
  }

  neighbours(state: GalleryState, idOrRow: string | number): Neighbours {
    const row = (typeof idOrRow === "string" ? this.indexOf(idOrRow) : idOrRow) ?? -1;
    const { shown, matching } = this.#select(state);
    const rows = listRows(shown[row] === 0 ? matching : shown, this.#orderOf(state));
    const at = rows.indexOf(row);
    const cardAt = (place: number): Card | undefined =>
      at >= 0 && place >= 0 && place < rows.length ? this.#card(rows[place]) : undefined;
    return { place: at + 1, matches: rows.length, previous: cardAt(at - 1), next: cardAt(at + 1) };
  }

  /**
   * A Zarrcade link may spell a filter otherwise than the table does, or filter by a column named `image`.
   * Nothing where the state needs no change.
   */
  respell(state: GalleryState): GalleryState | undefined {
    const names = this.columnNames;
    const columnFor = (name: string): string | undefined =>
      names.includes(name) ? name : names.find((other) => other.toLowerCase() === name.toLowerCase());
    const { image } = state;
    const isImageFilter = image !== undefined && columnFor("image") && this.indexOf(image) === undefined;
    const asked = isImageFilter ? [...state.filters, { column: "image", value: image }] : state.filters;
    const filters = asked.map((filter) => {
      const column = columnFor(filter.column) ?? filter.column;
      return { column, value: this.#facets.byValue.get(column)?.spellingOf(filter.value) ?? filter.value };
    });
    if (JSON.stringify(filters) === JSON.stringify(state.filters)) return undefined;
    return { ...state, filters, image: isImageFilter ? undefined : image };
  }

  row(index: number): Row {
    return (column) => this.#facets.byValue.get(column)?.column.cell(index) ?? "";
  }

  #columnsFor({ column }: Term): IndexedColumn[] {
    if (column !== undefined) return this.#named.filter(({ name }) => name === column);
    this.#shownColumns ??= shownColumns(this.searched, this.#facets.onCards, this.layout);
    return [...this.#named, ...this.#shownColumns];
  }

  #card(index: number): Card {
    const keyValues = this.#facets.onCards.map((column) =>
      column.readable(column.textOf(column.codes[index]).trim()),
    );
    const row = this.row(index);
    return { ...cardOf(row, index, this.layout, keyValues), fieldCount: this.#fieldCounts.get(row("id")) };
  }

  #orderOf({ sort }: GalleryState): Uint32Array | undefined {
    const column = sort && this.#facets.byValue.get(sort.column)?.column;
    if (!column) return undefined;
    return this.#orders.get(sort, () => {
      const [least, ...others] = sortKeys(column, this.searched, this.layout).reverse();
      return others.reduce(
        (ties, key) => orderBy(key, sort.isDescending, ties),
        orderBy(least, sort.isDescending),
      );
    });
  }

  /** A config that asks for no filters, or hides the paths, gets no tree. */
  #folderCounts(state: GalleryState, rows: Uint32Array): Results["folders"] {
    const { filters } = this.config;
    const { hiddenColumns, pathColumn } = this.layout;
    if (!this.#folders || filters?.length === 0 || hiddenColumns.includes(pathColumn)) return undefined;
    const tree = this.#folders.count(rows, valuesChosen(state, IN_FOLDER));
    return tree && { ...tree, isFirst: !filters && this.#folders.formsGroups };
  }
}

/** Leaves out an empty column, and a built-in one that is the same in every row. */
function isWorthListing(values: Entries, isOurs: boolean): boolean {
  return values.length > 1 || (values.length === 1 && !isOurs && values.at(0) !== "");
}
