import type { Config } from "../../catalog/config/config.ts";
import { defaultConfig } from "../../catalog/config/default-config.ts";
import type { GivenSheet } from "../../catalog/join/sheet.ts";
import { findColumn } from "../../catalog/table/table.ts";
import { type Problem, ZarriumError } from "../../errors.ts";
import type { OnProgress } from "../../progress.ts";
import { withoutSecrets } from "../../secrets.ts";
import { StoreOpener } from "../../storage/location.ts";
import { resolveSiteFolder } from "../output/output-folder.ts";
import { readGivenSheets } from "./given-sheets.ts";
import { isLocalPath, isOnDrive, withoutFileScheme } from "./local-paths.ts";
import type { RuledOptions } from "./render-rules.ts";
import { type RenderOptions, stretchOf, withConfigured } from "./render-settings.ts";
import type { SearchOptions } from "./source.ts";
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
  /** The paths of tables whose columns are joined to the images. `FILE#NAME` names a worksheet. */
  metadata?: string[];
  /** The column of those tables that names each row's image. `COLUMN=KEY` says by which key. Default: guessed. */
  join?: string | string[];
  /** Makes columns from paths, like `{date}_{line}.zarr`. */
  pattern?: string;
  /** Renders and writes everything again. */
  force?: boolean;
  /** Removes the earlier entries of images that cannot be read this time. Without it, they stay. */
  prune?: boolean;
  onProgress?: OnProgress;
  /** Called when the build has to wait for another run in the same folder. */
  onWait?(holder: string): void;
}

/** A build's options, checked, with the files that they name read. */
export interface BuildRequest {
  options: BuildOptions;
  /** The real path. */
  output: string;
  /** Whether the output is a site already, whose entries may stand in for a source that is down. */
  isRebuild: boolean;
  config: Config;
  sheets: GivenSheet[];
  /** Where visitors reach the local stores. */
  baseUrl: string | undefined;
  /** A base that was given as a local folder. It says where a table's stores are, and is not published. */
  baseFolder: string | undefined;
  rendering: RuledOptions;
  warnings: Problem[];
  opener: StoreOpener;
}

export async function readRequest(options: BuildOptions): Promise<BuildRequest> {
  if (!Array.isArray(options?.sources) || options.sources.length === 0) {
    throw new ZarriumError("There is no source to build from.", {
      hint: 'Call build({ sources: ["FOLDER"] }).',
    });
  }
  const { output, isRebuild } = resolveSiteFolder(options.output ?? "site");
  const { config, warnings } = await readConfig(options.config);
  config.title = options.title ?? config.title;
  const givenBase = options.baseUrl ?? config.data.baseUrl;
  const base = givenBase && withoutFileScheme(givenBase);
  // `/data` is a folder in Zarrium's container, and also the URL at which it serves the stores.
  const baseFolder =
    base && (base !== givenBase || isLocalPath(base) || isOnDrive(base)) && !/^\/data\/?$/.test(base)
      ? base
      : undefined;
  if (baseFolder) {
    warnings.push(
      `The base URL ${baseFolder} is a folder on this machine, so it is not published, and viewers will look under the site's data/. For a place on the web, give its whole URL.`,
    );
  }
  for (const url of [base, options.siteUrl]) {
    if (!url || withoutSecrets(url) === url) continue;
    throw new ZarriumError(`The URL ${withoutSecrets(url)} was given with a password or a ?query.`, {
      hint: "It would be published with the site, so give it without.",
    });
  }
  const rules = config.render?.rules?.map((rule) => ({ ...rule })) ?? [];
  const rendering = { ...withConfigured(options, config.render), rules };
  for (const settings of [{}, ...rules]) stretchOf(withConfigured(settings, rendering));
  // Outlines are named after their labels, so the site would never show them.
  if (findColumn(config.data.omitColumns ?? [], "labels"))
    for (const settings of [rendering, ...rules]) settings.labelOutlines = false;
  const sheets = await readGivenSheets(options, config);
  return {
    options,
    output,
    isRebuild,
    config,
    sheets,
    baseUrl: baseFolder ? undefined : base,
    baseFolder,
    rendering,
    warnings: warnings.map((message) => ({ path: "", message })),
    opener: new StoreOpener(),
  };
}

/** The validator is slow to load, so a build with no config does without it. */
async function readConfig(file?: string): Promise<{ config: Config; warnings: string[] }> {
  if (!file) return { config: defaultConfig(), warnings: [] };
  const { parseConfig } = await import("../../catalog/config/config.ts");
  return parseConfig(readUserFile(file, "config"), file);
}
