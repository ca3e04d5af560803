import { beyond, rangeBetween } from "./bounds.ts";
import { fold } from "./fold.ts";
import type { Query, RangeTerm, SearchedColumn } from "./query.ts";
import { readingsOf } from "./readings.ts";
import { type Token, tokenize, type ValueToken } from "./tokens.ts";

export const QUERY_LIMITS = { length: 4000, terms: 200, nesting: 20 };

export interface ParsedQuery {
  /** Absent where the text asks for nothing, as while `tissue:` is being typed. */
  query?: Query;
  /** What was not understood, in words for the user. */
  notes: string[];
}

const WHOLE_PATH = /^\s*([a-z]:|~|\w+:\/)?[\\/]/i;

/** Matches no row. */
const NOTHING: Query = { kind: "any", parts: [] };

/** Never throws. Words side by side bind more tightly than OR. */
export function parseQuery(text: string, columns: SearchedColumn[]): ParsedQuery {
  const refusal = (cause: string): ParsedQuery => ({ query: NOTHING, notes: [`This search ${cause}.`] });
  if (text.length > QUERY_LIMITS.length) return refusal(`is longer than ${QUERY_LIMITS.length} characters`);
  const tokens = tokenize(text, columns);
  if (tokens.filter(({ kind }) => kind === "value").length > QUERY_LIMITS.terms)
    return refusal(`has more than ${QUERY_LIMITS.terms} words`);
  if (tokens.some((token) => token.kind === "open" && token.depth > QUERY_LIMITS.nesting))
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
    if (token.kind === "value") {
      const term = termOf(token, notes);
      if (term && token.isNegated) return { kind: "not", part: term };
      if (!term || token.column) return term;
      const dates = token.isLabel ? columns.filter(({ type }) => type === "date") : [];
      const days = dates.flatMap((column) => rangeBetween(column, token.text, token.text) ?? []);
      return days.length > 0 ? { kind: "any", parts: [term, ...days] } : orPlace(term, token.text);
    }
    if (token.kind === "open") return group();
    const next = tokens[at]?.kind;
    const part = next === "value" || next === "open" ? operand(tokens[at++]) : undefined;
    return part && { kind: "not", part };
  }
  const query = group();
  // A pasted path may have spaces in it.
  return { query: query && tokens.length > 1 && WHOLE_PATH.test(text) ? orPlace(query, text) : query, notes };
}

/** Text that could be an image's address finds that image too. */
function orPlace(query: Query, typed: string): Query {
  const text = fold(typed).trim();
  return /\w.*[\\/].|^[0-9a-f]{16}$/.test(text)
    ? { kind: "any", parts: [query, { kind: "place", text }] }
    : query;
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
  const range = column && rangeOf(token, column);
  if (range) return range;
  if (column && operator === "=" && !isQuoted && /[^*]\*$/.test(text))
    return termOf({ ...token, operator: ":", text: token.text.slice(0, -1), isQuoted: true }, notes);
  if (column && operator === "=")
    return { kind: "equals", column: column.name, text: text.trim(), readings: readingsOf(text.trim()) };
  if (column && (operator !== ":" || (column.type !== "text" && text.includes("..")))) {
    const example =
      column.type === "date"
        ? "a date like 2024-01-31"
        : `a number${column.unit ? ` in ${column.unit}` : ""}`;
    notes.push(
      column.type === "text"
        ? `${column.label} holds text, not numbers or dates, so it has no ranges. ${column.ambiguity ?? ""}`.trim()
        : `${column.label} needs ${example}, not “${token.text}”.`,
    );
    return NOTHING;
  }
  return {
    kind: "text",
    column: column?.name,
    text,
    readings: readingsOf(text),
    isWhole: token.isLabel,
    place: isQuoted ? undefined : { start: token.valueStart, end: token.end },
  };
}

function rangeOf({ operator, text }: ValueToken, column: SearchedColumn): RangeTerm | undefined {
  const ends = text.split("..");
  if (ends.length === 2 && (operator === ":" || operator === "="))
    return rangeBetween(column, ends[0], ends[1]);
  const range = rangeBetween(column, text, text);
  // A number after a colon is a substring, like any other text.
  if (!range || (operator === ":" && column.type === "number")) return undefined;
  if (operator === ">") return { ...range, min: beyond(range.max, 1), max: Infinity };
  if (operator === "<") return { ...range, min: -Infinity, max: beyond(range.min, -1) };
  if (operator === ">=") return { ...range, max: Infinity };
  return operator === "<=" ? { ...range, min: -Infinity } : range;
}
