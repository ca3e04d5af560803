import { existsSync } from "node:fs";
import { basename, dirname, isAbsolute, join, parse, relative, resolve, sep } from "node:path";
import type { LocalData } from "../../catalog/site/site-format.ts";
import { escapePath, joinUrl, toHttps } from "../../catalog/site/urls.ts";
import { groupBy } from "../../maps.ts";
import { withoutSecrets } from "../../secrets.ts";
import { isUrl } from "../../storage/http/remote-address.ts";
import { joinKey } from "../../storage/store.ts";
import type { BuildRequest } from "../input/build-request.ts";
import { leadsAway, shownAs } from "../input/local-paths.ts";
import { addressOf, homeOf, SAMPLE_ROWS, storeCells } from "../input/store-table.ts";
import type { StoreTable } from "../model/entry.ts";

/** Turns a table's paths, as they were typed, into those that the build reads and those that it publishes. */
export class ListedPaths {
  readonly data: LocalData[] = [];
  /** By the path that its id is made from, the published path of each store for which those differ. */
  readonly renamed = new Map<string, string>();
  /** One of the relative paths, where none of the first few leads anywhere. */
  readonly unfound: string | undefined;
  readonly #table: StoreTable;
  readonly #prefix: string;
  readonly #baseUrl: string | undefined;
  /** What relative paths count from. */
  readonly #home: string;
  /** The folder that holds all the stores whose paths are absolute or lead upwards. */
  readonly #root: string | undefined;

  constructor(table: StoreTable, prefix: string, { baseUrl, baseFolder }: BuildRequest) {
    this.#table = table;
    this.#prefix = prefix;
    this.#baseUrl = baseUrl;
    this.#home = homeOf(table);
    if (isUrl(this.#home)) return;

    const paths = table.rows
      .map((cells) => storeCells(table, cells).typed)
      .filter((path) => path && !isUrl(path));
    const samples = paths
      .slice(0, SAMPLE_ROWS)
      .map(withSlashes)
      .filter((path) => !isAbsolute(path));
    const base = baseFolder ?? (baseUrl && !isUrl(baseUrl) ? resolve(this.#home, baseUrl) : this.#home);
    const home = [base, this.#home, process.cwd()].find((folder) =>
      samples.some((path) => existsSync(join(folder, path))),
    );
    this.#home = home ?? baseFolder ?? this.#home;
    if (!home && !baseUrl && table.at.uri < 0) this.unfound = samples[0] && withoutSecrets(samples[0]);

    const near = paths.filter((path) => !leadsAway(path));
    if (near.length > 0) this.data.push({ prefix, path: this.#home });
    const far = paths.filter(leadsAway).map((path) => resolve(this.#home, withSlashes(path)));
    if (far.length === 0) return;
    const root = commonFolder(far);
    this.#root = root;
    const tops = groupBy(far, (path) => topOf(path, root));
    // Paths that count from the root of a disk would tell all of themselves.
    if (root === dirname(root) || [...tops.keys()].some((top) => /^[a-z]:$/i.test(top)))
      this.#nameEach(root, [...tops.values()], near);
    else this.data.push({ prefix, path: root });
  }

  /** What a store's id is made from. Links depend on it, so it must never change. */
  idPathOf(typed: string): string {
    if (isUrl(typed) || !typed) return withoutSecrets(typed);
    const isFar = this.#root && leadsAway(typed);
    const local = resolve(this.#home, withSlashes(typed));
    return this.#prefixed(shownAs(isFar ? relative(this.#root, local) : typed, local));
  }

  /** The `path` that is published. */
  pathOf(typed: string): string {
    const path = this.idPathOf(typed);
    return (leadsAway(typed) && this.renamed.get(path)) || path;
  }

  /** The store's URL for visitors. Empty where `path` says it all. */
  uriOf(typed: string, uri: string): string {
    if (isUrl(typed) || !typed) return "";
    if (/^(https?|s3|gs):\/\//i.test(uri)) return withoutSecrets(uri);
    // The site's config holds the base URL, but does not know of this source's name.
    const base = this.#baseUrl ?? (isUrl(this.#home) ? toHttps(this.#home) : undefined);
    if (!base || (this.#baseUrl && !this.#prefix)) return "";
    return joinUrl(base, escapePath(this.pathOf(typed).slice(this.#prefix.length)));
  }

  /** What the build reads. A copy on this machine is quicker than the one that visitors reach. */
  addressOf(typed: string, uri: string): string {
    const server = this.#baseUrl && isUrl(this.#baseUrl) ? [this.#baseUrl] : [];
    return addressOf(this.#table, typed, [...server, this.#home], uri);
  }

  /** Makes each group of stores a source of its own, named by the deepest folder that holds them. */
  #nameEach(root: string, groups: string[][], near: string[]): void {
    const taken = new Set(
      near.map(
        (path) =>
          withSlashes(path)
            .replace(/^(\.\/)+/, "")
            .split("/")[0],
      ),
    );
    // Sorted, so that the order of the rows does not decide which folder keeps a name that two have.
    for (const stores of groups.sort(([a], [b]) => (a < b ? -1 : 1))) {
      const common = commonFolder(stores);
      const folder = common === root || common === dirname(common) ? stores[0] : common;
      const stem = basename(folder).replace(":", "");
      let name = stem;
      for (let copy = 2; taken.has(name); copy++) name = `${stem}-${copy}`;
      taken.add(name);
      this.data.push({ prefix: this.#prefixed(name), path: folder });
      for (const store of stores)
        this.renamed.set(
          this.#prefixed(relative(root, store)),
          this.#prefixed(join(name, relative(folder, store))),
        );
    }
  }

  #prefixed(path: string): string {
    return joinKey(this.#prefix, withSlashes(path).replace(/^(\.\/)+|\/+$/g, ""));
  }
}

function withSlashes(path: string): string {
  return path.replaceAll("\\", "/");
}

/** The first name below `root`. A path on another drive or share has its own root before that. */
function topOf(path: string, root: string): string {
  const drive = parse(path).root;
  const isElsewhere = drive.toLowerCase() !== parse(root).root.toLowerCase();
  return isElsewhere ? drive + relative(drive, path).split(sep)[0] : relative(root, path).split(sep)[0];
}

/** The deepest folder that holds all of these absolute paths. */
function commonFolder(paths: string[]): string {
  const isOutside = (route: string): boolean =>
    route === "" || route.split(sep)[0] === ".." || isAbsolute(route);
  let folder = dirname(paths[0]);
  for (const path of paths)
    while (isOutside(relative(folder, path)) && folder !== dirname(folder)) folder = dirname(folder);
  return folder;
}
