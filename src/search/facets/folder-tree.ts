import { folderOf, namesAlong } from "../../catalog/display/folders.ts";
import type { Entries } from "../../catalog/table/columns.ts";
import type { IndexedColumn } from "../engine/column.ts";
import { addRowsWhere, noRows, type RowSet } from "../engine/row-set.ts";
import { FoldedTexts } from "../engine/texts/folded-texts.ts";
import { naturalRanks } from "../engine/texts/natural-ranks.ts";
import { pack } from "../engine/texts/texts.ts";
import { type FolderCounts, SHORT_FACET } from "../results.ts";

/** How many are listed of one folder's, or of those found. */
export const MAX_FOLDERS = 100;

interface Node {
  folder: string;
  /** Its place in the list of nodes, which is before its children's. The top has -1. */
  parent: number;
  children: number[];
  /** Whether any store lies directly in it. */
  hasStores: boolean;
  isSorted?: boolean;
}

/** The folders of a table's paths, as a filter. */
export class FolderTree {
  readonly label = "Folder";
  /** The place of the deepest folder that holds every store. */
  readonly top: number;
  readonly #nodes: Node[] = [{ folder: "", parent: -1, children: [], hasStores: false }];
  readonly #places = new Map([["", 0]]);
  /** Per row, its folder's node. */
  readonly #codes: Uint32Array;

  constructor(paths: IndexedColumn) {
    const byPath = this.#placeAll(paths.plain);
    this.top = this.#endOfChain(0);
    this.#codes = new Uint32Array(paths.codes.length);
    for (let row = 0; row < paths.codes.length; row++) this.#codes[row] = byPath[paths.codes[row]];
  }

  /** The rows in any of these folders, at any depth. */
  match(folders: string[]): RowSet {
    const passes = new Uint8Array(this.#nodes.length);
    for (const place of this.#placesOf(folders)) passes[place] = 1;
    for (let at = 1; at < passes.length; at++) passes[at] |= passes[this.#nodes[at].parent];
    return addRowsWhere(noRows(this.#codes.length), this.#codes, passes);
  }

  /** The tree, open down to the `chosen` folders. Nothing where all the stores lie in one. */
  count(rows: Uint32Array, chosen: string[]): FolderCounts | undefined {
    const { top } = this;
    if (this.#nodes[top].children.length === 0) return undefined;
    const counts = this.tally(rows);
    const places = this.#placesOf(chosen);
    const open = new Set<number>();
    for (let place of places) for (; place >= 0; place = this.#nodes[place].parent) open.add(place);

    const branch = (first: number): FolderCounts => {
      const place = this.#endOfChain(first);
      const { folder, children } = this.#nodes[place];
      const above = this.#nodes[this.#nodes[first].parent]?.folder;
      const listed: FolderCounts[] = [];
      let unlisted = 0;
      for (const child of place === top || open.has(first) ? this.#childrenOf(place) : []) {
        if (!(counts[child] || open.has(child) || children.length <= SHORT_FACET)) continue;
        if (listed.length < MAX_FOLDERS || open.has(child)) listed.push(branch(child));
        else unlisted++;
      }
      return {
        name: above ? folder.slice(above.length + 1) : folder,
        folder,
        count: counts[place],
        isChosen: places.some((one) => this.#endOfChain(one) === place) || undefined,
        isOpen: open.has(first) || undefined,
        children: children.length > 0 ? listed : undefined,
        unlisted: unlisted || undefined,
      };
    };
    return branch(0);
  }

  /** Every folder, each after its parent. */
  get folders(): string[] {
    return [...this.#places.keys()];
  }

  /** Without the start that all the folders share, which would fill a chip. */
  shortName(folder: string): string {
    const top = `${this.#nodes[this.top].folder}/`;
    return (folder.startsWith(top) && folder.slice(top.length)) || folder;
  }

  /** Whether the top folders group the images, unlike those of a collection that gives each image its own. */
  get formsGroups(): boolean {
    return this.#nodes[this.top].children.length <= 0.6 * this.#codes.length;
  }

  #placeAll(paths: Entries): Uint32Array {
    const places = new Uint32Array(paths.length);
    // Neighbours mostly share a folder, and to parse each of a million paths would take seconds.
    let shared: string | undefined;
    for (let code = 0; code < paths.length; code++) {
      const path = paths.at(code) ?? "";
      const start = path.slice(0, Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1);
      const isPlain = /^\w/.test(path.slice(start.length));
      if (isPlain && start === shared) {
        places[code] = places[code - 1];
        continue;
      }
      places[code] = this.#add(folderOf(path));
      if (path) this.#nodes[places[code]].hasStores = true;
      shared = isPlain && !/\.(zarr|ozx)/i.test(start) ? start : undefined;
    }
    return places;
  }

  #add(folder: string): number {
    const known = this.#places.get(folder);
    if (known !== undefined) return known;
    const missing: string[] = [];
    let above = folder;
    for (; !this.#places.has(above); above = above.slice(0, Math.max(0, above.lastIndexOf("/"))))
      missing.push(above);
    let parent = this.#places.get(above) ?? 0;
    for (const one of missing.reverse()) {
      const place = this.#nodes.push({ folder: one, parent, children: [], hasStores: false }) - 1;
      this.#nodes[parent].children.push(place);
      this.#places.set(one, place);
      parent = place;
    }
    return parent;
  }

  /** A link may write a folder as the table does, with backslashes or as a URL. */
  #placesOf(folders: string[]): number[] {
    return folders.flatMap((folder) => this.#places.get(namesAlong(folder).join("/")) ?? []);
  }

  /** A folder that holds nothing but one folder is shown as one with it. */
  #endOfChain(place: number): number {
    let end = place;
    while (!this.#nodes[end].hasStores && this.#nodes[end].children.length === 1)
      end = this.#nodes[end].children[0];
    return end;
  }

  /** In natural order. */
  #childrenOf(place: number): number[] {
    const node = this.#nodes[place];
    if (!node.isSorted) {
      const { children } = node;
      const ranks = naturalRanks(new FoldedTexts(pack(children.map((at) => this.#nodes[at].folder))).texts);
      node.children = [...children.keys()].sort((a, b) => ranks[a] - ranks[b]).map((at) => children[at]);
      node.isSorted = true;
    }
    return node.children;
  }

  /** Per folder, how many of `rows` lie under it. */
  tally(rows: Uint32Array): Uint32Array {
    const counts = new Uint32Array(this.#nodes.length);
    for (let at = 0; at < rows.length; at++) counts[this.#codes[rows[at]]]++;
    for (let at = counts.length - 1; at > 0; at--) counts[this.#nodes[at].parent] += counts[at];
    return counts;
  }
}
