import type { Query, Term } from "../language/query.ts";
import { readingsOf } from "../language/readings.ts";
import type { IndexedColumn } from "./column.ts";
import { Recent } from "./recent.ts";
import { addRows, addRowsWhere, complement, intersect, noRows, type RowSet } from "./row-set.ts";

/** As one types, only the last word changes. */
const REMEMBERED_TERMS = 24;

/** Finds the rows that match a query. `columnsFor` gives those in which a term is sought. */
export function matcherOf(
  columnsFor: (term: Term) => IndexedColumn[],
  findPlace: (text: string) => RowSet,
  rowCount: number,
): (query: Query) => RowSet {
  const terms = new Recent<RowSet>(REMEMBERED_TERMS);

  function matchTerm(term: Term): RowSet {
    if (term.kind === "place") return findPlace(term.text);
    const asked = term.kind === "range" ? `${term.min} ${term.max}` : term.text;
    return terms.get([term.kind, term.column, asked, "isWhole" in term && term.isWhole], () => {
      const columns = columnsFor(term);
      // The name of one of the collection's wells is that well in every column: `B2` is not in `AB20`.
      const isWell = term.kind === "text" && columns.some((column) => column.wellsFor(term)?.includes(1));
      const sought = isWell
        ? {
            ...term,
            isWhole: true,
            readings: readingsOf(term.text.replace(/(?<=[a-z])0(?=\d)/, "")).concat(term.text),
          }
        : term;
      return columns.reduce(
        (rows, column) => addRowsWhere(rows, column.codes, column.matching(sought)),
        noRows(rowCount),
      );
    });
  }

  return function match(query): RowSet {
    if (query.kind === "not") return complement(match(query.part));
    if (!("parts" in query)) return matchTerm(query);
    // Part by part, so that a long query holds two sets at a time and not hundreds.
    const none = noRows(rowCount);
    return query.kind === "any"
      ? query.parts.reduce((rows, part) => addRows(rows, match(part)), none)
      : query.parts.reduce((rows, part) => intersect([rows, match(part)], rowCount), none.fill(1));
  };
}
