import { fold } from "./fold.ts";
import { QUERY_LIMITS } from "./parse.ts";
import type { SearchedColumn, TextTerm } from "./query.ts";
import { readingsOf } from "./readings.ts";
import { quoteIfNeeded, tokenize, type ValueToken } from "./tokens.ts";
import { valuesOf } from "./vocabulary.ts";

export interface Completion {
  kind: "column" | "value";
  label: string;
  /** For a value: its column's heading, and how many rows of the whole table have it. */
  column?: string;
  rows?: number;
  /** The whole text with this choice taken, and where the caret then goes. */
  search: string;
  caret: number;
}

const MOST = { shown: 8, columns: 3 };

/** Column names and values that the word at the caret could become; if it matches no row, those near it. */
export async function complete(
  text: string,
  caret: number,
  columns: SearchedColumn[],
  matchesAnyRow: (term: TextTerm) => boolean,
): Promise<Completion[]> {
  if (text.length > QUERY_LIMITS.length) return [];
  const token = tokenize(text, columns).find(
    (found): found is ValueToken => found.kind === "value" && found.start < caret && caret <= found.end,
  );
  if (!token || /[<>]/.test(token.operator ?? "") || token.isNegated || caret < token.valueStart) return [];
  const typed = fold(token.text);
  if (!token.column && !typed) return [];
  const readings = readingsOf(typed);
  const taking = (replacement: string): Pick<Completion, "search" | "caret"> => {
    const rest = text.slice(token.end);
    return {
      search:
        text.slice(0, token.start) + replacement + (replacement.endsWith(" ") ? rest.trimStart() : rest),
      caret: token.start + replacement.length,
    };
  };

  let names = token.column
    ? []
    : columns.filter(({ name, label }) => [name, label].some((own) => startsWord(fold(own), typed)));
  const asked = token.column ? [token.column] : typed.length < 2 ? [] : columns;
  const offering = (await Promise.all(asked.map(valuesOf))).filter(({ isWhole }) => isWhole || token.column);
  let values = offering
    .flatMap(({ column, values }) =>
      values
        .filter(({ folded }) => readings.some((reading) => startsWord(folded, reading)))
        .slice(0, MOST.shown)
        .map((value) => ({ column, ...value })),
    )
    .sort(
      (a, b) => Number(b.folded.startsWith(typed)) - Number(a.folded.startsWith(typed)) || b.rows - a.rows,
    );
  const term: TextTerm = { kind: "text", column: token.column?.name, text: typed, readings };
  if (names.length + values.length === 0 && typed.trim() && !matchesAnyRow(term)) {
    const { rankNear } = await import("./typos.ts");
    const all = offering.flatMap(({ column, values }) => values.map((value) => ({ column, ...value })));
    values = rankNear(
      typed,
      all.sort((a, b) => b.rows - a.rows),
    ).slice(0, MOST.shown);
    const headings = token.column ? [] : columns.map((column) => ({ column, folded: fold(column.label) }));
    names = rankNear(typed, headings).map(({ column }) => column);
  }
  return [
    ...names
      .slice(0, MOST.columns)
      .map(
        ({ name, label }): Completion => ({ kind: "column", label, ...taking(`${quoteIfNeeded(name)}:`) }),
      ),
    ...values.map(
      ({ column, text: label, rows }): Completion => ({
        kind: "value",
        label,
        column: column.label,
        rows,
        ...taking(`${quoteIfNeeded(column.name)}=${quoteIfNeeded(label)} `),
      }),
    ),
  ].slice(0, MOST.shown);
}

function startsWord(folded: string, typed: string): boolean {
  for (let at = folded.indexOf(typed); at >= 0; at = folded.indexOf(typed, at + 1)) {
    if (at === 0 || !/[\p{L}\p{N}]/u.test(folded[at - 1])) return true;
  }
  return false;
}
