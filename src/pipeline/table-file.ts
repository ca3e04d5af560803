import { type ReadOptions, readTable } from "../catalog/read-table.ts";
import type { Table } from "../catalog/table.ts";
import { readUserFile } from "./user-files.ts";

export async function readTableFile(
  path: string,
  options: ReadOptions = {},
): Promise<{ table: Table; warnings: string[] }> {
  return readTable(readUserFile(path, "table"), path, options);
}
