import { fold } from "./fold.ts";
import { gradually, STEP_VALUES } from "./gradual.ts";
import { QUERY_LIMITS } from "./parse.ts";
import type { SearchedColumn } from "./query.ts";
import { quoteIfNeeded, tokenize, type ValueToken } from "./tokens.ts";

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

interface Value {
  text: string;
  folded: string;
  rows: number;
}

const MOST = { shown: 8, columns: 3, values: 30_000, length: 80 };

/** The commonest first. Of a column that names each image, only the first values are kept. */
export const valuesOf = gradually(function* (column: SearchedColumn) {
  const values: Value[] = [];
  let count = 0;
  for (const [text, rows] of column.values()) {
    if (count++ === MOST.values) break;
    if (text && text.length <= MOST.length) values.push({ text, folded: fold(text), rows });
    if (count % STEP_VALUES === 0) yield;
  }
  return { values: values.sort((a, b) => b.rows - a.rows), isWhole: count <= MOST.values };
});

/** Column names and values that the word at the caret could become. */
export function complete(text: string, caret: number, columns: SearchedColumn[]): Completion[] {
  if (text.length > QUERY_LIMITS.length) return [];
  const token = tokenize(text, columns).find(
    (found): found is ValueToken => found.kind === "value" && found.start < caret && caret <= found.end,
  );
  if (!token || /[<>]/.test(token.operator ?? "") || caret < token.valueStart) return [];
  const typed = fold(token.text);
  if (!token.column && !typed) return [];
  const taking = (replacement: string): Pick<Completion, "search" | "caret"> => {
    const rest = text.slice(token.end);
    return {
      search:
        text.slice(0, token.start) + replacement + (replacement.endsWith(" ") ? rest.trimStart() : rest),
      caret: token.start + replacement.length,
    };
  };

  const names = token.column
    ? []
    : columns.filter(({ name, label }) => [name, label].some((own) => startsWord(fold(own), typed)));
  const sources = token.column
    ? [token.column]
    : typed.length < 2
      ? []
      : columns.filter((column) => valuesOf(column).result.isWhole);
  const values = sources
    .flatMap((column) =>
      firstMatches(valuesOf(column).result.values, typed).map((value) => ({ column, ...value })),
    )
    .sort(
      (a, b) => Number(b.folded.startsWith(typed)) - Number(a.folded.startsWith(typed)) || b.rows - a.rows,
    );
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

function firstMatches(values: Value[], typed: string): Value[] {
  const matches: Value[] = [];
  for (const value of values)
    if (startsWord(value.folded, typed) && matches.push(value) === MOST.shown) break;
  return matches;
}

function startsWord(folded: string, typed: string): boolean {
  for (let at = folded.indexOf(typed); at >= 0; at = folded.indexOf(typed, at + 1)) {
    if (at === 0 || !/[\p{L}\p{N}]/u.test(folded[at - 1])) return true;
  }
  return false;
}
