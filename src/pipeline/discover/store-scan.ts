import { toProblem } from "../../errors.ts";
import { readAhead } from "../../imaging/read-ahead.ts";
import type { StoreLocation } from "../../storage/location.ts";
import type { Exclusions } from "./exclusions.ts";
import type { Hierarchy } from "./hierarchy.ts";
import { type Image, type Inventory, nameOf, type Plate } from "./inventory.ts";

/** What the walk of one source shares with the scan of each of its stores. */
export interface Search {
  inventory: Inventory;
  exclusions: Exclusions;
  sourcePrefix: string;
}

const GROUPS_AT_ONCE = 32;

/** The reading of one store, and where its findings go. */
export class StoreScan {
  readonly hierarchy: Hierarchy;
  readonly path: string;
  readonly location: StoreLocation;
  /** Whether anything in it was listed, named as a failure, or excluded. */
  isAccountedFor = false;
  readonly #search: Search;

  constructor(hierarchy: Hierarchy, path: string, location: StoreLocation, search: Search) {
    this.hierarchy = hierarchy;
    this.path = path;
    this.location = location;
    this.#search = search;
  }

  excludes(key: string, title?: string): boolean {
    const { exclusions, sourcePrefix } = this.#search;
    const path = nameOf({ path: this.path, groupPath: `/${key}` });
    const isExcluded = exclusions.hasPath(path, sourcePrefix) || exclusions.hasName(title);
    this.isAccountedFor ||= isExcluded;
    return isExcluded;
  }

  addImage(image: Image): void {
    this.isAccountedFor = true;
    this.#search.inventory.images.push(image);
  }

  addPlate(plate: Plate): void {
    this.#search.inventory.plates.push(plate);
  }

  warn(key: string, message: string): void {
    this.isAccountedFor = true;
    this.#search.inventory.warnings.push({ path: this.path, groupPath: `/${key}`, message });
  }

  /** A fault in one group is recorded under its name, and stops no other. */
  async attempt<Result>(key: string, work: () => Promise<Result>): Promise<Result | undefined> {
    if (this.excludes(key)) return undefined;
    try {
      return await work();
    } catch (error) {
      this.isAccountedFor = true;
      this.#search.inventory.failures.push(toProblem(error, { path: this.path, groupPath: `/${key}` }));
      return undefined;
    }
  }

  /** Attempts several groups at once. The results keep their order. */
  async attemptEach<Result>(
    keys: string[],
    work: (key: string, index: number) => Promise<Result>,
  ): Promise<(Result | undefined)[]> {
    const start = ([index, key]: [number, string]): Promise<Result | undefined> =>
      this.attempt(key, () => work(key, index));
    const results: (Result | undefined)[] = [];
    for await (const result of readAhead(keys.entries(), GROUPS_AT_ONCE, start)) results.push(result);
    return results;
  }
}
