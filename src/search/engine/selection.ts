import type { Facet } from "../facets/facet.ts";
import type { FolderTree } from "../facets/folder-tree.ts";
import { rangeBetween } from "../language/bounds.ts";
import { parseQuery } from "../language/parse.ts";
import type { Query } from "../language/query.ts";
import type { Results } from "../results.ts";
import { type GalleryState, IN_FOLDER } from "../state.ts";
import type { IndexedColumn } from "./column.ts";
import { Recent } from "./recent.ts";
import { addRowsWhere, intersect, listRows, noRows, type RowSet } from "./row-set.ts";
import { unlistedNotes } from "./unlisted-variables.ts";

/** The rows that one part of a state allows. */
interface Constraint {
  kind: "values" | "folder" | "range" | "search";
  column?: string;
  rows: RowSet;
}

/** What a state asks of the table. */
export interface Selection extends Pick<Results, "filters" | "ranges" | "notes"> {
  query?: Query;
  matching: RowSet;
  /** The rows that get a card. With no search, and no filter but a folder, a plate's card replaces those of its fields. */
  shown: RowSet;
  /** The rows that match without a facet's own choice, which its counts ignore. Nothing where it has no choice. */
  without(kind: Constraint["kind"], column: string): Uint32Array | undefined;
  /** The rows that would get a card with no folder chosen. Nothing where none is. */
  inAnyFolder(): Uint32Array | undefined;
}

const REMEMBERED_FILTERS = 12;

/** Applies a state's search, filters and ranges. */
export function selectorOf(
  facets: Map<string, Facet>,
  searched: IndexedColumn[],
  match: (query: Query) => RowSet,
  rowCount: number,
  plateIds: IndexedColumn | undefined,
  folders: FolderTree | undefined,
): (state: GalleryState) => Selection {
  const unfolded = plateIds && addRowsWhere(noRows(rowCount), plateIds.codes, plateIds.folded.equalTo(""));
  const filtered = new Recent<RowSet>(REMEMBERED_FILTERS);
  const rowsOf = (constraints: Constraint[]): RowSet =>
    intersect(
      constraints.map(({ rows }) => rows),
      rowCount,
    );

  return (state) => {
    const { query, notes } = parseQuery(state.search, searched);
    notes.push(...unlistedNotes(query, searched, match));
    const constraints: Constraint[] = query ? [{ kind: "search", rows: match(query) }] : [];
    const filters: Selection["filters"] = [];
    for (const column of new Set(state.filters.map((filter) => filter.column))) {
      const values = valuesChosen(state, column);
      if (folders && column === IN_FOLDER) {
        filters.push(
          ...values.map((value) => ({ column, label: folders.label, value, text: folders.shortName(value) })),
        );
        constraints.push({
          kind: "folder",
          rows: filtered.get([column, values], () => folders.match(values)),
        });
      }
      const facet = facets.get(column);
      if (!facet) continue;
      for (const value of values) {
        const text = facet.column.readable(value);
        filters.push({ column, label: facet.label, value, text: text === value ? undefined : text });
      }
      const rows = filtered.get([column, values], () => facet.match(values));
      constraints.push({ kind: "values", column, rows });
    }
    const ranges: Selection["ranges"] = [];
    for (const range of state.ranges) {
      const facet = facets.get(range.column);
      if (!facet || !searched.includes(facet.column)) continue;
      const term = rangeBetween(facet.column, range.min.trim(), range.max.trim());
      if (term) {
        ranges.push({ ...range, label: facet.label });
        constraints.push({ kind: "range", column: range.column, rows: match(term) });
      } else {
        notes.push(`“${range.min}..${range.max}” is not a range of ${facet.label}, and is left out.`);
      }
    }
    const matching = rowsOf(constraints);
    const others = constraints.filter(({ kind }) => kind !== "folder");
    const cards = others.length === 0 ? unfolded : undefined;
    const shown = cards ? intersect([cards, matching], rowCount) : matching;
    const inAnyFolder = (): Uint32Array | undefined =>
      others.length < constraints.length ? listRows(cards ?? rowsOf(others)) : undefined;
    const without: Selection["without"] = (kind, column) => {
      const rest = constraints.filter((other) => other.kind !== kind || other.column !== column);
      return rest.length < constraints.length ? listRows(rowsOf(rest)) : undefined;
    };
    return { query, notes, filters, ranges, matching, shown, without, inAnyFolder };
  };
}

export function valuesChosen({ filters }: GalleryState, column: string): string[] {
  return [...new Set(filters.filter((filter) => filter.column === column).map(({ value }) => value))];
}
