import type { Warn } from "../errors.ts";
import { messageOf, ZarriumError } from "../errors.ts";
import { LIMITS, readWithin } from "../limits.ts";
import { type ArrayMetadata, parseArray } from "../ngff/array.ts";
import { classifyGroup, type GroupKind, misplacedKeys, omeAttributes } from "../ngff/group.ts";
import { asRecord, type Json, parseMetadata } from "../ngff/json.ts";
import { joinKey, type Listing, type Store } from "../storage/store.ts";

export interface Group {
  key: string;
  kind: GroupKind;
  zarrFormat: 2 | 3;
  attributes: Json;
  /** What was repaired in reading its attributes. */
  warnings: string[];
}

/** A store, and which of its groups to pass over. */
export interface Scope {
  hierarchy: Hierarchy;
  excludes(key: string, title?: string): boolean;
}

/** It drops a byte-order mark, which editors on Windows add. */
const decoder = new TextDecoder();

/** The groups and arrays below one folder. */
export class Hierarchy {
  /** By folder, why it could not be listed. What the metadata declares can be read all the same. */
  readonly listingFaults = new Map<string, unknown>();
  readonly #store: Store;
  /** Files that were taken as absent, where that may have been a guess. */
  readonly #guesses = new Set<string>();
  #consolidated: Promise<string[] | undefined> | undefined;
  #rootListing: Promise<Listing | undefined> | undefined;

  constructor(store: Store) {
    this.#store = store;
  }

  /** For files that are not metadata. */
  get store(): Store {
    return this.#store;
  }

  async text(key: string): Promise<string | undefined> {
    const file = await readWithin(this.#store, key, LIMITS.metadataBytes);
    if (!file && this.#store.whyEmpty?.()) this.#guesses.add(key);
    return file && decoder.decode(file.bytes);
  }

  async json(key: string, warn?: Warn): Promise<Json | undefined> {
    const text = await this.text(key);
    return text === undefined ? undefined : parseMetadata(text, key, warn);
  }

  /** Undefined for a folder with no attributes. An array is known by its metadata, as its folder may hold millions of files. */
  async node(key: string): Promise<Group | "array" | undefined> {
    const warnings: string[] = [];
    const warn = (message: string): void => void warnings.push(message);
    const files = await Promise.allSettled(
      ["zarr.json", ".zattrs"].map((name) => this.json(joinKey(key, name), warn)),
    );
    const [v3, v2] = files.map((file) => (file.status === "fulfilled" ? file.value : undefined));
    const groupOf = (stored: Json, zarrFormat: 2 | 3): Group => {
      const attributes = omeAttributes(stored);
      return {
        key,
        kind: classifyGroup(attributes),
        zarrFormat,
        attributes,
        warnings: misplacedKeys(stored, zarrFormat),
      };
    };
    const groups = [v3 && groupOf(asRecord(v3.attributes), 3), v2 && groupOf(v2, 2)];
    const known = groups.find((group) => group && group.kind !== "other");
    const fault = files.find((file) => file.status === "rejected");
    if (known) {
      for (const name of ["zarr.json", ".zattrs"]) this.#guesses.delete(joinKey(key, name));
      if (fault) warn(`Only its Zarr v${known.zarrFormat} metadata was used. ${messageOf(fault.reason)}`);
      if (v2 && v3) warn(`It has metadata of both Zarr v2 and v3; v${known.zarrFormat} was used.`);
      known.warnings.push(...warnings);
      return known;
    }
    if (fault) throw fault.reason;
    const isArray = v3 ? v3.node_type === "array" : await this.#store.stat(joinKey(key, ".zarray"));
    return isArray ? "array" : (groups[0] ?? groups[1]);
  }

  async group(key: string): Promise<Group | undefined> {
    const node = await this.node(key);
    return node === "array" ? undefined : node;
  }

  /** A half-converted store may have arrays in another format than their group's. */
  async array(key: string, zarrFormat: 2 | 3): Promise<ArrayMetadata | undefined> {
    for (const file of zarrFormat === 3 ? ["zarr.json", ".zarray"] : [".zarray", "zarr.json"]) {
      const document = await this.json(joinKey(key, file));
      if (document && document.node_type !== "group") return parseArray(document);
    }
    return undefined;
  }

  /** Where the store cannot be listed, its consolidated metadata may still name the folders. */
  async list(key: string): Promise<Listing | undefined> {
    if (key === "") this.#rootListing ??= this.#tryToList(key);
    const listing = await (key === "" ? this.#rootListing : this.#tryToList(key));
    if (listing) return listing;
    this.#consolidated ??= this.#readConsolidated();
    const prefix = key && `${key}/`;
    const below = (await this.#consolidated)?.filter((path) => path.startsWith(prefix));
    const names = below?.map((path) => path.slice(prefix.length).split("/")[0]).filter(Boolean);
    return names && { files: [], folders: [...new Set(names)], isPartial: true };
  }

  /** False where a listing of the root has shown that there is no such file, which saves a request. */
  async mayHaveFile(name: string): Promise<boolean> {
    const listing = await this.#rootListing;
    return listing?.files.includes(name) ?? true;
  }

  /** For a folder whose images can be found in no other way: throws where its listing failed. */
  async requireList(key: string): Promise<Listing | undefined> {
    const listing = await this.list(key);
    if (!listing && this.listingFaults.has(key)) throw this.listingFaults.get(key);
    return listing;
  }

  /** Where absences were only guessed, throws unless the root can still be read, and they are still absent. */
  async confirmAbsences({ zarrFormat }: Group): Promise<void> {
    const cause = this.#store.whyEmpty?.();
    if (!cause) return;
    if (!(await this.text(zarrFormat === 3 ? "zarr.json" : ".zattrs"))) throw cause;
    const texts = await Promise.all([...this.#guesses].map((key) => this.text(key)));
    if (texts.every((text) => text === undefined)) return;
    throw new ZarriumError(`The store stopped answering for a time, so parts were missed. ${cause.message}`, {
      hint: "Run the same command again.",
    });
  }

  async #tryToList(key: string): Promise<Listing | undefined> {
    // Each failed listing costs a server's retries, and a plate has thousands of folders.
    const [fault] = this.#store.isRemote ? this.listingFaults.values() : [];
    const listing = fault ? Promise.reject(fault) : this.#store.list(key);
    return listing.catch((error: unknown) => void this.listingFaults.set(key, error));
  }

  async #readConsolidated(): Promise<string[] | undefined> {
    const v3 = asRecord((await this.json("zarr.json"))?.consolidated_metadata).metadata;
    // SpatialData has written the file without its dot.
    const metadata = v3 ?? ((await this.json(".zmetadata")) ?? (await this.json("zmetadata")))?.metadata;
    return metadata ? Object.keys(asRecord(metadata)) : undefined;
  }
}

/** Whether a folder is named as the levels of a pyramid usually are. */
export function isLevelName(name: string): boolean {
  return /^s?\d+$/.test(name);
}

/** The folders that may hold images. Hidden ones are snapshots, bins and editors' leftovers. */
export function visibleFolders(listing: Listing | undefined): string[] {
  const isSystem = (name: string): boolean =>
    /^(\.|__MACOSX$|\$(RECYCLE\.BIN|Recycle\.Bin)$|System Volume Information$|lost\+found$|[#~]snapshot$|@eaDir$)/.test(
      name,
    );
  return (listing?.folders ?? []).filter((name) => !isSystem(name)).sort();
}
