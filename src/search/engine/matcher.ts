import type { Query, Term } from "../language/query.ts";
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
    const asked = term.kind === "range" ? `${term.min} ${term.max}` : term.text;
    return terms.get([term.kind, term.column, asked, "isWhole" in term && term.isWhole], () =>
      term.kind === "place"
        ? findPlace(term.text)
        : columnsFor(term).reduce(
            (rows, column) => addRowsWhere(rows, column.codes, column.matching(term)),
            noRows(rowCount),
          ),
    );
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
