import { expose } from "comlink";
import type { Config } from "../catalog/config.ts";
import type { ItemView } from "../catalog/item.ts";
import { messageOf, ZarriumError } from "../errors.ts";
import type { Catalogue } from "./catalogue.ts";
import type { Completion } from "./language/complete.ts";
import type { DownloadKind, FacetCounts, Loading, Neighbours, Results } from "./results.ts";
import { type Link, loadSettings, type Settings, type Site } from "./settings.ts";
import { type Collection, fetchEarly, loadCollection, loadDetails } from "./source.ts";
import type { GalleryState } from "./state.ts";

/** What the page shows for one state. */
export type Screen =
  | { kind: "loading" }
  /** Nothing names a table yet. */
  | { kind: "start" }
  | { kind: "results"; results: Results }
  | { kind: "item"; view: ItemView }
  | { kind: "problem"; heading: string; message: string; hint?: string; isLoaded?: boolean };

/** What the page says of where its content came from. */
export interface Provenance {
  /** The files from outside the site that a link brought in. */
  foreignUrls: string[];
  isLinkRefused: boolean;
  warnings: string[];
}

export interface Answer {
  screen: Screen;
  /** These two are absent where the config did not load. */
  config?: Config;
  provenance?: Provenance;
  /** Where the table can be downloaded. */
  tableUrl?: string;
  /** The same state in the gallery's own spelling, where the link's differs. */
  respelt?: GalleryState;
  /** Set while the answer is from the first rows of a table. */
  loading?: Loading;
}

interface Loaded {
  settings?: Settings;
  collection?: Collection;
  problem?: Screen;
}

let current: { key: string; loaded: Promise<Loaded> } | undefined;

let site: Site;

async function answer(state: GalleryState): Promise<Answer> {
  const link = { config: state.config, data: state.data };
  const key = JSON.stringify(link);
  if (current?.key !== key) current = { key, loaded: load(site, link) };
  const { settings, collection, problem } = await current.loaded;
  const provenance = settings && provenanceOf(settings, collection, site.root);
  if (!collection) return { screen: problem ?? { kind: "start" }, config: settings?.config, provenance };

  const respelt = collection.catalogue.respell(state);
  const screen = await screenFor(respelt ?? state, collection, site.root).catch((error: unknown) =>
    problemOf("The image could not be loaded", error),
  );
  const tableUrl = collection.hasOmissions ? undefined : collection.tableUrl;
  return { screen, config: collection.config, provenance, tableUrl, respelt };
}

async function load(site: Site, link: Link): Promise<Loaded> {
  const early = fetchEarly(site, link);
  let settings: Settings | undefined;
  try {
    settings = await loadSettings(site, link);
    return { settings, collection: await loadCollection(settings, site, early) };
  } catch (error) {
    return {
      settings,
      problem: problemOf(`The ${settings ? "table" : "config"} could not be loaded`, error),
    };
  }
}

function problemOf(heading: string, error: unknown): Screen {
  const hint = error instanceof ZarriumError ? error.hint : undefined;
  return { kind: "problem", heading, message: messageOf(error), hint };
}

function provenanceOf(settings: Settings, collection: Collection | undefined, root: string): Provenance {
  const { link, configUrl, isLinkRefused } = settings;
  const linked = [link.config && configUrl, (link.config || link.data) && collection?.tableUrl];
  return {
    // By folder and not by origin: strangers share a host such as s3.amazonaws.com.
    foreignUrls: linked.filter((url): url is string => Boolean(url && !url.startsWith(root))),
    isLinkRefused,
    warnings: [...new Set([...settings.warnings, ...(collection?.warnings ?? [])])],
  };
}

async function screenFor(
  state: GalleryState,
  { catalogue, config }: Collection,
  root: string,
): Promise<Screen> {
  if (state.image === undefined && state.detail === undefined) {
    const spelt = await catalogue.spell(state);
    return { kind: "results", results: { ...catalogue.search(spelt.state), spelling: spelt.spelling } };
  }
  const index = state.image === undefined ? state.detail : catalogue.indexOf(state.image);
  const item = index === undefined ? undefined : catalogue.item(index);
  if (!item) {
    return {
      kind: "problem",
      heading: "No such image",
      message: "It may have been moved or removed from the gallery.",
      isLoaded: true,
    };
  }
  const details = item.id ? await loadDetails(item.id, config, root) : undefined;
  return { kind: "item", view: catalogue.view(item, details) };
}

async function loaded(): Promise<Catalogue> {
  const catalogue = (await current?.loaded)?.collection?.catalogue;
  if (!catalogue) throw new ZarriumError("The table is not loaded.");
  return catalogue;
}

const workerInterface = {
  start(given: Site, _tell: (loading: Loading | undefined) => void): void {
    site = given;
  },
  answer,
  complete: async (text: string, caret: number): Promise<Completion[]> =>
    (await loaded()).complete(text, caret),
  async facetValues(state: GalleryState, column: string, text: string): Promise<FacetCounts> {
    const catalogue = await loaded();
    return catalogue.facetValues((await catalogue.spell(state)).state, column, text);
  },
  async download(state: GalleryState, kind: DownloadKind): Promise<Blob> {
    const [catalogue, { download }] = await Promise.all([loaded(), import("./download.ts")]);
    return download(catalogue, catalogue.rowsOf((await catalogue.spell(state)).state), kind, site.root);
  },
  async neighbours(state: GalleryState, target: string | number): Promise<Neighbours> {
    const catalogue = await loaded();
    return catalogue.neighbours((await catalogue.spell(state)).state, target);
  },
};

export type WorkerInterface = typeof workerInterface;

expose(workerInterface);
