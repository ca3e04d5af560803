import { gzipSync } from "node:zlib";
import { idPrefixes, type RowsPart, rowsPartPath, SITE_FORMAT } from "../../catalog/site/site-format.ts";
import { type ColumnTable, cellAt } from "../../catalog/table/columns.ts";
import type { SiteFiles } from "../output/site-writer.ts";

/** The index of this many rows loads about as soon as one more file would. */
const FEW_ROWS = 2_000;

/**
 * Writes the table again, split by the ids' first digits, so that `?image=` need not wait for the index.
 * Gives the number of those digits, or nothing for a small site whose images all have pages.
 */
export async function writeRowParts(
  { columns, rowCount }: ColumnTable,
  maxImagePages: number,
  files: SiteFiles,
): Promise<number | undefined> {
  if (rowCount <= Math.min(FEW_ROWS, maxImagePages)) return undefined;
  // 16, 256 or 4,096 files, of at most about a thousand rows each.
  const digits = rowCount <= 16_000 ? 1 : rowCount <= 250_000 ? 2 : 3;
  const ids = columns.find(({ name }) => name === "id");
  const parts = new Map(idPrefixes(digits).map((prefix) => [prefix, [] as number[]]));
  for (let row = 0; row < rowCount; row++) parts.get(cellAt(ids, row).slice(0, digits))?.push(row);

  for (const [prefix, rows] of parts) {
    const part: RowsPart = {
      format: SITE_FORMAT,
      columns: columns.map((column) => ({
        name: column.name,
        cells: rows.map((row) => cellAt(column, row)),
      })),
    };
    const json = JSON.stringify(part);
    const path = rowsPartPath(prefix, digits);
    await files.writeFrom(path, json, async () => gzipSync(json));
  }
  return digits;
}
