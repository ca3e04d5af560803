/**
 * An index is one run of bytes, cut into parts that are each gzipped. It holds the header's length (four bytes,
 * lowest first), the header as JSON, and then for each column its codes, if it lists them, and its values.
 *
 * Codes lie in planes: the lowest byte of each, then the next. 0 stands for the first code not yet met, and any
 * other number for itself less one.
 */

/** Raise it when a reader would misread. It is in each part's name too, so a reader need not fetch what it cannot read. */
export const INDEX_FORMAT = 1;

/** Before compression. Some hosts refuse files above 10 MB. */
export const PART_BYTES = 8_000_000;

export const PART_PATH = new RegExp(`^search/${INDEX_FORMAT}-[0-9a-f]+\\.bin$`);

export function partPath(digest: string): string {
  return `search/${INDEX_FORMAT}-${digest}.bin`;
}

export interface Header {
  format: number;
  rows: number;
  columns: ColumnHeader[];
}

export interface ColumnHeader {
  name: string;
  entries: number;
  /** Without codes, a column has one entry, or one for each row. */
  hasCodes: boolean;
  values: ValuesHeader;
}

export type ValuesHeader =
  /** UTF-8, each text ended by 0xff. */
  | { kind: "texts"; bytes: number }
  /** Sixteen hex digits each, as eight bytes. */
  | { kind: "ids" }
  /** The frames as texts, then the frame of each entry as codes. `base` is the place of a column that is not framed. */
  | { kind: "framed"; base: number; frames: number; bytes: number };

/** Stands in a frame for the base column's cell, in the first row that has the entry. */
export const HOLE = "\0";

export const ID_BYTES = 8;

export function planesFor(entries: number): number {
  return entries < 2 ** 8 ? 1 : entries < 2 ** 16 ? 2 : 3;
}
