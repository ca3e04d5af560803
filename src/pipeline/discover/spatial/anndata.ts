/** The size of an AnnData table, and the names of its variables. */
import type { Hierarchy } from "../../../groups/hierarchy.ts";
import { asInnerPath, asList, asRecord, type Json } from "../../../ngff/json.ts";
import { MOST_VARIABLES } from "../../../ngff/spatial.ts";
import { joinKey } from "../../../storage/store.ts";
import { readVector } from "../../../zarr/vector.ts";

const ENSEMBL_ID = /^ENS[A-Z]*[GTP]\d{11}/;
/** As scanpy, CELLxGENE, Bioconductor and others call the column. */
const SYMBOLS = /^((gene|hgnc|mgi)[ _.]?)?symbols?$|^(external_gene|gene|feature)[ _.]?names?$|^genes?$/i;
/** A store's names then fit in one cell. */
const LONGEST_NAME = 150;
/** A table that was cut down keeps the categories of the whole. */
const MOST_CATEGORIES = 200_000;

/** Where a frame's index and columns are. */
interface Frame {
  index: string;
  symbols?: string;
}

/** Reads through one table's groups, in the Zarr format that it has. */
export class AnnData {
  readonly #hierarchy: Hierarchy;
  readonly #key: string;
  readonly #isV3: boolean;

  constructor(hierarchy: Hierarchy, key: string, zarrFormat: 2 | 3) {
    this.#hierarchy = hierarchy;
    this.#key = key;
    this.#isV3 = zarrFormat === 3;
  }

  /** Its rows and its variables. */
  size(): Promise<number[]> {
    return Promise.all(["obs", "var"].map(async (name) => this.#length((await this.#frame(name)).index)));
  }

  /** The index. Where that holds ids or mere numbers, the symbols come first, and the ids stay if `room` allows. */
  async variables(room: number): Promise<string[]> {
    const frame = await this.#frame("var");
    const index = await this.#texts(frame.index, MOST_VARIABLES);
    if (index.includes("")) throw new Error("Some of them are missing.");
    const isNumbered = index.every((name) => /^\d+$/.test(name));
    const hasIds = isNumbered || index.some((name) => ENSEMBL_ID.test(name));
    const symbols = hasIds && frame.symbols ? await this.#texts(frame.symbols, MOST_VARIABLES) : [];
    const named = index.map((id, at) => symbols[at]?.trim() || id);
    const withIds = new Set([...named, ...(isNumbered ? [] : index)]);
    const names = [...(withIds.size <= room ? withIds : new Set(named))];
    if (names.some(({ length }) => length > LONGEST_NAME))
      throw new Error(`One has more than ${LONGEST_NAME} characters.`);
    return names;
  }

  async #frame(name: string): Promise<Frame> {
    const key = joinKey(this.#key, name);
    const document = await this.#hierarchy.json(joinKey(key, this.#isV3 ? "zarr.json" : ".zattrs"));
    const attributes = asRecord(this.#isV3 ? document?.attributes : document);
    const index = asInnerPath(attributes._index);
    if (!index) throw new Error(`${key} names no index.`);
    const symbols = asList(attributes["column-order"]).find(
      (column): column is string => typeof column === "string" && SYMBOLS.test(column),
    );
    return { index: joinKey(key, index), symbols: symbols && joinKey(key, symbols) };
  }

  async #array(key: string): Promise<Json | undefined> {
    const document = await this.#hierarchy.json(joinKey(key, this.#isV3 ? "zarr.json" : ".zarray"));
    return document?.node_type === "group" ? undefined : document;
  }

  /** A column is an array, or a group: of nullable `values`, or of `codes` and `categories`. */
  async #column(key: string): Promise<{ key: string; document: Json; isCoded: boolean }> {
    for (const part of ["", "values", "codes"]) {
      const document = await this.#array(joinKey(key, part));
      if (document) return { key: joinKey(key, part), document, isCoded: part === "codes" };
    }
    throw new Error(`${key} is absent.`);
  }

  async #length(key: string): Promise<number> {
    const [length] = asList((await this.#column(key)).document.shape);
    if (typeof length === "number" && Number.isSafeInteger(length) && length >= 0) return length;
    throw new Error(`${key} has no length.`);
  }

  async #texts(key: string, most: number): Promise<string[]> {
    const { store } = this.#hierarchy;
    const column = await this.#column(key);
    const values = await readVector(store, column.key, column.document, most);
    if (!column.isCoded) return values;
    const named = await this.#column(joinKey(key, "categories"));
    const categories = await readVector(store, named.key, named.document, MOST_CATEGORIES);
    return values.map((code) => categories[Number(code)] ?? "");
  }
}
