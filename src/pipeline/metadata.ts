import { parseCsv } from "../catalog/csv.ts";
import type { Table } from "../catalog/table.ts";
import { ZarriumError } from "../errors.ts";
import { readUserFile } from "./user-files.ts";

export function readSheet(file: string): Table {
  const table = parseCsv(readUserFile(file, "table").toString(), file);
  if (table.columns.includes("path")) return table;
  throw new ZarriumError(`${file} has no column named path.`, {
    hint: "Add one that names each row's store.",
  });
}

/** The sheets' columns, with a row for each path. */
export function joinSheets(paths: string[], sheets: Table[]): Table {
  const joined: Table = { columns: [], rows: paths.map(() => []) };
  for (const { columns, rows } of sheets) {
    const key = columns.indexOf("path");
    const byPath = new Map(rows.map((row) => [row[key], row]));
    joined.columns.push(...columns.toSpliced(key, 1));
    for (const [index, path] of paths.entries()) {
      joined.rows[index].push(...(byPath.get(path) ?? columns.map(() => "")).toSpliced(key, 1));
    }
  }
  return joined;
}
