import type { Details } from "../../catalog/site/details.ts";
import {
  type DetailsPart,
  detailsPartPath,
  idPrefixes,
  SITE_FORMAT,
} from "../../catalog/site/site-format.ts";
import type { SiteFiles } from "../output/site-writer.ts";

/** 16, 256 or 4,096 files: hosts cap their number, and a visitor loads a whole one to see an image. */
export function detailsPrefixFor(imageCount: number): number {
  return imageCount <= 2_000 ? 1 : imageCount <= 100_000 ? 2 : 3;
}

/** Every part is written, even an empty one, so that the page never asks for a file that is missing. */
export async function writeDetailsParts(
  details: Map<string, Details>,
  prefixLength: number,
  files: SiteFiles,
): Promise<void> {
  const parts = new Map<string, [string, Details][]>();
  for (const prefix of idPrefixes(prefixLength)) parts.set(detailsPartPath(prefix, prefixLength), []);
  for (const entry of details) parts.get(detailsPartPath(entry[0], prefixLength))?.push(entry);

  for (const [path, entries] of parts) {
    // Images finish rendering in any order.
    entries.sort(([a], [b]) => (a < b ? -1 : 1));
    const part: DetailsPart = { format: SITE_FORMAT, details: Object.fromEntries(entries) };
    await files.write(path, JSON.stringify(part));
  }
}
