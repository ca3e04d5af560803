import { opendirSync } from "node:fs";
import { setImmediate as nextTurn } from "node:timers/promises";
import pLimit, { type LimitFunction } from "p-limit";
import { messageOf, toProblem, ZarriumError } from "../../errors.ts";
import { type Group, Hierarchy, isLevelName, visibleFolders } from "../../groups/hierarchy.ts";
import { findZipRoot } from "../../groups/zip-root.ts";
import { refuseLfsPointer } from "../../ngff/lfs-pointer.ts";
import { withoutSecrets } from "../../secrets.ts";
import { DEFAULT_REQUESTS } from "../../storage/access.ts";
import { realPath } from "../../storage/disk/real-path.ts";
import { isUrl } from "../../storage/http/remote-address.ts";
import type { StoreLocation, StoreOpener } from "../../storage/location.ts";
import { joinKey, type Listing, UnreadableZip } from "../../storage/store.ts";
import { isZipName } from "../../store-names.ts";
import type { Source } from "../model/entry.ts";
import { formatOf, OtherFormats } from "./other-formats.ts";
import { readCrate } from "./store/read-crate.ts";
import { readStore } from "./store/read-store.ts";
import { type SearchContext, StoreScan } from "./store/store-scan.ts";
import { stepInto, type Trail } from "./store/trail.ts";

export interface WalkOptions {
  maxDepth: number;
  /** The real path of a folder not to enter, such as the output. */
  skip?: string;
  /** Called now and then. */
  onProgress(): void;
}

/** A folder or zip that the walk has come to. */
interface Stop {
  /** Below the source. */
  key: string;
  isZip: boolean;
  depth: number;
  trail: Trail;
  /** It lies in an N5 container, which has been counted. */
  isInN5?: boolean;
}

const MS_BETWEEN_TURNS = 50;
const ZARR_METADATA = /^(zarr\.json|\.z(attrs|group|array))$/;

/** Walks one source's folders down to its stores. */
export class Walk {
  /** What the walk passed over. */
  readonly seen = { otherFormats: new OtherFormats(), tooDeep: 0, excluded: 0 };
  readonly #source: Source;
  readonly #opener: StoreOpener;
  readonly #search: SearchContext;
  readonly #options: WalkOptions;
  readonly #limit: LimitFunction;
  #lastTurn = performance.now();

  constructor(source: Source, opener: StoreOpener, search: SearchContext, options: WalkOptions) {
    this.#source = source;
    this.#opener = opener;
    this.#search = search;
    this.#options = options;
    this.#limit = pLimit(source.location.access.requests ?? DEFAULT_REQUESTS);
  }

  async run(): Promise<void> {
    const { location, kind } = this.#source;
    const trail = [isUrl(location.source) ? "" : realPath(location.source)];
    const wasThere = !isUrl(location.source) && holdsAnything(location.source);
    await this.#visit({ key: "", isZip: kind === "zip", depth: 0, trail });
    // The folders of a share that was unmounted on the way have all looked empty.
    if (wasThere && !holdsAnything(location.source)) {
      this.#search.inventory.failures.push({
        path: this.#pathOf(""),
        message: "The folder vanished while it was searched.",
        hint: "Check that its disk or share is mounted.",
      });
    }
  }

  async #visit(stop: Stop): Promise<void> {
    const children = await this.#limit(async () => {
      await this.#letOthersRun();
      try {
        return await (stop.isZip ? this.#examineZip(stop) : this.#examineFolder(stop));
      } catch (error) {
        this.#search.inventory.failures.push(toProblem(error, { path: this.#pathOf(stop.key) }));
        return [];
      }
    });
    await Promise.all(children.map((child) => this.#visit(child)));
  }

  /** Local reads never wait, so without this no progress would be drawn and no signal handled. */
  async #letOthersRun(): Promise<void> {
    if (performance.now() - this.#lastTurn < MS_BETWEEN_TURNS) return;
    this.#options.onProgress();
    await nextTurn();
    this.#lastTurn = performance.now();
  }

  #pathOf(key: string): string {
    return joinKey(this.#source.prefix, key || this.#source.name);
  }

  #warn(key: string, message: string, hint?: string): void {
    this.#search.inventory.warnings.push({ path: this.#pathOf(key), message, hint });
  }

  async #examineFolder(stop: Stop): Promise<Stop[]> {
    const location = { ...this.#source.location, key: stop.key };
    const store = await this.#opener.open(location);
    const hierarchy = new Hierarchy(store);
    const root = await hierarchy.node("");
    if (root === "array") {
      this.#warn(stop.key, "This is a bare Zarr array, with no OME-Zarr metadata, so it is not listed.");
      return [];
    }
    const listing = root ? undefined : await hierarchy.requireList("");
    // Its metadata is listed, so the answer that was taken for an absence was a fault.
    const missed =
      listing?.files.some((name) => name === "zarr.json" || name === ".zattrs") && store.whyEmpty?.();
    if (missed) throw missed;
    if (root || listing?.isPartial || listing?.files.includes(".zgroup")) {
      await this.#readStore(hierarchy, root, location, stop);
      return [];
    }
    if (listing && store.isRemote && !stop.key && listing.files.length + listing.folders.length === 0) {
      throw new ZarriumError("The bucket holds nothing under this prefix.", {
        hint: "Check its spelling, capitals included. It must end with a folder's whole name.",
      });
    }
    if (/\.zarr$/i.test(this.#pathOf(stop.key)) && (await holdsBareChunks(hierarchy, listing))) {
      const hint = "If it was copied, copy hidden files like .zattrs too.";
      this.#warn(
        stop.key,
        "This is named and laid out like a store, but has no metadata, so it is not listed.",
        hint,
      );
      return [];
    }
    if (listing) {
      const n5 = await n5KindOf(hierarchy, "", listing);
      if (n5 && !stop.isInN5) this.seen.otherFormats.addN5(this.#pathOf(stop.key));
      // Any folder that Fiji has opened as N5 is marked as a container, so stores may lie in one.
      return n5 === "array" ? [] : this.#childrenOf({ ...stop, isInN5: stop.isInN5 || !!n5 }, listing);
    }
    throw (
      store.whyEmpty?.() ??
      new ZarriumError("There is no Zarr metadata at this URL, and the server does not list its folders.", {
        hint: "Give the URL of a store, or a table of such URLs. The server must serve hidden files like .zattrs.",
      })
    );
  }

  #childrenOf({ key, depth, trail, isInN5 }: Stop, listing: Listing): Stop[] {
    for (const [name, target] of listing.links ?? []) {
      const isKept = !name.startsWith(".") && !this.#isExcluded(joinKey(key, name));
      if (!target && isKept) this.#warn(joinKey(key, name), "This symbolic link leads nowhere.");
    }
    for (const name of listing.files.filter(formatOf))
      if (!this.#isExcluded(joinKey(key, name)))
        this.seen.otherFormats.addFile(this.#pathOf(joinKey(key, name)));
    const zips = new Set(listing.files.filter((name) => isZipName(name) && !name.startsWith(".")));
    return [...visibleFolders(listing), ...zips].flatMap((name): Stop[] => {
      const child = joinKey(key, name);
      const below = stepInto(trail, listing, name);
      if (!below || below.at(-1) === this.#options.skip || this.#isExcluded(child)) return [];
      if (depth < this.#options.maxDepth)
        return [{ key: child, isZip: zips.has(name), depth: depth + 1, trail: below, isInN5 }];
      this.seen.tooDeep++;
      return [];
    });
  }

  #isExcluded(key: string): boolean {
    const { prefix, location } = this.#source;
    const isExcluded = this.#search.exclusions.hasPath(
      this.#pathOf(key),
      prefix,
      joinKey(withoutSecrets(location.source), key),
    );
    if (isExcluded) this.seen.excluded++;
    return isExcluded;
  }

  async #examineZip(stop: Stop): Promise<Stop[]> {
    const location = { ...this.#source.location, key: stop.key, zipRoot: "" };
    const zip = await this.#opener.open(location).catch((error: unknown) => {
      if (error instanceof UnreadableZip) refuseLfsPointer(error.start, "This zip");
      throw error;
    });
    await this.#countOthersInZip(new Hierarchy(zip), stop, "", !!stop.isInN5);
    const { zipRoot, hierarchy, root } = await findZipRoot(zip);
    await this.#readStore(hierarchy, root, { ...location, zipRoot }, stop);
    return [];
  }

  /** Counts what lies beside the stores, as the walk does in folders. */
  async #countOthersInZip(zip: Hierarchy, stop: Stop, folder: string, isInN5: boolean): Promise<void> {
    const listing = await zip.list(folder);
    if (!listing || listing.files.some((name) => ZARR_METADATA.test(name))) return;
    const pathOf = (key: string): string => joinKey(this.#pathOf(stop.key), key);
    const kept = (names: string[]): string[] =>
      names.map((name) => joinKey(folder, name)).filter((key) => !this.#isExcluded(joinKey(stop.key, key)));
    // What cannot be read here is no store, and must not fail those beside it.
    const n5 = await n5KindOf(zip, folder, listing).catch(() => undefined);
    if (n5 && !isInN5) this.seen.otherFormats.addN5(pathOf(folder));
    if (n5 === "array") return;
    for (const key of kept(listing.files.filter(formatOf))) this.seen.otherFormats.addFile(pathOf(key));
    for (const key of kept(visibleFolders(listing)))
      await this.#countOthersInZip(zip, stop, key, isInN5 || !!n5);
  }

  async #readStore(
    hierarchy: Hierarchy,
    root: Group | undefined,
    location: StoreLocation,
    stop: Stop,
  ): Promise<void> {
    const scan = new StoreScan(hierarchy, this.#pathOf(stop.key), location, this.#search);
    await readStore(scan, root, stop.trail);
    await readCrate(scan);
    if (root) await hierarchy.confirmAbsences(root);
    // The threads that render open the store afresh, and know only its location.
    if (!stop.isZip && isUrl(location.source) && (await this.#opener.remote(location))[0].saysAbsent)
      location.saysAbsent = true;
    const [fault] = hierarchy.listingFaults.values();
    if (fault && scan.images.length > 0)
      scan.warn("", `Only what its metadata declares was read, as a listing failed. ${messageOf(fault)}`);
    if (scan.accountsFor("")) return;
    if (isUrl(location.source) && !(await hierarchy.list(""))) {
      throw new ZarriumError("This group names no image, and the server does not list its folders.", {
        hint: "Give the URL of an image in it, or consolidate the store's metadata.",
      });
    }
    this.#warn(stop.key, `This ${stop.isZip ? "zip" : "Zarr store"} holds no OME-Zarr image.`);
  }
}

function holdsAnything(path: string): boolean {
  try {
    const folder = opendirSync(path);
    const first = folder.readSync();
    folder.closeSync();
    return first !== null;
  } catch {
    return false;
  }
}

/** What is left of a Zarr v2 store that was copied without its hidden files. */
async function holdsBareChunks(hierarchy: Hierarchy, listing: Listing | undefined): Promise<boolean> {
  const level = visibleFolders(listing).find(isLevelName);
  const inside = level && !(await hierarchy.node(level)) ? await hierarchy.list(level) : undefined;
  return !!inside && [...inside.files, ...inside.folders].some((name) => /^0(\.0)*$/.test(name));
}

/** N5 keeps millions of chunks in nested folders, beside the Zarr stores of many facilities. */
async function n5KindOf(
  hierarchy: Hierarchy,
  folder: string,
  listing: Listing,
): Promise<"array" | "container" | undefined> {
  if (!listing.files.includes("attributes.json")) return undefined;
  const text = (await hierarchy.text(joinKey(folder, "attributes.json"))) ?? "";
  if (text.includes('"blockSize"')) return "array";
  return /"n5"\s*:/.test(text) ? "container" : undefined;
}
