import { expose } from "comlink";
import type { Config } from "../../catalog/config/config.ts";
import type { ItemView } from "../../catalog/display/item.ts";
import { TABLE_FILE } from "../../catalog/site/site-format.ts";
import { messageOf, ZarriumError } from "../../errors.ts";
import type { Catalogue } from "../engine/catalogue.ts";
import type { Completion } from "../language/complete.ts";
import { loadDetails } from "../load/load-details.ts";
import type { LoadedTable } from "../load/load-table.ts";
import { isMissingScript, RELOAD_HINT } from "../load/missing-files.ts";
import type { PageContext, Settings } from "../load/settings.ts";
import type { DownloadKind, FacetCounts, Loading, Neighbours, OnLoading, Results } from "../results.ts";
import { type GalleryState, INITIAL_STATE, parseState } from "../state.ts";
import { Session } from "./session.ts";
import type { EarlyQuestion } from "./spawn.ts";
import { warmUp } from "./warm-up.ts";

/** What the page shows for one state. */
export type Screen =
  | { kind: "loading" }
  /** Nothing names a table yet. */
  | { kind: "start" }
  | { kind: "results"; results: Results }
  | { kind: "item"; view: ItemView }
  | { kind: "compare"; views: ItemView[] }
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

let page: { site: PageContext; onLoading: OnLoading };
let current: { key: string; session: Session } | undefined;

function sessionFor({ config, data, image }: GalleryState): Session {
  const key = JSON.stringify([config, data]);
  if (current?.key !== key) {
    current?.session.stop();
    current = {
      key,
      session: new Session(page.site, { config, data }, (loading) => page.onLoading(loading), image),
    };
  }
  return current.session;
}

async function answer(state: GalleryState): Promise<Answer> {
  const session = sessionFor(state);
  const early = await earlyAnswer(state, session);
  if (early) return early;
  await session.started;
  const { settings, loaded, failure } = session;
  const { root } = page.site;
  const provenance = settings && provenanceOf(settings, loaded, root);
  if (!loaded) {
    const heading = `The ${settings ? "table" : "config"} could not be loaded`;
    const screen: Screen = failure ? problemOf(heading, failure.error) : { kind: "start" };
    return { screen, config: settings?.config, provenance };
  }

  const { catalogue, config, loading } = loaded;
  const respelt = catalogue.respell(state);
  const screen = await screenFor(respelt ?? state, loaded, root).catch((error: unknown) =>
    problemOf("The image could not be loaded", error),
  );
  const tableUrl = loaded.hasOmissions ? undefined : loaded.tableUrl;
  // Later rows may spell a value as the link does.
  return { screen, config, provenance, tableUrl, respelt: loading ? undefined : respelt, loading };
}

/** For `?image=`, while the index is on its way. */
async function earlyAnswer({ image, compare }: GalleryState, session: Session): Promise<Answer | undefined> {
  if (!image || compare || session.loaded || session.failure) return undefined;
  const view = await session.earlyView(image);
  const { settings, loaded } = session;
  if (!view || !settings || loaded) return undefined;
  // The page then asks again, for what only the whole table tells, such as the wells' colours.
  void session.started.then(() => session.loaded && page.onLoading(undefined));
  const { root } = page.site;
  const provenance = provenanceOf(settings, undefined, root);
  return { screen: { kind: "item", view }, config: settings.config, provenance, tableUrl: root + TABLE_FILE };
}

/** Words are corrected only once the whole table is read, since a later row may have them. */
async function spelt(
  { catalogue, loading }: LoadedTable,
  state: GalleryState,
): ReturnType<Catalogue["spell"]> {
  return loading ? { state } : catalogue.spell(state);
}

function problemOf(heading: string, error: unknown): Screen {
  if (isMissingScript(error))
    return {
      kind: "problem",
      heading: "This could not be shown",
      message: messageOf(error),
      hint: RELOAD_HINT,
    };
  const hint = error instanceof ZarriumError ? error.hint : undefined;
  return { kind: "problem", heading, message: messageOf(error), hint };
}

function provenanceOf(settings: Settings, loaded: LoadedTable | undefined, root: string): Provenance {
  const { link, configUrl, isLinkRefused } = settings;
  const linked = [link.config && configUrl, (link.config || link.data) && loaded?.tableUrl];
  return {
    // By folder and not by origin: strangers share a host such as s3.amazonaws.com.
    foreignUrls: linked.filter((url): url is string => Boolean(url && !url.startsWith(root))),
    isLinkRefused,
    warnings: [...new Set([...settings.warnings, ...(loaded?.warnings ?? [])])],
  };
}

async function screenFor(state: GalleryState, loaded: LoadedTable, root: string): Promise<Screen> {
  const { catalogue, config, loading } = loaded;
  if (state.compare) {
    const shown = state.compare.map((name) =>
      /^\d{1,15}$/.test(name) ? { detail: Number(name) } : { image: name },
    );
    const screens = await Promise.all(
      shown.map((one) => screenFor({ ...INITIAL_STATE, ...one }, loaded, root)),
    );
    const views = screens.flatMap((screen) => (screen.kind === "item" ? screen.view : []));
    return screens.find(({ kind }) => kind !== "item") ?? { kind: "compare", views };
  }
  if (state.image === undefined && state.detail === undefined) {
    const { state: meant, spelling } = await spelt(loaded, state);
    return { kind: "results", results: { ...catalogue.search(meant), spelling } };
  }
  const index = state.image === undefined ? state.detail : catalogue.indexOf(state.image);
  const { itemAt, itemView } = await import("../engine/item-view.ts");
  const item = itemAt(catalogue, index);
  if (!item && loading) return { kind: "loading" };
  if (!item) {
    return {
      kind: "problem",
      heading: "No such image",
      message: "It may have been moved or removed from the gallery.",
      isLoaded: true,
    };
  }
  const details = item.id ? await loadDetails(item.id, config, root) : undefined;
  return { kind: "item", view: itemView(catalogue, item, details) };
}

/** The catalogue, once it has `started` or `finished` loading, and the state as `answer` reads it. */
async function prepared(
  state: GalleryState,
  when: "started" | "finished",
): Promise<[Catalogue, GalleryState]> {
  const session = sessionFor(state);
  await session[when];
  const { loaded, failure } = session;
  if (!loaded || (when === "finished" && loaded.loading)) {
    throw failure?.error ?? new ZarriumError("The table is not loaded.");
  }
  const { catalogue } = loaded;
  return [catalogue, (await spelt(loaded, catalogue.respell(state) ?? state)).state];
}

const workerInterface = {
  start(site: PageContext, onLoading: OnLoading): void {
    page = { site, onLoading };
  },
  async answer(state: GalleryState): Promise<Answer> {
    const given = await answer(state);
    const loaded = current?.session.loaded;
    if (loaded && !loaded.loading && given.screen.kind === "results") void warmUp(loaded.catalogue);
    return given;
  },
  async complete(text: string, caret: number): Promise<Completion[]> {
    await current?.session.started;
    return current?.session.loaded?.catalogue.complete(text, caret) ?? [];
  },
  async facetValues(state: GalleryState, column: string, text: string): Promise<FacetCounts> {
    const [catalogue, meant] = await prepared(state, "started");
    return catalogue.facetValues(meant, column, text);
  },
  async download(state: GalleryState, kind: DownloadKind): Promise<Blob> {
    const [catalogue, meant] = await prepared(state, "finished");
    const { download } = await import("../engine/download.ts");
    return download(catalogue, catalogue.rowsOf(meant), kind, page.site.root);
  },
  async neighbours(state: GalleryState, idOrRow: string | number): Promise<Neighbours> {
    const [catalogue, meant] = await prepared(state, "finished");
    return catalogue.neighbours(meant, idOrRow);
  },
};

export type WorkerInterface = typeof workerInterface;

// Before Comlink's listener, which would take this for a call.
addEventListener("message", (event: MessageEvent<Partial<EarlyQuestion>>) => {
  const { site, query } = event.data;
  if (!site || query === undefined) return;
  event.stopImmediatePropagation();
  page = { site, onLoading: () => undefined };
  // A failure is ignored here, and reported when the page asks the same.
  answer(parseState(query)).catch(() => undefined);
});
expose(workerInterface);
