import type { Spelling } from "./corrections.ts";
import { parseQuery } from "./parse.ts";
import { type SearchedColumn, type Term, wantedTerms } from "./query.ts";

const MOST_MISSPELT = 5;

/**
 * Only a word that matches no row at all is taken for a typo, so a right one never finds more than itself.
 * `named` are the columns that a search can name. Corrections are taken from the words of `columns` alone.
 */
export async function checkSpelling(
  text: string,
  columns: SearchedColumn[],
  matchesAnyRow: (term: Term) => boolean,
  named = columns,
): Promise<Spelling> {
  const terms = wantedTerms(parseQuery(text, named).query);
  const isAddress = terms.some((term) => term.kind === "place" && matchesAnyRow(term));
  const misses = terms
    .filter((term) => term.kind === "text")
    .filter((term) => !isAddress && term.place && /...|.\*/.test(term.text) && !matchesAnyRow(term))
    .slice(0, MOST_MISSPELT);
  if (misses.length === 0 && !terms.some((term) => term.kind === "text" && term.text === "not"))
    return { search: text, corrections: [], suggestions: [] };
  const { correct } = await import("./corrections.ts");
  return correct(text, terms, misses, columns);
}
