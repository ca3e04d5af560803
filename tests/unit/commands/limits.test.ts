import { execFileSync } from "node:child_process";
import { readFileSync, rmSync, symlinkSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { deflateRawSync } from "node:zlib";
import { CFB, utils, write } from "@e965/xlsx";
import { expect, test } from "vitest";
import { readTable } from "../../../src/catalog/table/read-table.ts";
import { TABLE_LIMITS } from "../../../src/catalog/table/table-limits.ts";
import { type Problem, project } from "../../../src/index.ts";
import { LIMITS } from "../../../src/limits.ts";
import { readWorkbook } from "../../../src/pipeline/input/workbook.ts";
import { parseQuery, QUERY_LIMITS } from "../../../src/search/language/parse.ts";
import { STORED_CHUNK } from "../../../src/zarr/chunk-reader.ts";
import { siteRows, zarrium } from "../../support/cli.ts";
import { needs } from "../../support/needs.ts";
import { imageOf, omeXml } from "../../support/reading.ts";
import { projectRoot } from "../../support/shared.ts";
import { type ImageSpec, put, scratch, writeGroup, writeImage } from "../../support/stores.ts";

const past = (limit: keyof typeof LIMITS) => LIMITS[limit].most + 1;
const names = (count: number) => Array.from({ length: count }, (_, index) => String(index));
const refusal = (limit: keyof typeof LIMITS) =>
  `more than ${LIMITS[limit].most.toLocaleString("en")} ${LIMITS[limit].of}`;
const TERABYTE = 2 ** 40;

/** Packs a folder, and lets the zip's bytes be changed. */
function zipOf(folder: string, archive: string, change: (bytes: Buffer) => void, ...flags: string[]) {
  execFileSync("zip", ["-qrX", ...flags, archive, "."], { cwd: folder });
  const bytes = readFileSync(archive);
  change(bytes);
  put(archive, bytes);
}
/** Where the directory gives an entry's unpacked size. */
const sizeField = (zip: Buffer, name: string) => zip.lastIndexOf(name) - 46 + 24;

const image = (spec: ImageSpec) => (path: string) => writeImage(path, spec);
const unwritten = (shape: number[], chunks = shape) => image({ shape, chunks, value: null });
const group = (attributes: object) => (path: string) => writeGroup(path, attributes);
const withFile = (name: string, make: (file: string) => void, spec?: ImageSpec) => (path: string) => {
  const file = join(writeImage(path, spec), name);
  put(file, "");
  make(file);
};
const sparse = (file: string) => truncateSync(file, TERABYTE);
const pipe = (file: string) => {
  rmSync(file);
  execFileSync("mkfifo", [file]);
};
const device = (file: string) => {
  rmSync(file);
  symlinkSync("/dev/zero", file);
};
const sharded = (shard: number[], chunk: number[]): ImageSpec => ({
  format: 3,
  shape: [16, 16],
  chunks: shard,
  value: null,
  metadata: {
    codecs: [
      {
        name: "sharding_indexed",
        configuration: { chunk_shape: chunk, codecs: ["bytes"], index_codecs: [] },
      },
    ],
  },
});
const XML = "OME/METADATA.ome.xml";
const xml = (text: string) => withFile(XML, (file) => put(file, text));

type Case = [make: (path: string) => unknown, message: string];

/** These fail. */
const REFUSED: Record<string, Case> = {
  "metadata-size": [withFile(".zattrs", sparse), `.zattrs has ${refusal("metadataBytes")}`],
  "metadata-nesting": [
    withFile(".zattrs", (file) => put(file, `{"a":${"[".repeat(1e5)}${"]".repeat(1e5)}}`)),
    `.zattrs has ${refusal("metadataNesting")}`,
  ],
  "metadata-values": [
    withFile(".zattrs", (file) => put(file, `{"a":[${"[],".repeat(LIMITS.metadataValues.most / 2)}0]}`)),
    `.zattrs has ${refusal("metadataValues")}`,
  ],
  "open-string": [withFile(".zattrs", (file) => put(file, `{"${'\\"'.repeat(1e6)}`)), "is not valid JSON"],
  "long-name": [image({ multiscale: { name: "n".repeat(TABLE_LIMITS.cellLength + 1) } }), "1,000,000 char"],
  depth: [
    (path) => [writeGroup(path), writeImage(join(path, ...names(past("groupDepth"))))],
    refusal("groupDepth"),
  ],
  levels: [image({ multiscale: { datasets: names(past("levels")) } }), refusal("levels")],
  dimensions: [image({ metadata: { shape: Array(past("dimensions")).fill(1) } }), refusal("dimensions")],
  codecs: [image({ metadata: { filters: Array(past("codecs")).fill({ id: "zlib" }) } }), refusal("codecs")],
  channels: [image({ axes: "cyx", shape: [2 ** 31, 4, 4], value: null }), refusal("channels")],
  series: [
    (path) => [
      writeGroup(path, { "bioformats2raw.layout": 3 }),
      writeGroup(join(path, "OME"), { series: names(past("series")) }),
    ],
    refusal("series"),
  ],
  wells: [group({ plate: { wells: names(past("wells")) } }), refusal("wells")],
  rows: [group({ plate: { rows: names(past("headings")) } }), refusal("headings")],
  places: [group({ plate: { rows: names(1000), columns: names(1000) } }), refusal("places")],
  fields: [group({ well: { images: names(past("fields")) } }), refusal("fields")],
  "chunk-shape": [unwritten([1e6, 1e6]), refusal("chunkBytes")],
  "chunk-count": [unwritten([2 ** 50, 2 ** 50], [1, 1]), refusal("chunksInVolume")],
  "chunk-plane": [unwritten([30_000, 30_000]), refusal("chunkPlane")],
  "chunk-file": [withFile("0/0/0/0", sparse), "0/0/0/0 has more than 1,060,864 bytes"],
  "chunk-bomb": [
    withFile(
      "0/0/0/0",
      (file) => put(file, Buffer.concat([Buffer.from([0x78, 0x9c]), deflateRawSync(Buffer.alloc(32 << 20))])),
      { metadata: { compressor: { id: "zlib" } } },
    ),
    "0/0/0/0 is truncated or corrupt",
  ],
  "shard-index": [
    withFile("0/c/0/0", sparse, sharded([2 ** 16, 2 ** 16], [1, 1])),
    refusal("shardIndexBytes"),
  ],
  "shard-entry": [
    withFile(
      "0/c/0/0",
      (file) => put(file, new Uint8Array(BigUint64Array.of(0n, BigInt(TERABYTE)).buffer)),
      sharded([16, 16], [16, 16]),
    ),
    "bytes for one chunk of its shape",
  ],
  "piped-metadata": [withFile(".zattrs", pipe), ".zattrs is a pipe"],
  "piped-chunk": [withFile("0/0/0/0", pipe), "0/0/0/0 is a pipe"],
  "endless-metadata": [withFile("0/.zarray", device), "0/.zarray is a pipe, a socket or a device"],
  "endless-chunk": [withFile("0/0/0/0", device), "0/0/0/0 is a pipe, a socket or a device"],
  "entries.zip": [
    (path) => {
      const claim = (zip: Buffer) =>
        zip.writeBigUInt64LE(BigInt(past("zipEntries")), zip.lastIndexOf("PK\x06\x06") + 32);
      zipOf(writeImage(scratch()), path, claim, "-fz");
    },
    refusal("zipEntries"),
  ],
  "metadata.zip": [
    (path) => zipOf(writeImage(scratch()), path, (zip) => zip.writeUInt32LE(4e9, sizeField(zip, ".zattrs"))),
    `.zattrs has ${refusal("metadataBytes")}`,
  ],
  "understated.zip": [
    (path) => {
      const store = writeImage(scratch(), { attributes: { padding: " ".repeat(1 << 20) } });
      zipOf(store, path, (zip) => zip.writeUInt32LE(1000, sizeField(zip, ".zattrs")));
    },
    ".zattrs is corrupt in the zip",
  ],
  "shard.zip": [
    (path) => {
      const store = writeImage(scratch(), sharded([16, 16], [16, 16]));
      put(join(store, "0/c/0/0"), Buffer.alloc(1000));
      zipOf(store, path, (zip) => zip.writeUInt32LE(4e9, sizeField(zip, "0/c/0/0")));
    },
    refusal("zipEntryBytes"),
  ],
};

/** These are shown, without what is too large. */
const SHOWN: Record<string, Case> = {
  "crate-size": [withFile("ro-crate-metadata.json", sparse), refusal("metadataBytes")],
  "xml-size": [withFile(XML, sparse), refusal("metadataBytes")],
  "xml-parts": [xml(omeXml("<a/>".repeat(past("xmlParts")))), refusal("xmlParts")],
  "xml-nesting": [xml(omeXml("<a>".repeat(1e5) + "</a>".repeat(1e5))), `${XML} was not used`],
  "xml-entities": [xml(`<!DOCTYPE OME [<!ENTITY a "b">]><OME>&a;</OME>`), "it declares a document type"],
  labels: [
    withFile("labels/.zattrs", (file) => put(file, { labels: names(past("labels")) })),
    refusal("labels"),
  ],
};

test("one build refuses each oversized store by name, in little memory, and shows the rest", async () => {
  needs("mkfifo", "zip");
  const [root, out] = [scratch(), scratch()];
  for (const [name, [make]] of Object.entries({ ...REFUSED, ...SHOWN })) make(join(root, name));
  writeImage(join(root, "good"));
  const [site, report] = [join(out, "site"), join(out, "report.json")];
  const { code, stderr } = await zarrium(["build", root, "-o", site, "--report", report, "--workers", "1"], {
    env: { NODE_OPTIONS: "--max-old-space-size=256" },
  });
  const { failures, warnings }: Record<string, Problem[]> = JSON.parse(readFileSync(report, "utf8"));
  const said = (problems: Problem[], name: string) =>
    problems.flatMap(({ path, message }) => (path === name ? [message] : [])).join("\n");
  for (const [name, [, message]] of Object.entries(REFUSED))
    expect.soft(said(failures, name), name).toContain(message);
  for (const [name, [, message]] of Object.entries(SHOWN))
    expect.soft(said(warnings, name), name).toContain(message);
  expect(failures.filter(({ path, hint }) => !hint || !(path in REFUSED))).toEqual([]);
  expect(siteRows(site).map(({ path }) => path)).toEqual(
    expect.arrayContaining(["good", ...Object.keys(SHOWN)]),
  );
  expect(code).toBe(1);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test.each([
  ["chunksAlongAxis", [4, 2 ** 30], [4, 1]],
  ["projectionValues", [1e6, 1e6], [1000, 1000]],
] as const)("a projection with no budget is held to %s", async (limit, shape, chunks) => {
  const found = await imageOf({ shape: [...shape], chunks: [...chunks], value: null });
  await expect(project(found)).rejects.toThrow(refusal(limit));
});

test.each([
  ["20,000 columns", `${names(TABLE_LIMITS.columns + 1)}\n`.repeat(2)],
  ["1,000,000 characters", `a,b\n1,${"x".repeat(TABLE_LIMITS.cellLength + 1)}\n`],
  ["16,777,216 (bytes|characters) in one line", `a,b\n${"x,".repeat(TABLE_LIMITS.lineLength)}`],
])("a table is refused past %s", (message, text) => {
  expect(() => readTable(Buffer.from(text), "a.csv")).toThrow(new RegExp(`^a.csv.*more than ${message}`));
});

test.each([
  [4e9, "bytes once unpacked"],
  [10, "too many bytes"],
])("a workbook that says a sheet has %d bytes is refused", async (size, message) => {
  const book = utils.book_new(utils.aoa_to_sheet([names(3), names(3)]));
  const bytes = write(book, { type: "buffer", compression: true });
  bytes.writeUInt32LE(size, sizeField(bytes, "xl/worksheets/sheet1.xml"));
  await expect(readWorkbook(bytes, "a.xlsx", {})).rejects.toThrow(message);
});

test.each([
  ["<sheetData>", '<cols><col min="1" max="2000000000"/></cols>$&', "formatted columns"],
  ["</sheetData>", '$&<hyperlinks><hyperlink ref="A1:XFD1048576"/></hyperlinks>', "linked cells"],
  ['<row r="2"', '<row r="2000000000"', "beyond the edge"],
  ['"B2"', '"ZZZZZZ2"', "beyond the edge"],
])("a small workbook with %s changed to %s is refused", async (from, to, message) => {
  const parts = CFB.read(
    write(utils.book_new(utils.aoa_to_sheet([names(3), names(3)])), { type: "buffer" }),
    {},
  );
  const sheet = "/xl/worksheets/sheet1.xml";
  CFB.utils.cfb_add(
    parts,
    sheet,
    Buffer.from(String(Buffer.from(CFB.find(parts, sheet).content)).replace(from, to)),
  );
  await expect(readWorkbook(CFB.write(parts, { fileType: "zip" }), "a.xlsx", {})).rejects.toThrow(message);
});

test.each([
  ["longer than 4000 characters", "a".repeat(QUERY_LIMITS.length + 1)],
  ["more than 200 words", "a ".repeat(QUERY_LIMITS.terms + 1)],
  ["more than 20 deep", `${"(".repeat(QUERY_LIMITS.nesting + 1)}a`],
])("a search that is %s is refused", (message, text) => {
  expect(parseQuery(text, []).notes).toEqual([expect.stringContaining(message)]);
});

test("the manual states each limit as the code has it", () => {
  const store = Object.entries(LIMITS).map(([name, { most }]) => [name, most]);
  const prefixed = (prefix: string, limits: object) =>
    Object.entries(limits).map(([name, most]) => [`${prefix}.${name}`, most]);
  const manual = readFileSync(join(projectRoot, "docs/limits.md"), "utf8");
  const units: Record<string, number> = { MiB: 2 ** 20, GiB: 2 ** 30 };
  const stated = [...manual.matchAll(/([\d,]+)(?: ([MG]iB))?[^|<\d]*<!-- ([\w.]+) -->/g)].map(
    ([, number, unit, name]) => [name, Number(number.replaceAll(",", "")) * (units[unit] ?? 1)],
  );
  expect(Object.fromEntries(stated)).toEqual(
    Object.fromEntries([
      ...store,
      ...prefixed("chunk", STORED_CHUNK),
      ...prefixed("table", TABLE_LIMITS),
      ...prefixed("query", QUERY_LIMITS),
    ]),
  );
});
