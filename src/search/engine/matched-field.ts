import type { Card } from "../../catalog/display/card.ts";
import { type Title, titleText } from "../../catalog/display/title.ts";
import { VARIABLES_COLUMN } from "../../catalog/site/spatial-contents.ts";
import { listSome } from "../../words.ts";
import { fold } from "../language/fold.ts";
import { excerpt } from "../language/highlight.ts";
import type { Term } from "../language/query.ts";
import type { IndexedColumn } from "./column.ts";

export function highlightsOf(terms: Term[]): string[] {
  return [...new Set(terms.flatMap((term) => textsOf(term)))].filter(Boolean);
}

function textsOf(term: Term): string[] {
  return term.kind === "range" || term.kind === "place" ? [] : (term.readings ?? [term.text]);
}

/** The first of `columns` in which a row matches a term that its title does not show. */
export function matchedField(
  row: number,
  title: Title,
  terms: Term[],
  columns: IndexedColumn[],
): Card["match"] {
  if (terms.length === 0) return undefined;
  const shown = fold(titleText(title));
  const unseen = terms.filter((term) => !textsOf(term).some((text) => shown.includes(text)));
  for (const term of unseen) {
    const column = columns.find((column) => matchesCell(term, column, column.codes[row]));
    if (!column) continue;
    const code = column.codes[row];
    if (column.name === VARIABLES_COLUMN)
      return { label: column.label, text: matchingNames(column.textOf(code), term) };
    const text = column.holdsLists ? column.itemsOf(code).join(", ") : column.textOf(code);
    return { label: column.label, text: excerpt(text, highlightsOf([term])) };
  }
  return undefined;
}

/** Of a panel's thousands of genes, the few that match. The shortest is the nearest. */
function matchingNames(cell: string, term: Term): string {
  const texts = textsOf(term);
  const names = cell.split(",").filter((name) => texts.some((text) => fold(name).includes(text)));
  return names.length > 0 ? listSome(names.sort((a, b) => a.length - b.length)) : excerpt(cell, texts);
}

function matchesCell(term: Term, column: IndexedColumn, code: number): boolean {
  if (term.column !== undefined && term.column !== column.name) return false;
  if (term.kind === "range") return column.numbers[code] >= term.min && column.numbers[code] <= term.max;
  const cell = column.textOf(code);
  if (term.kind === "equals")
    return [cell, ...column.itemsOf(code)].some((value) => textsOf(term).includes(fold(value).trim()));
  const folded = fold(cell);
  return textsOf(term).some((text) => folded.includes(text));
}
