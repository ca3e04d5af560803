import { fold } from "./fold.ts";
import type { SearchedColumn } from "./query.ts";

/** `depth` is how many brackets are open after the sign. */
export type Token = { kind: "open" | "close" | "or" | "not"; depth: number } | ValueToken;

export interface ValueToken {
  kind: "value";
  column?: SearchedColumn;
  /** One of `:`, `=`, `>`, `>=`, `<` and `<=`, where there is a column. */
  operator?: string;
  /** As typed, without its quotes. */
  text: string;
  isQuoted: boolean;
  /** It is one of the `LABELS`. */
  isLabel?: boolean;
  /** It was written with `!=`. */
  isNegated?: boolean;
  /** Where the token starts, where its value does, and where both end. */
  start: number;
  valueStart: number;
  end: number;
}

/** Phones and word processors curl quotes. Two in a row stand for one. */
const QUOTED = /["“„]((?:[^"“”]|"")*)["“”]?/y;
const QUOTED_NAME = /["“„]([^"“”]+)["“”]/y;
/** A name with no quotes may have a few words. */
const NAME = /[^\s"“:=<>≤≥]+( [^\s"“:=<>≤≥]+){0,5}?(?<!!)(?= ?(!=|[:=<>≤≥]))/y;
const OPERATOR = / ?(:?[<>]=?|[≤≥]|[!=]?=|:) ?/y;
const USUAL_OPERATOR: Record<string, string> = { "≤": "<=", "≥": ">=", "==": "=", "!=": "=" };
/** Words that mean little apart: `series 12`, `512 × 512`, `10 µM` and `15 January 2024`. */
const LABELS =
  /((series|field) \d+|\d[\d,]*( ?[x×✕] ?\d[\d,]*)+|\d[\d.,]* ?([pnuµμm][mlg](\/[uµμm]?[lg])?|[hd]pf)|\d\d? (jan|feb|ma[ry]|apr|ju[nl]|aug|sep|oct|nov|dec)[a-z]* \d{4})(?=[\s)]|$)/iy;
const WORD = /\S*/y;

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

function columnNamed(name: string, columns: SearchedColumn[]): SearchedColumn | undefined {
  const plain = (text: string): string => fold(text).replace(/[ _]+/g, " ").trim();
  return (
    columns.find((column) => column.name === name) ??
    columns.find((column) => plain(column.name) === plain(name)) ??
    columns.find((column) =>
      [column.label, column.filterLabel ?? ""].some((own) => plain(own) === plain(name)),
    )
  );
}

/** Never fails. A sign is an operator only where it cannot be part of a name, as it is in `Tg(kdrl:EGFP)` or `-/-`. */
export function tokenize(text: string, columns: SearchedColumn[]): Token[] {
  const tokens: Token[] = [];
  let depth = 0;
  for (let at = 0; at < text.length; ) {
    const word = matchAt(WORD, text, at)?.[0] ?? "";
    const previous = tokens.at(-1)?.kind;
    const hasNext = /\S/.test(text.slice(at + word.length));
    // At either end these are words, as `or` is on the way to `organoid`.
    const isBetween = hasNext && (previous === "value" || previous === "close");
    const sign = signAt(word, depth);
    if (isBetween && /^(or|\|\|?)$/i.test(word)) {
      tokens.push({ kind: "or", depth });
      at += word.length;
    } else if (hasNext && /^NOT($|\()/.test(word)) {
      tokens.push({ kind: "not", depth });
      at += "NOT".length;
    } else if (sign) {
      depth += sign === "open" ? 1 : sign === "close" ? -1 : 0;
      tokens.push({ kind: sign, depth });
      at += sign === "or" ? 2 : 1;
    } else if (/^(|-|·|AND)$/.test(word) || (isBetween && /^(and|&&?)$/.test(word))) {
      at += word.length || 1;
    } else {
      const token = valueAt(text, at, depth, columns);
      tokens.push(token);
      at = token.end;
    }
  }
  return tokens;
}

function signAt(word: string, depth: number): Exclude<Token["kind"], "value"> | undefined {
  if (/^OR($|[()])/.test(word)) return "or";
  if (/^-[\p{L}\p{N}"“„(]/u.test(word)) return "not";
  if (word[0] === ")" && depth > 0) return "close";
  // In (GGGGS)3, the bracket closes inside the word.
  if (word[0] !== "(") return undefined;
  const unquoted = word.slice(1).replace(/["“„].*/s, "");
  return /^\)*[^)(]/.test(unquoted.slice(unmatchedClose(unquoted))) ? undefined : "open";
}

/** The index of the first `)` that the word itself did not open, else its length. */
function unmatchedClose(word: string): number {
  let open = 0;
  for (let at = 0; at < word.length; at++) {
    if (word[at] === "(") open++;
    else if (word[at] === ")" && open-- === 0) return at;
  }
  return word.length;
}

function valueAt(text: string, start: number, depth: number, columns: SearchedColumn[]): ValueToken {
  const name = matchAt(QUOTED_NAME, text, start) ?? matchAt(NAME, text, start);
  const sign = name && matchAt(OPERATOR, text, start + name[0].length);
  const column = sign ? columnNamed(/^["“„]/.test(name[0]) ? name[1] : name[0], columns) : undefined;
  // After `tissue: `, another column's term is no value.
  const isBare =
    column &&
    name &&
    sign?.[0].endsWith(" ") &&
    startsTerm(text, start + name[0].length + sign[0].length, columns);
  const valueStart = start + (column && name && sign ? name[0].length + sign[0].length - Number(isBare) : 0);
  const operator = column && sign?.[1].replace(/^:(?=.)/, "");
  const place = {
    kind: "value",
    column,
    operator: operator && (USUAL_OPERATOR[operator] ?? operator),
    isNegated: operator === "!=",
    start,
    valueStart,
  } as const;
  const label = matchAt(LABELS, text, valueStart)?.[0];
  if (label) return { ...place, text: label, isQuoted: false, isLabel: true, end: valueStart + label.length };
  const quoted = matchAt(QUOTED, text, valueStart);
  if (quoted)
    return {
      ...place,
      text: quoted[1].replaceAll('""', '"'),
      isQuoted: true,
      isLabel: matchAt(LABELS, quoted[1], 0)?.[0] === quoted[1],
      end: valueStart + quoted[0].length,
    };
  const word = matchAt(WORD, text, valueStart)?.[0] ?? "";
  const value = depth > 0 ? word.slice(0, unmatchedClose(word)) : word;
  return { ...place, text: value, isQuoted: false, end: valueStart + value.length };
}

function startsTerm(text: string, at: number, columns: SearchedColumn[]): boolean {
  const name = matchAt(NAME, text, at)?.[0];
  return (
    /^(OR|AND|NOT)\b|^-[^\d.]|^[()]/.test(text.slice(at)) ||
    (name !== undefined && !!columnNamed(name, columns))
  );
}

/** Text as it has to be typed to stand for itself. */
export function quoteIfNeeded(text: string): string {
  return /^(OR|AND|NOT|)$|^[-|&·]|\.\.|[\s"“”„():=<>≤≥*]/i.test(text)
    ? `"${text.replace(/["“”]/g, '""')}"`
    : text;
}
