import { expose } from "comlink";
import type { Config } from "../catalog/config.ts";
import type { ItemView } from "../catalog/item.ts";
import { messageOf, ZarriumError } from "../errors.ts";
import type { Results } from "./catalogue.ts";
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
}

interface Loaded {
  settings?: Settings;
  collection?: Collection;
  problem?: Screen;
}

let current: { key: string; loaded: Promise<Loaded> } | undefined;

async function answer(site: Site, state: GalleryState): Promise<Answer> {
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
    return { kind: "results", results: catalogue.search(state) };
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

export type AnswerFunction = typeof answer;

expose(answer);
