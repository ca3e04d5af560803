/** What the catalogue answers with. All of it is plain data, which crosses from the worker to the page. */
import type { Card } from "../catalog/display/card.ts";
import type { Bin } from "./facets/bins.ts";
import type { Spelling } from "./language/corrections.ts";
import type { GalleryState, RangeFilter, ValueFilter } from "./state.ts";

/** One page of the gallery. */
export interface Results {
  /** The table's rows. */
  total: number;
  /** How many cards there are. A plate's card may stand for its fields. */
  matches: number;
  /** How many of those are plates. */
  plates: number;
  hasPlates: boolean;
  /** The page asked for, or the last one where that is beyond the end. */
  page: number;
  pageCount: number;
  cards: Card[];
  facets: (FacetCounts | RangeCounts)[];
  /** Absent where all the stores lie in one folder. `isFirst` where it goes before the facets. */
  folders?: FolderCounts & { isFirst: boolean };
  /** The filters and ranges that took effect. A link may carry other parameters, which name no column. `text` is a value as it is shown. */
  filters: (ValueFilter & { label: string; text?: string })[];
  ranges: (RangeFilter & { label: string })[];
  /** What can be sorted by, the user's own first. The table view shows those that are not hidden. */
  columns: ListedColumn[];
  /** Folded, for `markMatches`. */
  highlights: string[];
  spelling?: Omit<Spelling, "search">;
  /** What was not understood in the search. */
  notes: string[];
  /** Where nothing matches: each single step back that would find something, the one that finds most first. */
  undo: Undo[];
}

export interface ListedColumn {
  name: string;
  label: string;
  isHidden?: boolean;
}

/** A facet with no more values than this keeps those that match nothing, so that it holds still. */
export const SHORT_FACET = 6;

export interface FacetCounts {
  kind: "values";
  column: string;
  label: string;
  values: { value: string; count: number }[];
  /** How many more values have matches. */
  unlisted: number;
  /** Set where no value has the text that was sought, and these are the nearest. */
  isNear?: boolean;
}

export interface FolderCounts {
  /** Below its parent. Several names, where a folder holds nothing but the next. */
  name: string;
  /** The value that chooses it. */
  folder: string;
  /** The cards that choosing it would give. */
  count: number;
  isChosen?: boolean;
  /** Whether it, or a folder in it, is chosen. */
  isOpen?: boolean;
  /** Absent where it has none, and empty while it is closed. */
  children?: FolderCounts[];
  /** How many more children have matches. */
  unlisted?: number;
}

export interface RangeCounts {
  kind: "range";
  column: string;
  label: string;
  type: "number" | "date";
  /** Both for `boundsOf`. */
  thousands?: string;
  unit?: string;
  /** The whole table's span in even steps, which no search moves. As a `RangeFilter`, a bin's bounds select its rows. */
  bins: (Bin & { count: number })[];
}

export interface Undo {
  /** Like `the word "retina"`, or `Tissue: liver`. */
  label: string;
  matches: number;
  plates: number;
  state: GalleryState;
}

/** How much of a table with no index has been read. Until all has, results are from its first rows. */
export interface Loading {
  rows: number;
  /** From 0 to 1. Absent where the host does not tell the size. */
  fraction?: number;
}

/** Called as more of such a table has been read, and with nothing at its end. */
export type OnLoading = (loading: Loading | undefined) => void;

/** Where an image stands within a search and its order. */
export interface Neighbours {
  /** From 1, or 0 where the search does not find it. */
  place: number;
  matches: number;
  previous?: Card;
  next?: Card;
}

export type DownloadKind = "csv" | "urls";
