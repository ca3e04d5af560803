import { gzipSync } from "node:zlib";
import { type ColumnTable, cellAt } from "../../catalog/columns.ts";
import type { Details } from "../../catalog/details.ts";
import { SITE_FORMAT } from "../../catalog/site-format.ts";
import { factsOf } from "../../viewers/facts.ts";
import { type FactsPart, factsPartPath, ROWS_PER_PART } from "../../viewers/target.ts";
import type { SiteFiles } from "../site-files.ts";

/** What the cards' viewer buttons need. A page of cards would otherwise fetch most of the details. */
export async function writeViewerFacts(
  { columns, rowCount }: ColumnTable,
  details: Map<string, Details>,
  files: SiteFiles,
): Promise<void> {
  const ids = columns.find(({ name }) => name === "id");
  for (let first = 0; first < rowCount; first += ROWS_PER_PART) {
    const part: FactsPart = { format: SITE_FORMAT, facts: {} };
    for (let row = first; row < Math.min(first + ROWS_PER_PART, rowCount); row++) {
      const known = details.get(cellAt(ids, row));
      if (known) part.facts[known.id] = factsOf(known);
    }
    const json = JSON.stringify(part);
    await files.writeFrom(factsPartPath(first), json, async () => gzipSync(json));
  }
}
