import type { Config } from "../catalog/config.ts";
import { ZarriumError } from "../errors.ts";
import type { StoreOpener } from "../storage/location.ts";
import { isUrl } from "../storage/remote-address.ts";
import { idOf } from "./digest.ts";
import { type Image, type Plate, sortedByPlace } from "./discover/inventory.ts";
import { accessOf, clashOf, requireImages, type SearchOptions, type Survey, survey } from "./discover.ts";
import { collectListed } from "./listing/listed-entries.ts";
import { isTableSource, readListing } from "./listing/read-listing.ts";
import type { OnProgress } from "./progress.ts";
import { type Collection, type Entry, uriOf } from "./site/entries.ts";

export interface CollectOptions extends SearchOptions {
  baseUrl?: string;
  /** The real path of a folder not to enter. */
  skip?: string;
  onProgress?: OnProgress;
}

/** The rows of the tables among the sources, then the images in the others. Throws where there is nothing. */
export async function collect(
  sources: string[],
  config: Config,
  options: CollectOptions,
  opener: StoreOpener,
): Promise<Collection> {
  const parts: Collection[] = [];
  for (const source of sources.filter(isTableSource)) {
    const listing = await readListing(source, config, accessOf(options), opener);
    const part = await collectListed(listing, config, options, opener);
    const [failure] = part.failures;
    // A table of cards is worth publishing while a server is down, but not one whose paths all lead nowhere.
    const isLost = part.entries.every(({ isUnreadable, uri, path }) => isUnreadable && !uri && !isUrl(path));
    if (part.entries.length === 0 || (isLost && !options.baseUrl)) {
      throw new ZarriumError(
        `${listing.file} names no image that can be read.${failure ? `\n  ${failure.path}: ${failure.message}` : ""}`,
        {
          hint: `Its column "${listing.table.columns[listing.at.path]}" was taken for the paths: set data.pathColumn in the config to choose another, or --base-url to say where they start. To add a sheet's columns to images, use --metadata.`,
        },
      );
    }
    parts.push(part);
  }
  const others = sources.filter((source) => !isTableSource(source));
  if (others.length > 0) {
    const found = await survey(others, options, opener);
    requireImages(found, parts.length > 0);
    parts.push(await collectFound(found, options.baseUrl, opener));
  }
  if (parts.length === 1) return parts[0];

  const entries = parts.flatMap((part) => part.entries);
  const ids = new Set<string>();
  for (const { id, path } of entries) {
    if (ids.has(id)) throw clashOf(path);
    ids.add(id);
  }
  return {
    entries,
    failures: parts.flatMap((part) => part.failures),
    warnings: parts.flatMap((part) => part.warnings),
    data: parts.flatMap((part) => part.data),
  };
}

async function collectFound(
  found: Survey,
  baseUrl: string | undefined,
  opener: StoreOpener,
): Promise<Collection> {
  const entries: Entry[] = [];
  for (const subject of sortedByPlace<Image | Plate>([...found.plates, ...found.images])) {
    // A remote source keeps its own URL.
    const uri = await uriOf(subject, isUrl(subject.location.source) ? undefined : baseUrl, opener);
    entries.push({ id: idOf(subject), path: subject.path, groupPath: subject.groupPath, uri, subject });
  }
  // A source that is itself a store lies under its own name.
  const stores = new Set(
    found.images.filter(({ location }) => location.key === "").map(({ location }) => location.source),
  );
  const data = found.sources
    .filter(({ location }) => !isUrl(location.source))
    .map(({ prefix, name, location: { source } }) => ({
      prefix: [prefix, stores.has(source) && name].filter(Boolean).join("/"),
      path: source,
    }));
  return { entries, failures: found.failures, warnings: found.warnings, data };
}
