import { parseCsv } from "./csv.ts";
import type { Table } from "./table.ts";

export { findColumn } from "./table.ts";

export interface ReadOptions {
  /** Default: "auto". */
  delimiter?: string;
  /** Names that the header is likely to hold, which help to find it under a title. */
  expectedColumns?: string[];
  /** For a table that Zarrium wrote: UTF-8 with commas, and nothing is trimmed or left out. */
  exact?: boolean;
}

export function readTable(
  bytes: Uint8Array,
  file: string,
  options: ReadOptions = {},
): { table: Table; warnings: string[] } {
  return { table: parseCsv(new TextDecoder().decode(bytes), file, options.delimiter), warnings: [] };
}
