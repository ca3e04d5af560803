import { parseConfig } from "../catalog/config.ts";
import { type Problem, ZarriumError } from "../errors.ts";
import { StoreOpener } from "../storage/location.ts";
import { isUrl } from "../storage/remote-address.ts";
import { type Image, type Plate, sortedByPlace } from "./discover/inventory.ts";
import { requireImages, type SearchOptions, type Survey, survey } from "./discover.ts";
import { joinSheets, readSheet } from "./metadata.ts";
import type { OnProgress } from "./progress.ts";
import { publish } from "./publish.ts";
import { type RenderOptions, stretchOf, withConfigured } from "./render/settings.ts";
import { type Entry, entriesOf, tableOf, uriOf } from "./site/entries.ts";
import { resolveSiteFolder } from "./site/output-folder.ts";
import { SitePictures } from "./site/pictures.ts";
import { SiteWriter } from "./site/site-writer.ts";
import { readUserFile } from "./user-files.ts";

export interface BuildOptions extends SearchOptions, RenderOptions {
  /** Folders, stores, zips or URLs. `NAME=SOURCE` puts `NAME/` before a source's paths. */
  sources: string[];
  /** The site's folder. Default: `site`. */
  output?: string;
  /** The path of a config.json. */
  config?: string;
  title?: string;
  /** Where visitors will reach the local stores. Default: `data/` under the site. */
  baseUrl?: string;
  /** Where the site will be. */
  siteUrl?: string;
  /** The paths of tables whose columns are joined to the images. */
  metadata?: string[];
  /** Renders and writes everything again. */
  force?: boolean;
  onProgress?: OnProgress;
}

export interface BuildResult {
  /** The site's absolute path. */
  output: string;
  /** Fields of plates count as images. */
  images: number;
  plates: number;
  /** Of the pictures: how many this run made, how many it kept, and how many images have no pixels. */
  rendered: number;
  reused: number;
  empty: number;
  /** The site's size, without its cache. */
  files: number;
  bytes: number;
  failures: Problem[];
  warnings: Problem[];
  /** The local sources, each with its place under the site's `data/`. */
  data: { prefix: string; path: string }[];
}

/** Builds a gallery. An image that fails is in the result; it throws only where there is no site to write. */
export async function build(options: BuildOptions): Promise<BuildResult> {
  if (!Array.isArray(options?.sources) || options.sources.length === 0) {
    throw new ZarriumError("There is no source to build from.", {
      hint: 'Call build({ sources: ["FOLDER"] }).',
    });
  }
  const output = resolveSiteFolder(options.output ?? "site");
  const configText = options.config ? readUserFile(options.config, "config").toString() : "{}";
  const { config, warnings: configWarnings } = parseConfig(configText, options.config ?? "");
  config.title = options.title ?? config.title;
  const rendering = withConfigured(options, config.render);
  stretchOf(rendering);
  const sheets = (options.metadata ?? []).map(readSheet);
  const opener = new StoreOpener();
  const found = await survey(options.sources, { ...options, skip: output }, opener);
  requireImages(found);

  const pictures = new SitePictures(output);
  const writer = new SiteWriter(output, !!options.force);
  writer.claim();
  await pictures.update([...found.plates, ...found.images], opener, rendering);

  options.onProgress?.({ step: "publish", done: 0 });
  const baseUrl = options.baseUrl ?? config.data.baseUrl;
  const uriFor = (subject: Image | Plate): Promise<string> =>
    uriOf(subject, isUrl(subject.location.source) ? undefined : baseUrl, opener);
  const entries = await entriesOf(found, pictures.byId, uriFor);
  const table = tableOf(
    entries,
    joinSheets(
      entries.map(({ path }) => path),
      sheets,
    ),
  );
  const details = new Map(entries.map((entry) => [entry.details.id, entry.details]));
  try {
    await publish({ table, details, config, baseUrl, siteUrl: options.siteUrl }, writer);
  } finally {
    writer.close();
  }
  const sizes = [writer.finish(), pictures.finish()];
  const count = (status: string): number =>
    entries.filter(({ details }) => details.picture.status === status).length;
  return {
    output,
    images: found.images.length,
    plates: found.plates.length,
    rendered: pictures.rendered,
    reused: count("ok") - pictures.rendered,
    empty: count("empty"),
    files: sizes[0].files + sizes[1].files,
    bytes: sizes[0].bytes + sizes[1].bytes,
    failures: sortedByPlace([...found.failures, ...pictures.failures]),
    warnings: [
      ...configWarnings.map((message) => ({ path: "", message })),
      ...writer.warnings,
      ...found.warnings,
      ...entries.flatMap(warningsOf),
    ],
    data: localData(found),
  };
}

function warningsOf({ path, groupPath, details }: Entry): Problem[] {
  const { warnings } = details.kind === "plate" ? details.plate : details.image;
  const ofPicture = details.picture.status === "ok" ? details.picture.warnings : [];
  return [...warnings, ...ofPicture].map((message) => ({ path, groupPath, message }));
}

/** A source that is itself a store lies under its own name. */
function localData({ sources, images }: Survey): BuildResult["data"] {
  const stores = new Set(
    images.filter(({ location }) => location.key === "").map(({ location }) => location.source),
  );
  return sources
    .filter(({ location }) => !isUrl(location.source))
    .map(({ prefix, name, location: { source } }) => ({
      prefix: [prefix, stores.has(source) && name].filter(Boolean).join("/"),
      path: source,
    }));
}
