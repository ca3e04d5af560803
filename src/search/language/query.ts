/** A query as a tree. All its text is folded. */
export type Query = Term | { kind: "all" | "any"; parts: Query[] } | { kind: "not"; part: Query };

export type Term = TextTerm | EqualsTerm | RangeTerm | PlaceTerm;

/** A substring of a cell: in one column, or in any that is searched. */
export interface TextTerm {
  kind: "text";
  column?: string;
  text: string;
  /** Every way of writing it that counts, if there are others. */
  readings?: string[];
  /** It does not match within a longer word or number, so `5 µM` is not in `1.5 µM`. */
  isWhole?: boolean;
  /** Where the word stands in what was typed. Absent for a phrase, which is never corrected. */
  place?: { start: number; end: number };
}

/** A whole cell; in a column of lists, also one whole item. Empty text asks for empty cells. */
export interface EqualsTerm {
  kind: "equals";
  column: string;
  text: string;
  readings?: string[];
}

/** The image at an address: see `findPlace`. */
export interface PlaceTerm {
  kind: "place";
  column?: undefined;
  text: string;
}

/** A number, or a date in milliseconds. Both ends are included, and either may be infinite. */
export interface RangeTerm {
  kind: "range";
  column: string;
  min: number;
  max: number;
}

/** What the language needs to know of a column that is searched. */
export interface SearchedColumn {
  name: string;
  /** Its heading on the page, by which it may be named too. */
  label: string;
  /** Its filter's heading, likewise. */
  filterLabel?: string;
  /** Asked only for a column that a query names, so it may be worked out late. */
  readonly type: "text" | "number" | "date";
  /** The signs that part thousands in a number that is typed for it. Asked as late as `type`. */
  readonly thousands?: string;
  /** The unit of its numbers, and why it is text where its cells could be read in two ways. As late. */
  readonly unit?: string;
  readonly ambiguity?: string;
  /** Its distinct values, without markup, each with its number of rows. The items, in a column of lists. */
  values(): Iterable<[value: string, rows: number]>;
}

/** The terms that a row is asked to match, as against those that it must not. */
export function wantedTerms(query: Query | undefined, isWanted = true): Term[] {
  if (!query) return [];
  if ("parts" in query) return query.parts.flatMap((part) => wantedTerms(part, isWanted));
  if (query.kind === "not") return wantedTerms(query.part, !isWanted);
  return isWanted ? [query] : [];
}
