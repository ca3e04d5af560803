import { fullPathOf, type GroupName, type Problem } from "../../errors.ts";
import { getOrCompute, groupBy } from "../../maps.ts";
import { withoutSecrets } from "../../secrets.ts";
import type { StoreOpener } from "../../storage/location.ts";
import { joinKey, type Listing } from "../../storage/store.ts";
import { digest } from "../model/digest.ts";
import type { Discovery, SearchedSource, Source } from "../model/entry.ts";
import { isWithin } from "../model/images.ts";

/** The paths of the stores that each source gave, by a digest of where that source is. */
export type Origins = Record<string, string[]>;

/** Tells a store that was deleted from one that is out of reach. */
export class Absences {
  /** The sources and folders that held stores and now hold nothing, as where a share is not mounted. */
  readonly #emptied = new Map<string, Problem>();
  readonly #sources: Map<string, SearchedSource>;
  readonly #failures: Map<string, Problem[]>;
  readonly #earlier: Origins;
  readonly #earlierSourceOf: Map<string, string>;
  /** The source that each store which is kept still counts as coming from. */
  readonly #keptFor = new Map<string, SearchedSource>();
  readonly #namedBy = new Map<SearchedSource, Set<string>>();
  readonly #opener: StoreOpener;
  readonly #listings = new Map<string, Promise<Listing | undefined>>();

  constructor({ sources, failures }: Discovery, earlier: Origins, opener: StoreOpener) {
    this.#sources = new Map(sources.map((source) => [keyOf(source), source]));
    this.#failures = groupBy(failures, ({ path }) => path);
    this.#earlier = earlier;
    this.#earlierSourceOf = new Map(
      Object.entries(earlier).flatMap(([key, paths]) => paths.map((path) => [path, key])),
    );
    this.#opener = opener;
  }

  get failures(): Problem[] {
    return [...this.#emptied.values()];
  }

  /** For the next build. */
  get origins(): Origins {
    const kept = groupBy(this.#keptFor.keys(), (path) => this.#keptFor.get(path));
    return Object.fromEntries(
      [...this.#sources].map(([key, source]) => [
        key,
        [...new Set([...(source.fault ? [] : source.stores), ...(kept.get(source) ?? [])])].sort(),
      ]),
    );
  }

  /** The sources that a store may have come from: the one on record, else any that may be it under another address. */
  sourcesOf(path: string): SearchedSource[] {
    const key = this.#earlierSourceOf.get(path);
    const known = key && this.#sources.get(key);
    if (known) return [known];
    const candidates = [...this.#sources].filter(([other]) => !key || !(other in this.#earlier));
    return candidates
      .map(([, source]) => source)
      .filter(({ prefix, kind }) => !prefix || kind === "table" || isWithin(path, prefix));
  }

  /** The source of an image that the search did not find, if that image may well be back. */
  async sourceAwaiting(image: GroupName): Promise<SearchedSource | undefined> {
    for (const source of this.sourcesOf(image.path)) {
      if (!this.#hasFailed(image) && !(await this.#hasLostIt(source, image.path))) continue;
      this.#keptFor.set(image.path, source);
      return source;
    }
    return undefined;
  }

  /** Whether the image, a folder or group above it, or one of its own groups failed to read. */
  #hasFailed(image: GroupName): boolean {
    const [names, own] = [image.path.split("/"), fullPathOf(image)];
    const failures = names.flatMap((_, last) => this.#failures.get(names.slice(0, last + 1).join("/")) ?? []);
    return failures.map(fullPathOf).some((failed) => isWithin(own, failed) || isWithin(failed, own));
  }

  async #hasLostIt(source: SearchedSource, path: string): Promise<boolean> {
    const { fault, label, kind, prefix } = source;
    if (!fault)
      return kind === "folder" && this.#endsInEmptyFolder(source, path.split("/").slice(prefix ? 1 : 0));
    // A table whose stores are all down still says which it names, unless it has nothing in common with the site.
    const named = getOrCompute(
      this.#namedBy,
      source,
      () => new Set(source.stores.filter((store) => this.#earlierSourceOf.has(store))),
    );
    if (named.size > 0 && !named.has(path)) return false;
    if (!fault.isDown)
      this.#emptied.set(label, {
        path: label,
        message: "This source held images, and now has none.",
        hint: fault.hint,
      });
    return true;
  }

  async #endsInEmptyFolder(source: Source, names: string[]): Promise<boolean> {
    let key = "";
    for (const name of [...names, undefined]) {
      const listing = await this.#list(source, key);
      if (!listing) return false;
      // A file manager leaves its own files in a folder that is otherwise empty.
      const isEmpty = [...listing.files, ...listing.folders].every((entry) =>
        /^(\.[^z]|Thumbs\.db$|desktop\.ini$)/.test(entry),
      );
      const isDangling = name !== undefined && listing.links?.has(name) && !listing.links.get(name);
      if (isEmpty || isDangling) {
        const path = joinKey(source.prefix, isDangling ? joinKey(key, name) : key);
        const hint = "Check that its disk or share is mounted.";
        this.#emptied.set(path, { path, message: "This folder held images, and now holds nothing.", hint });
        return true;
      }
      if (name === undefined || !listing.folders.includes(name)) break;
      key = joinKey(key, name);
    }
    return false;
  }

  #list({ location }: Source, key: string): Promise<Listing | undefined> {
    const list = async (): Promise<Listing | undefined> => (await this.#opener.open(location)).list(key);
    return getOrCompute(this.#listings, `${location.source}\0${key}`, () =>
      list().catch(() => ({ files: [], folders: [] })),
    );
  }
}

function keyOf({ prefix, location }: Source): string {
  return digest(`${prefix}=${withoutSecrets(location.source)}`, 16);
}
