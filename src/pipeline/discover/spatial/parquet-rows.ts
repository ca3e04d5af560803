/** Counts the rows of Parquet files by their footers. */
import { parquetMetadata } from "hyparquet";
import { messageOf } from "../../../errors.ts";
import type { Hierarchy } from "../../../groups/hierarchy.ts";
import { mapAhead } from "../../../read-ahead.ts";
import { joinKey, type Store } from "../../../storage/store.ts";
import { uint32At } from "../../../zarr/codecs/checksums.ts";

/** Most footers fit in the first read. */
const FOOTER = { usual: 2 ** 14, most: 2 ** 24, end: 8 };
/** A count is not worth reading a longer file whole, as a compressed zip or a server without ranges requires. */
const MOST_WHOLE = 2 ** 23;
const MOST_PARTS = 2_000;
const PARTS_AT_ONCE = 8;

const decoder = new TextDecoder();

/** Undefined where there is no such file. */
export async function rowsOfFile(store: Store, key: string): Promise<number | undefined> {
  const readEnd = async (suffix: number) => (await store.read(key, { suffix, mostWhole: MOST_WHOLE }))?.bytes;
  let tail = await readEnd(FOOTER.usual);
  if (!tail) return undefined;
  try {
    if (tail.length < FOOTER.end || decoder.decode(tail.subarray(-4)) !== "PAR1")
      throw new Error("it has no footer");
    const length = uint32At(tail, tail.length - FOOTER.end) + FOOTER.end;
    if (length > FOOTER.most) throw new Error("its footer is too long");
    if (length > tail.length) tail = (await readEnd(length)) ?? tail;
    const rows = Number(parquetMetadata(new Uint8Array(tail).buffer, { geoparquet: false }).num_rows);
    if (Number.isSafeInteger(rows) && rows >= 0) return rows;
    throw new Error("it does not count its rows");
  } catch (cause) {
    throw new Error(`${key} cannot be read as Parquet: ${messageOf(cause).replace(/\.$/, "")}.`, { cause });
  }
}

/** For a folder of parts, as Dask writes it. Undefined where it has none. */
export async function rowsOfFolder(hierarchy: Hierarchy, key: string): Promise<number | undefined> {
  const { store } = hierarchy;
  const listing = await hierarchy.list(key);
  const names =
    listing && !listing.isPartial
      ? listing.files.filter((name) => /^[^._].*\.parquet$/.test(name))
      : await numberedParts(store, key);
  if (names.length > MOST_PARTS) throw new Error(`${key} has too many parts.`);
  const counts = await mapAhead(names, PARTS_AT_ONCE, async (name) => {
    const rows = await rowsOfFile(store, joinKey(key, name));
    if (rows === undefined) throw new Error(`${joinKey(key, name)} is absent.`);
    return rows;
  });
  return names.length > 0 ? counts.reduce((sum, rows) => sum + rows, 0) : undefined;
}

/** Consolidated metadata does not name the parts, but Dask numbers them with no gaps. */
async function numberedParts(store: Store, key: string): Promise<string[]> {
  const names: string[] = [];
  while (names.length <= MOST_PARTS) {
    const name = `part.${names.length}.parquet`;
    if (!(await store.stat(joinKey(key, name)))) break;
    names.push(name);
  }
  return names;
}
