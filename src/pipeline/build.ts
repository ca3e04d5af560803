import { dirname } from "node:path";
import { gatherColumns } from "../catalog/columns.ts";
import type { Config } from "../catalog/config.ts";
import { defaultConfig } from "../catalog/default-config.ts";
import type { Picture } from "../catalog/details.ts";
import type { Sheet } from "../catalog/join.ts";
import { pagePath } from "../catalog/site-format.ts";
import { countOf } from "../catalog/table.ts";
import { type Problem, ZarriumError } from "../errors.ts";
import { StoreOpener } from "../storage/location.ts";
import { collect } from "./collect.ts";
import { idOf } from "./digest.ts";
import { nameOf, sortedByPlace } from "./discover/inventory.ts";
import type { SearchOptions } from "./discover.ts";
import { copyThumbnail } from "./listing/own-thumbnails.ts";
import type { OnProgress } from "./progress.ts";
import { publishBranding } from "./publish/branding.ts";
import { publish } from "./publish.ts";
import { type RenderOptions, stretchOf, withConfigured } from "./render/settings.ts";
import { type Entry, kindOf } from "./site/entries.ts";
import { resolveSiteFolder } from "./site/output-folder.ts";
import { SitePictures } from "./site/pictures.ts";
import { detailsOf, plateIdsOf } from "./site/site-details.ts";
import { describeSite, linkColumns } from "./site/site-table.ts";
import { SiteWriter } from "./site/site-writer.ts";
import { readTableFile } from "./table-file.ts";
import { readUserFile } from "./user-files.ts";

export interface BuildOptions extends SearchOptions, RenderOptions {
  /** Folders, stores, zips, URLs, or tables that list stores. `NAME=SOURCE` puts `NAME/` before a source's paths. */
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
  /** The column of those tables that names each row's image. Default: the one that matches best. */
  join?: string;
  /** Makes columns from paths, like `{date}_{line}.zarr`. */
  pattern?: string;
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
  /** Those of images.csv: all that the site makes public. */
  columns: string[];
  /** What the build decided for itself, such as the column that it joined by. */
  notes: string[];
  failures: Problem[];
  warnings: Problem[];
  /** The local sources, each with its place under the site's `data/`. */
  data: { prefix: string; path: string }[];
}

/** What slide scanners call their photographs of the glass. */
const SLIDE_PHOTOGRAPH = /(?<![a-z])(label|macro|overview|barcode|slide ?preview)(?![a-z])/i;
const MOST_NAMED = 5;

/** Builds a gallery. An image that fails is in the result; it throws only where there is no site to write. */
export async function build(options: BuildOptions): Promise<BuildResult> {
  if (!Array.isArray(options?.sources) || options.sources.length === 0) {
    throw new ZarriumError("There is no source to build from.", {
      hint: 'Call build({ sources: ["FOLDER"] }).',
    });
  }
  const output = resolveSiteFolder(options.output ?? "site");
  const configFile = options.config ?? "";
  const { config, warnings: messages } = await readConfig(configFile);
  config.title = options.title ?? config.title;
  const rendering = withConfigured(options, config.render);
  stretchOf(rendering);
  const sheets: Sheet[] = [];
  for (const file of options.metadata ?? []) {
    const { table, warnings } = await readTableFile(file, {
      expectedColumns: options.join ? [options.join] : ["path", "well"],
    });
    sheets.push({ file, table });
    messages.push(...warnings);
  }

  const opener = new StoreOpener();
  const baseUrl = options.baseUrl ?? config.data.baseUrl;
  const { entries, ...found } = await collect(
    options.sources,
    config,
    { ...options, baseUrl, skip: output },
    opener,
  );
  const described = describeSite(entries, { ...options, sheets, config, configFile });

  const pictures = new SitePictures(output);
  const writer = new SiteWriter(output, !!options.force);
  writer.claim();
  await pictures.update([...new Set(entries.flatMap(({ subject }) => subject ?? []))], opener, rendering);

  options.onProgress?.({ step: "publish", done: 0 });
  const plateIds = plateIdsOf(entries);
  const allHavePages = entries.length <= config.maxImagePages;
  const hasPage = (id: string): boolean => allHavePages || writer.wasPublished(pagePath(id));
  const columns = [...described.columns, ...linkColumns(entries, pictures.byId, plateIds, hasPage)];
  const table = gatherColumns(columns, entries.length);
  if (!allHavePages) {
    described.notes.push(
      `With over ${countOf(config.maxImagePages, "image")}, new ones get no page file, and open in index.html. The config's maxImagePages sets that number.`,
    );
  }
  const details = detailsOf(entries, pictures.byId, plateIds, described.omitted);
  try {
    for (const { thumbnail } of entries) if (thumbnail?.copy) await copyThumbnail(thumbnail, writer);
    const branded = await publishBranding(
      described.config,
      configFile ? dirname(configFile) : undefined,
      writer,
    );
    messages.push(...described.warnings, ...branded.warnings);
    await publish({ table, details, config: branded.config, baseUrl, siteUrl: options.siteUrl }, writer);
  } finally {
    writer.close();
  }
  const sizes = [writer.finish(), pictures.finish()];
  const count = (status: Picture["status"]): number =>
    [...pictures.byId.values()].filter((picture) => picture.status === status).length;
  const plates = entries.filter((entry) => kindOf(entry) === "plate").length;
  return {
    output,
    images: entries.length - plates,
    plates,
    rendered: pictures.rendered,
    reused: count("ok") - pictures.rendered,
    empty: count("empty"),
    files: sizes[0].files + sizes[1].files,
    bytes: sizes[0].bytes + sizes[1].bytes,
    columns: columns.map(({ name }) => name),
    notes: described.notes,
    failures: sortedByPlace([...found.failures, ...pictures.failures]),
    warnings: [
      ...slideWarnings(entries),
      ...messages.map((message) => ({ path: "", message })),
      ...writer.warnings,
      ...found.warnings,
      ...entries.flatMap((entry) => warningsOf(entry, pictures.byId)),
    ],
    data: found.data,
  };
}

/** The validator is slow to load, so a build with no config does without it. */
async function readConfig(file: string): Promise<{ config: Config; warnings: string[] }> {
  if (!file) return { config: defaultConfig(), warnings: [] };
  const { parseConfig } = await import("../catalog/config.ts");
  return parseConfig(readUserFile(file, "config"), file);
}

function warningsOf({ path, groupPath, subject }: Entry, pictures: Map<string, Picture>): Problem[] {
  if (!subject) return [];
  const picture = pictures.get(idOf(subject));
  return [...subject.warnings, ...(picture?.status === "ok" ? picture.warnings : [])].map((message) => ({
    path,
    groupPath,
    message,
  }));
}

function slideWarnings(entries: Entry[]): Problem[] {
  const photographs = entries.flatMap((entry) => {
    const title =
      entry.subject && "title" in entry.subject && entry.groupPath !== "/" ? entry.subject.title : undefined;
    return SLIDE_PHOTOGRAPH.test(title ?? "") ? [{ name: `${nameOf(entry)} ("${title}")`, title }] : [];
  });
  if (photographs.length === 0) return [];
  const named = photographs
    .slice(0, MOST_NAMED)
    .map(({ name }) => name)
    .join(", ");
  const more = photographs.length > MOST_NAMED ? `, and ${photographs.length - MOST_NAMED} more` : "";
  const flags = [...new Set(photographs.map(({ title }) => title?.toLowerCase()))]
    .filter((title) => /^[\w .-]+$/.test(title ?? ""))
    .slice(0, MOST_NAMED)
    .map((title) => `--exclude '${title}'`);
  return [
    {
      path: "",
      message: `These look like a slide's label or overview, which can show a patient's name: ${named}${more}.`,
      hint: `Look at them before you publish. To leave them out: ${flags.join(" ") || "--exclude NAME"}`,
    },
  ];
}
