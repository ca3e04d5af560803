import { UNLISTED, VARIABLES_COLUMN } from "../../catalog/site/spatial-contents.ts";
import { countOf } from "../../words.ts";
import { type Query, type Term, wantedTerms } from "../language/query.ts";
import type { IndexedColumn } from "./column.ts";
import { countRows, type RowSet } from "./row-set.ts";

/** Says how many images a search for a gene could not look into. */
export function unlistedNotes(
  query: Query | undefined,
  searched: IndexedColumn[],
  match: (query: Query) => RowSet,
): string[] {
  const variables = searched.find(({ name }) => name === VARIABLES_COLUMN);
  if (!variables) return [];
  const finds = (term: Term): boolean => match(term).includes(1);
  // A bare word may be a gene if it is another image's variable or channel, or is nowhere.
  const mayBeGene = (term: Term): boolean => {
    if ((term.kind !== "text" && term.kind !== "equals") || term.text === UNLISTED) return false;
    if (term.column !== undefined) return term.column === VARIABLES_COLUMN;
    return !finds(term) || [VARIABLES_COLUMN, "channel_names"].some((column) => finds({ ...term, column }));
  };
  if (![...wantedTerms(query), ...wantedTerms(query, false)].some(mayBeGene)) return [];
  const count = countRows(match({ kind: "equals", column: VARIABLES_COLUMN, text: UNLISTED }));
  if (count === 0) return [];
  // A user's own column keeps its name, if that is our heading.
  const heading = variables.label.toLowerCase();
  const isTaken = searched.some(
    (other) =>
      other !== variables &&
      [other.name, other.label, other.filterLabel].some((name) => name?.toLowerCase() === heading),
  );
  return [
    `The genes of ${countOf(count, "image")} were not all searched, as a whole transcriptome or an unreadable table is not listed. To see which, search for ${isTaken ? VARIABLES_COLUMN : heading}="${UNLISTED}".`,
  ];
}
