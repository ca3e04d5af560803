/** Writes small SpatialData stores, laid out as spatialdata and anndata lay them out. */
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { parquetWriteBuffer } from "hyparquet-writer";
import { put, writeArray, writeGroup, writeImage } from "./stores.ts";

type Format = 2 | 3;
export type Encoding = "plain" | "fixed" | "nullable" | "categorical";

const axes = [{ name: "y" }, { name: "x" }];
const uint32 = (...values: number[]) => Buffer.from(Uint32Array.from(values).buffer);

export function writeRaster(
  folder: string,
  system = "global",
  transform: object = { type: "identity" },
): void {
  const placed = { ...transform, input: { name: "yx", axes }, output: { name: system, axes } };
  writeImage(folder, { shape: [16, 24], multiscale: { coordinateTransformations: [placed] } });
}

/** With one image, `images/a`. */
export function writeSpatialData(root: string): string {
  writeGroup(root, { spatialdata_attrs: {} });
  writeRaster(join(root, "images/a"));
  return root;
}

export function writeParquet(file: string, rows: number): void {
  const columnData = [{ name: "x", data: Array.from({ length: rows }, (_, at) => at + 0.5) }];
  put(file, new Uint8Array(parquetWriteBuffer({ columnData })));
}

/** In two chunks, the second of which may be padded. */
function writeTexts(folder: string, texts: string[], format: Format, isFixed = false): void {
  const [shape, step] = [[texts.length], Math.ceil(texts.length / 2) || 1];
  const width = 20;
  const encode = (text: string) =>
    isFixed
      ? uint32(...Array.from(text.padEnd(width, "\0"), (letter) => letter.charCodeAt(0)))
      : Buffer.concat([uint32(Buffer.byteLength(text)), Buffer.from(text)]);
  for (let at = 0; at * step < texts.length; at++) {
    const own = Array.from({ length: step }, (_, nth) => encode(texts[at * step + nth] ?? ""));
    const bytes = Buffer.concat([...(isFixed ? [] : [uint32(step)]), ...own]);
    put(join(folder, format === 3 ? `c/${at}` : `${at}`), gzipSync(bytes));
  }
  if (format === 2) {
    const type = isFixed ? { dtype: `<U${width}` } : { dtype: "|O", filters: [{ id: "vlen-utf8" }] };
    put(join(folder, ".zarray"), { shape, chunks: [step], compressor: { id: "gzip" }, ...type });
    return;
  }
  put(join(folder, "zarr.json"), {
    node_type: "array",
    shape,
    data_type: isFixed
      ? { name: "fixed_length_utf32", configuration: { length_bytes: width * 4 } }
      : "string",
    chunk_grid: { name: "regular", configuration: { chunk_shape: [step] } },
    fill_value: "",
    codecs: [{ name: isFixed ? "bytes" : "vlen-utf8" }, { name: "gzip" }],
  });
}

/** AnnData's attributes are not under `ome`. */
function writeNode(folder: string, attributes: object, format: Format): void {
  if (format === 2) writeGroup(folder, attributes);
  else put(join(folder, "zarr.json"), { zarr_format: 3, node_type: "group", attributes });
}

function writeColumn(folder: string, texts: (string | null)[], format: Format, encoding: Encoding): void {
  const filled = texts.map((text) => text ?? "");
  if (encoding === "nullable" || encoding === "categorical") writeNode(folder, {}, format);
  if (encoding === "categorical") {
    const categories = [...new Set(filled)].filter(Boolean).sort();
    writeTexts(join(folder, "categories"), categories, format);
    const value = (at: number) => categories.indexOf(filled[at]);
    writeArray(join(folder, "codes"), { shape: [texts.length], dtype: "int16", format, value });
  } else
    writeTexts(join(folder, encoding === "nullable" ? "values" : ""), filled, format, encoding === "fixed");
}

/** It has three rows. */
export function writeTable(
  folder: string,
  names: string[],
  options: { format?: Format; encoding?: Encoding; symbols?: (string | null)[] } = {},
): void {
  const { format = 2, encoding = "plain", symbols } = options;
  writeNode(folder, { "encoding-type": "anndata" }, format);
  writeNode(join(folder, "obs"), { _index: "_index" }, format);
  writeTexts(join(folder, "obs/_index"), ["0", "1", "2"], format);
  writeNode(join(folder, "var"), { _index: "gene", "column-order": symbols ? ["feature_name"] : [] }, format);
  writeColumn(join(folder, "var/gene"), names, format, encoding);
  if (symbols) writeColumn(join(folder, "var/feature_name"), symbols, format, "categorical");
}
