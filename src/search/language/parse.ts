import { beyond, boundsOf } from "./bounds.ts";
import { fold } from "./fold.ts";
import type { Query, RangeTerm, SearchedColumn } from "./query.ts";
import { type Token, tokenize, type ValueToken } from "./tokens.ts";

export const QUERY_LIMITS = { length: 4000, terms: 200, nesting: 20 };

export interface ParsedQuery {
  /** Absent where the text asks for nothing, as while `tissue:` is being typed. */
  query?: Query;
  /** What was not understood, in words for the user. */
  notes: string[];
}

/** Matches no row. */
const NOTHING: Query = { kind: "any", parts: [] };

/** Never throws. Words side by side bind more tightly than OR. */
export function parseQuery(text: string, columns: SearchedColumn[]): ParsedQuery {
  const refusal = (cause: string): ParsedQuery => ({ query: NOTHING, notes: [`This search ${cause}.`] });
  if (text.length > QUERY_LIMITS.length) return refusal(`is longer than ${QUERY_LIMITS.length} characters`);
  const tokens = tokenize(text, columns);
  if (tokens.filter(({ kind }) => kind === "value").length > QUERY_LIMITS.terms)
    return refusal(`has more than ${QUERY_LIMITS.terms} words`);
  if (nestingOf(tokens) > QUERY_LIMITS.nesting)
    return refusal(`has brackets more than ${QUERY_LIMITS.nesting} deep`);

  const notes: string[] = [];
  let at = 0;
  function group(): Query | undefined {
    const choices: (Query | undefined)[][] = [[]];
    for (let token = tokens[at++]; token && token.kind !== "close"; token = tokens[at++]) {
      if (token.kind === "or") choices.push([]);
      else choices[choices.length - 1].push(operand(token));
    }
    return combine(
      "any",
      choices.map((parts) => combine("all", parts)),
    );
  }
  function operand(token: Token): Query | undefined {
    if (token.kind === "value") return termOf(token, notes);
    if (token.kind === "open") return group();
    const next = tokens[at]?.kind;
    const part = next === "value" || next === "open" ? operand(tokens[at++]) : undefined;
    return part && { kind: "not", part };
  }
  return { query: group(), notes };
}

function nestingOf(tokens: Token[]): number {
  let depth = 0;
  let deepest = 0;
  for (const { kind } of tokens) {
    depth += kind === "open" ? 1 : kind === "close" ? -1 : 0;
    deepest = Math.max(deepest, depth);
  }
  return deepest;
}

function combine(kind: "all" | "any", maybe: (Query | undefined)[]): Query | undefined {
  const parts = maybe.filter((part) => part !== undefined);
  return parts.length > 1 ? { kind, parts } : parts[0];
}

function termOf(token: ValueToken, notes: string[]): Query | undefined {
  const { column, operator = ":", isQuoted } = token;
  const text = fold(token.text);
  if (column && operator === "=" && isQuoted && text === "")
    return { kind: "equals", column: column.name, text };
  if (text.trim() === "") return undefined;
  const range = column && column.type !== "text" ? rangeOf(token, column.name, column.type) : undefined;
  if (range) return range;
  if (column && operator === "=") return { kind: "equals", column: column.name, text: text.trim() };
  if (column && (operator !== ":" || (column.type !== "text" && text.includes("..")))) {
    const example = column.type === "date" ? "a date like 2024-01-31" : "a number";
    notes.push(
      column.type === "text"
        ? `${column.label} holds text, not numbers or dates, so it has no ranges.`
        : `${column.label} needs ${example}, not “${token.text}”.`,
    );
    return NOTHING;
  }
  return {
    kind: "text",
    column: column?.name,
    text,
    place: isQuoted ? undefined : { start: token.valueStart, end: token.end },
  };
}

function rangeOf(
  { operator, text }: ValueToken,
  column: string,
  type: "number" | "date",
): RangeTerm | undefined {
  const between = (min = Number.NEGATIVE_INFINITY, max = Number.POSITIVE_INFINITY): RangeTerm => ({
    kind: "range",
    column,
    min,
    max,
  });
  const ends = text.split("..");
  if (ends.length === 2 && (operator === ":" || operator === "=")) {
    const [from, to] = ends.map((end) => (end === "" ? [] : boundsOf(end, type)));
    return from && to && between(from[0], to[1]);
  }
  const [first, last] = boundsOf(text, type) ?? [];
  // A number after a colon is a substring, like any other text.
  if (first === undefined || last === undefined || (operator === ":" && type === "number")) return undefined;
  if (operator === ">" || operator === ">=") return between(operator === ">" ? beyond(last, 1) : first);
  if (operator === "<" || operator === "<=")
    return between(undefined, operator === "<" ? beyond(first, -1) : last);
  return between(first, last);
}
