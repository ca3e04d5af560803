import { execFileSync } from "node:child_process";
import { readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parseConfig } from "../../../src/catalog/config/config.ts";
import { readTable } from "../../../src/catalog/table/read-table.ts";
import { build } from "../../../src/index.ts";
import { systemsOf } from "../../../src/ngff/systems.ts";
import { Catalogue } from "../../../src/search/engine/catalogue.ts";
import { parseState } from "../../../src/search/state.ts";
import { siteRows } from "../../support/cli.ts";
import { toColumns } from "../../support/columns.ts";
import { serveFolder } from "../../support/loopback.ts";
import { needs } from "../../support/needs.ts";
import { searchIn } from "../../support/published.ts";
import { onlyImage } from "../../support/reading.ts";
import { bucketOf, closedAfterTest, isolateCloudSettings, search, setEnv } from "../../support/remote.ts";
import { S3_KEYS } from "../../support/s3.ts";
import { corpusRoot, hasShared } from "../../support/shared.ts";
import { writeParquet, writeRaster, writeSpatialData, writeTable } from "../../support/spatialdata.ts";
import { put, scratch, writeArray, writeGroup, writeImage } from "../../support/stores.ts";

isolateCloudSettings();

const genes = (count: number, stem = "Gene") => Array.from({ length: count }, (_, at) => stem + at);
const sizesOf = ({ spatial }) => Object.fromEntries(spatial.elements.map(({ name, size }) => [name, size]));

function fullStore(root = join(scratch(), "a.zarr")): string {
  writeSpatialData(root);
  writeRaster(join(root, "labels/cells"));
  const groups = ["shapes/spots", "shapes/early", "points/reads"];
  for (const group of groups) writeGroup(join(root, group));
  writeParquet(join(root, "shapes/spots/shapes.parquet"), 7);
  writeArray(join(root, "shapes/early/Index"), { shape: [4] });
  for (const part of [0, 1])
    writeParquet(join(root, `points/reads/points.parquet/part.${part}.parquet`), 5 + part);
  writeTable(join(root, "tables/counts"), ["Epcam", "Krt8"]);
  const keys = [...groups, "images/a", "labels/cells", "tables/counts"];
  put(join(root, "zmetadata"), { metadata: Object.fromEntries(keys.map((key) => [`${key}/.zgroup`, {}])) });
  return root;
}

describe("a store's elements", () => {
  const SIZES = { cells: [24, 16], early: [4], spots: [7], reads: [11], counts: [3, 2] };
  const served = async (root: string, habits = {}) =>
    `${(await closedAfterTest(serveFolder(join(root, ".."), habits))).url}/a.zarr`;
  const zipped = (root: string) => {
    needs("zip");
    execFileSync("zip", ["-qr", "../a.zip", "."], { cwd: root });
    return join(root, "../a.zip");
  };

  test.each<[string, (root: string) => string | Promise<string>]>([
    ["on disk", (root) => root],
    ["in a zip", zipped],
    ["on a web server", served],
    [
      "in a bucket",
      async (root) => {
        setEnv({ ...S3_KEYS, AWS_ENDPOINT_URL: (await bucketOf(join(root, ".."))).url });
        return "s3://lab/a.zarr";
      },
    ],
  ])("have their sizes %s", async (_, place) => {
    const { images, warnings } = await search(await place(fullStore()));
    expect(sizesOf(images[0])).toEqual(SIZES);
    expect(images[0].spatial.elements.at(-1).variables).toEqual(["Epcam", "Krt8"]);
    expect([...warnings, ...images[0].warnings]).toEqual([]);
  });

  test.each<[RegExp, (root: string) => string | Promise<string>]>([
    [/compressed in the zip/, zipped],
    [/ignores Range/, (root) => served(root, { ignoresRange: true })],
  ])("are not read whole to be counted: %s", async (reason, place) => {
    const root = fullStore();
    put(join(root, "shapes/spots/shapes.parquet"), Buffer.alloc(9 << 20));
    const [image] = (await search(await place(root))).images;
    expect(sizesOf(image)).toEqual({ ...SIZES, spots: undefined });
    expect(image.warnings).toEqual([expect.stringMatching(reason)]);
  });

  test("may have their points in one file", async () => {
    const root = fullStore();
    rmSync(join(root, "points/reads/points.parquet"), { recursive: true });
    writeParquet(join(root, "points/reads/points.parquet"), 11);
    const { images, warnings } = await search(root);
    expect([sizesOf(images[0]), warnings]).toEqual([SIZES, []]);
  });

  test("are listed without a size where they cannot be read", async () => {
    const root = fullStore();
    put(join(root, "points/reads/points.parquet/part.1.parquet"), "cut short");
    put(join(root, "shapes/spots/.zattrs"), "{");
    put(join(root, "labels/cells/0/.zarray"), "{");
    rmSync(join(root, "tables/counts/obs"), { recursive: true });
    const image = await onlyImage(root);
    expect(Object.entries(sizesOf(image)).map(([name, size]) => size ?? name)).toEqual([
      "cells",
      [4],
      "spots",
      "reads",
      "counts",
    ]);
    expect(image.warnings).toHaveLength(4);
  });

  test("are cut to a few of each kind, the image's own first", async () => {
    const root = writeSpatialData(join(scratch(), "a.zarr"));
    for (const name of genes(22, "fov")) writeRaster(join(root, "labels", name), name);
    writeRaster(join(root, "labels/own"));
    writeRaster(join(root, "labels/scaled"), "global", { type: "scale", scale: [2, 2] });
    const { spatial } = (await search(root)).images[0];
    expect(spatial.elements.slice(0, 3).map(({ name }) => name)).toEqual(["own", "scaled", "fov0"]);
    expect(spatial).toMatchObject({
      more: { labels: 4 },
      drawnIn: { system: "global", labels: ["own", "scaled"] },
      shiftedIn: { system: "global", labels: ["own"] },
    });
  });

  test.runIf(hasShared).each(["v2", "v3"])(
    "are read as spatialdata wrote them in Zarr %s",
    async (version) => {
      const [image] = (await search(join(corpusRoot, `spatialdata-${version}`))).images;
      expect(sizesOf(image)).toMatchObject({ blobs_points: [6], table: [26, 3], table_points: [0, 2] });
      expect(image.spatial.elements.flatMap(({ variables = [] }) => variables)).toHaveLength(5);
    },
  );
});

describe("a table's variables", () => {
  async function read(...table: [Parameters<typeof writeTable>[1], Parameters<typeof writeTable>[2]?]) {
    const root = writeSpatialData(join(scratch(), "a.zarr"));
    writeTable(join(root, "tables/t"), ...table);
    return (await onlyImage(root)).spatial.elements[0].variables;
  }

  for (const format of [2, 3] as const) {
    test.each(["plain", "fixed", "nullable", "categorical"] as const)(
      `are read from Zarr v${format}: %s`,
      async (encoding) => {
        expect(await read(["TGF-β", "Epcam", "CD45"], { format, encoding })).toEqual([
          "TGF-β",
          "Epcam",
          "CD45",
        ]);
      },
    );
  }

  test("take symbols only for ids, and keep the ids where there is room", async () => {
    const ids = (count: number) => genes(count, "").map((at) => `ENSG${at.padStart(11, "0")}`);
    expect(await read(ids(2), { symbols: ["EPCAM", null] })).toEqual(["EPCAM", ...ids(2).reverse()]);
    expect(await read(ids(4000), { symbols: genes(4000) })).toEqual(genes(4000));
    expect(await read(["0", "1"], { symbols: ["a", "b"] })).toEqual(["a", "b"]);
    expect(await read(["CD45"], { symbols: ["other"] })).toEqual(["CD45"]);
  });

  test("have one bound for the whole store, which repeated names do not use up", async () => {
    const root = writeSpatialData(join(scratch(), "a.zarr"));
    const tables = { a: genes(5001, "Other"), b: genes(5000), c: genes(5000), d: ["CD45"] };
    for (const [name, names] of Object.entries(tables)) writeTable(join(root, "tables", name), names);
    const { elements } = (await onlyImage(root)).spatial;
    expect(elements.map(({ variables }) => variables?.length)).toEqual([undefined, 5000, 5000, 1]);
  });

  test.each(["absent", "corrupt"])("are not listed in part where a chunk is %s", async (fault) => {
    const root = fullStore();
    const chunk = join(root, "tables/counts/var/gene/1");
    if (fault === "absent") rmSync(chunk);
    else put(chunk, "nonsense");
    const image = await onlyImage(root);
    expect(image.spatial.elements.at(-1)).toEqual({
      kind: "tables",
      name: "counts",
      groupPath: "/tables/counts",
      size: [3, 2],
    });
    expect(image.warnings).toEqual([expect.stringMatching(/counts cannot be searched/)]);
  });
});

describe("a site", () => {
  function sited() {
    const root = scratch();
    const [data, site] = [join(root, "data"), join(root, "site")];
    fullStore(join(data, "sub/panel.zarr"));
    writeTable(join(writeSpatialData(join(data, "whole.zarr")), "tables/t"), genes(30_000, "Wide"));
    writeRaster(join(data, "sub/panel.zarr/labels/zqmask"));
    writeImage(join(data, "plain.zarr"));
    const run = (config = {}, more = {}) => {
      put(join(root, "config.json"), config);
      return build({ sources: [data], output: site, workers: 1, config: join(root, "config.json"), ...more });
    };
    return { root, data, site, run };
  }

  test("finds a gene, and says what it could not search", async () => {
    const { site, run } = sited();
    await run();
    expect(searchIn(site)("Wide123")).toEqual([]);
    const { table } = readTable(readFileSync(join(site, "images.csv")), "images.csv");
    const catalogue = new Catalogue(toColumns(table), parseConfig("{}", "config.json").config);
    const ask = (search: string) => {
      const { cards, notes } = catalogue.search({ ...parseState(""), search });
      return [cards.map(({ index }) => catalogue.row(index)("name")), notes];
    };
    const told = [expect.stringMatching(/genes of 1 image were not all searched.* measured="\(unlisted\)"/)];
    expect(ask("epcam")).toEqual([["panel.zarr"], told]);
    expect(ask("measured=Krt8")).toEqual([["panel.zarr"], told]);
    expect(ask("Wide123")).toEqual([[], told]);
    expect(catalogue.search({ ...parseState(""), search: "krt" }).cards[0].match).toEqual({
      label: "Measured",
      text: "Krt8",
    });
    expect(ask("plain")).toEqual([["plain.zarr"], []]);
    expect(ask('measured="(unlisted)"')).toEqual([["whole.zarr"], []]);
  });

  test("keeps the elements of a store that is away, less what is excluded or omitted", async () => {
    const { root, data, site, run } = sited();
    await run();
    renameSync(join(data, "sub/panel.zarr"), join(root, "away"));
    await run();
    expect(siteRows(site).map((row) => row.spatialdata_variables)).toEqual(["", "Epcam,Krt8", "(unlisted)"]);
    await run({}, { exclude: ["spots"] });
    expect(searchIn(site)("shapes/spots")).toEqual([]);
    expect(searchIn(site)("shapes/early")).not.toEqual([]);
    await run({ data: { omitColumns: ["spatialdata_variables", "labels"] } });
    for (const word of ["Epcam", "zqmask"]) expect(searchIn(site)(word)).toEqual([]);
  });

  test("has no column where no table fills it", async () => {
    const { site, run } = sited();
    await run({}, { exclude: ["tables"] });
    expect(siteRows(site)[0]).not.toHaveProperty("spatialdata_variables");
    expect(searchIn(site)("Epcam")).toEqual([]);
  });
});

test("mapAxis names the input axis of each output axis", () => {
  const axes = [..."zyx"].map((name) => ({ name }));
  const affineOf = (mapAxis: unknown) =>
    systemsOf({
      coordinateTransformations: [{ type: "mapAxis", mapAxis, input: { axes }, output: { name: "g", axes } }],
    }).get("g");
  const sources = (mapAxis: unknown) =>
    affineOf(mapAxis)
      ?.map((row) => "xyz"[row.indexOf(1)])
      .join("");
  expect(sources({ x: "y", y: "z", z: "x" })).toBe("yzx");
  expect(sources({ x: "y", y: "x", c: "c" })).toBe("yxz");
  expect(sources([2, 0, 1])).toBe("yzx");
  for (const bad of [{ x: "c" }, [0, 1, 7], "xy", null]) expect(sources(bad)).toBeUndefined();
});
