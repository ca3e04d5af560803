import type { Table } from "./table.ts";

export interface Subject {
  path: string;
  groupPath: string;
  kind: "image" | "field" | "plate";
  plate?: string;
  well?: string;
  title?: string;
}

export interface Sheet {
  file: string;
  table: Table;
}

export function joinSheets(
  subjects: Subject[],
  sheets: Sheet[],
  options: { join?: string; reserved: string[] },
): { table: Table; notes: string[]; warnings: string[] } {
  const joined: Table = { columns: [], rows: subjects.map(() => []) };
  for (const {
    table: { columns, rows },
  } of sheets) {
    const key = columns.indexOf(options.join ?? "path");
    const byPath = new Map(rows.map((row) => [row[key], row]));
    joined.columns.push(...columns.toSpliced(key, 1));
    for (const [index, { path }] of subjects.entries()) {
      joined.rows[index].push(...(byPath.get(path) ?? columns.map(() => "")).toSpliced(key, 1));
    }
  }
  return { table: joined, notes: [], warnings: [] };
}
