import type { ItemView } from "../../catalog/display/item.ts";
import { Recent } from "../engine/recent.ts";
import { type LoadedTable, loadOwnIndex, loadTable } from "../load/load-table.ts";
import { type LinkedFiles, loadSettings, type PageContext, type Settings } from "../load/settings.ts";
import type { OnLoading } from "../results.ts";

/** The loading of the config and the table that one link names. Its fields fill as it goes. */
export class Session {
  settings: Settings | undefined;
  loaded: LoadedTable | undefined;
  failure: { error: unknown } | undefined;
  /** Neither rejects. `started` resolves once there is something to show. */
  readonly started: Promise<void>;
  readonly finished: Promise<void>;
  #isStopped = false;
  readonly #site: PageContext;
  readonly #settings: Promise<Settings>;
  readonly #views = new Recent<Promise<ItemView | undefined>>();

  /** `image` is the id that the link asks for. Its files have the line to themselves, before the index. */
  constructor(site: PageContext, link: LinkedFiles, onLoading: OnLoading, image?: string) {
    this.#site = site;
    this.#settings = loadSettings(site, link);
    let start = (): void => undefined;
    this.started = new Promise((resolve) => {
      start = resolve;
    });
    this.finished = this.#load(link, image, start, onLoading);
  }

  /** An image, before the table has loaded. Nothing where it has to wait for that. Never rejects. */
  earlyView(id: string): Promise<ItemView | undefined> {
    return this.#views.get(id, () => this.#loadView(id).catch(() => undefined));
  }

  async #loadView(id: string): Promise<ItemView | undefined> {
    if (!this.#site.builtConfig.zarrium?.rowsPrefix) return undefined;
    const loading = import("../load/load-view.ts").then(({ loadView }) => loadView(id, this.#site));
    const [settings, view] = await Promise.all([this.#settings, loading]);
    this.settings = settings;
    // A config that was edited or linked may omit columns, or name another table.
    return settings.config === this.#site.builtConfig && !settings.link.data ? view : undefined;
  }

  stop(): void {
    this.#isStopped = true;
  }

  async #load(
    link: LinkedFiles,
    image: string | undefined,
    start: () => void,
    onLoading: OnLoading,
  ): Promise<void> {
    const site = this.#site;
    let wasPartial = false;
    try {
      if (image) await this.earlyView(image);
      // A built site's own index need not wait for its config.
      const paths = site.builtConfig.zarrium?.index;
      if (paths && !link.config && !link.data) void loadOwnIndex(paths, site.root);
      this.settings = await this.#settings;
      for await (const loaded of loadTable(this.settings, site)) {
        this.loaded = loaded;
        if (this.#isStopped) break;
        if (wasPartial && loaded.loading) onLoading(loaded.loading);
        wasPartial ||= loaded.loading !== undefined;
        start();
      }
    } catch (error) {
      this.loaded = undefined;
      this.failure = { error };
    }
    start();
    if (wasPartial && !this.#isStopped) onLoading(undefined);
  }
}
